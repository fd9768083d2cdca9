"""The libraries that are written in the infix languages, against numpy and scipy."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pytest
import vapoursynth as vs
from scipy import special

import mlirexpr
from support import gray, planes

ours = vs.core.mlirexpr
COUNT = 4096
RANDOM = np.random.default_rng(0)


def evenly(low: float, high: float) -> Any:
    return RANDOM.uniform(low, high, COUNT)


def widely(low: float, high: float) -> Any:
    return np.exp(evenly(np.log(low), np.log(high)))


def signed(sizes: Any) -> Any:
    return sizes * RANDOM.choice([-1, 1], COUNT)


def mixed(*parts: Any) -> Any:
    return RANDOM.choice(np.concatenate(parts), COUNT, replace=False)


ANY = signed(mixed(evenly(0, 4), widely(1e-30, 1e30)))
ANGLES = mixed(evenly(-100, 100), signed(widely(1e-30, 1)))
UNIT = signed(mixed(evenly(0, 1), widely(1e-30, 1), 1 - widely(1e-7, 1)))
ABOVE_ONE = mixed(1 + widely(2e-7, 4), widely(2, 1e30))
EXPONENTS = signed(mixed(evenly(0, 3), evenly(0, 87), widely(1e-30, 1)))

# Each function's float64 reference, its operands, and its bound on relative error from docs/reference/classic.md.
MATHS: dict[str, tuple[Callable[..., Any], list[Any], float]] = {
    "fma": (lambda a, b, c: a * b + c, [evenly(0, 9), evenly(0, 9), evenly(0, 9)], 2e-7),
    "copysign": (np.copysign, [ANY, ANGLES], 0),
    "tan": (np.tan, [ANGLES], 1e-6),
    "cot": (lambda v: 1 / np.tan(v), [ANGLES], 1e-6),
    "sec": (lambda v: 1 / np.cos(v), [ANGLES], 1e-6),
    "csc": (lambda v: 1 / np.sin(v), [ANGLES], 1e-6),
    "asin": (np.arcsin, [UNIT], 1e-6),
    "acos": (np.arccos, [UNIT], 1e-6),
    "atan": (np.arctan, [ANY], 1e-6),
    "atan2": (np.arctan2, [evenly(-9, 9), evenly(-9, 9)], 1e-6),
    "acot": (lambda v: np.arctan2(1, v), [ANY], 1e-6),
    "sinh": (np.sinh, [EXPONENTS], 1e-6),
    "cosh": (np.cosh, [EXPONENTS], 1e-6),
    "tanh": (np.tanh, [ANY], 1e-6),
    "coth": (lambda v: 1 / np.tanh(v), [ANY], 1e-6),
    "sech": (lambda v: 1 / np.cosh(v), [EXPONENTS], 1e-6),
    "csch": (lambda v: 1 / np.sinh(v), [EXPONENTS], 1e-6),
    "arsinh": (np.arcsinh, [ANY], 1e-6),
    "arcosh": (np.arccosh, [ABOVE_ONE], 1e-6),
    "artanh": (np.arctanh, [UNIT], 1e-6),
    "arcoth": (lambda v: np.arctanh(1 / v), [signed(ABOVE_ONE)], 1e-6),
    "arsech": (lambda v: np.arccosh(1 / v), [abs(UNIT)], 1e-6),
    "arcsch": (lambda v: np.arcsinh(1 / v), [ANY], 1e-6),
    "cbrt": (np.cbrt, [ANY], 2e-7),
    "erf": (special.erf, [ANY], 1e-6),
    "erfc": (special.erfc, [evenly(-9, 9)], 1e-5),
    "tgamma": (special.gamma, [mixed(evenly(-30, 35), signed(widely(1e-30, 2)))], 2e-5),
}


def test_every_maths_function_has_a_bound() -> None:
    assert set(re.findall(r"^function ([a-z]\w*)", mlirexpr.math_functions, re.MULTILINE)) == set(MATHS)


@pytest.mark.parametrize("name", MATHS)
def test_maths_function(name: str) -> None:
    reference, operands, bound = MATHS[name]
    clips = [gray(operand) for operand in operands]
    expected = reference(*(planes(clip)[0].astype(float) for clip in clips))
    program = f"{mlirexpr.math_functions}RESULT = {name}({', '.join(['$x', '$y', '$z'][: len(clips)])})"
    np.testing.assert_allclose(planes(ours.Expr(clips, program, syntax="classic"))[0], expected, rtol=bound)

    # The other filters reorder sums and approximate more, so they get a bound of their own, on moderate values.
    is_moderate = np.all([(abs(values) > 1e-3) & (abs(values) < 1e3) for values in [*operands, expected[0]]], axis=0)
    for target in ("std", "akarin"):
        postfix = mlirexpr.infix2postfix(program, syntax="classic", target=target)
        (actual,) = planes(getattr(vs.core, target).Expr(clips, postfix))
        np.testing.assert_allclose(actual[0, is_moderate], expected[0, is_moderate], rtol=1e-3, err_msg=target)


def test_maths_functions_at_special_points() -> None:
    points = {
        "copysign(2, -0.0)": -2,
        "cbrt(0)": 0,
        "cbrt(-27)": -3,
        "atan2(0, 0)": 0,
        "atan2(0, -1)": np.pi,
        "atan(1e38 * 10)": np.pi / 2,
        "asin(-1)": -np.pi / 2,
        "acos(1)": 0,
        "arcosh(1)": 0,
        "artanh(1)": np.inf,
        "sinh(-89)": np.sinh(-89.0),
        "erfc(20)": 0,
        "tgamma(5)": 24,
        "tgamma(40)": np.inf,
    }
    choices = "".join(f"$X == {index} ? {call} : " for index, call in enumerate(points))
    clip = ours.Expr(gray(np.zeros(len(points))), f"{mlirexpr.math_functions}RESULT = {choices} 0", syntax="classic")
    np.testing.assert_allclose(planes(clip)[0][0], list(points.values()), rtol=1e-6)


def run_on_array(values: Any, statements: str, **options: Any) -> Any:
    """The array `a`, filled with `values`, after the statements."""
    program = f"""
        @requires algorithms
        n = __WIDTH__
        a = new(n)
        i = 0; while (i < n) {{ a[i] = dyn($x, i, 0, 0); i = i + 1 }}
        {statements}
        i = 0; while (i < n) {{ store(i, 0, 0, a[i]); i = i + 1 }}
    """
    return planes(ours.SingleExpr(gray(values), program, infix=1, **options))[0][0]


def pivot_killer(count: int) -> Any:
    """An order in which the median of the first, middle and last elements is the second least of every range."""
    places, values = list(range(count)), np.full(count, float(count))
    for begin in range(0, count - 2, 2):
        middle = begin + (count - begin) // 2
        values[[places[begin], places[middle]]] = begin, begin + 1
        # The partition makes this one swap, and cuts off these two.
        places[begin + 1], places[middle] = places[middle], places[begin + 1]
    return values


ORDERS = {
    "random": RANDOM.random(COUNT),
    "ascending": np.arange(COUNT),
    "descending": -np.arange(COUNT),
    "equal": np.ones(COUNT),
    "few": RANDOM.integers(3, size=COUNT),
    "organ-pipe": abs(np.arange(COUNT) - COUNT // 2),
    "pivot-killer": pivot_killer(COUNT),
}
# Counting backward jumps tells n log n steps from the n² / 4 of a quicksort that has no way out.
STEPS = 5 * COUNT * 12


@pytest.mark.parametrize("order", ORDERS)
def test_sort(order: str) -> None:
    values = ORDERS[order].astype(np.float32)
    expected = np.concatenate([values[:1], np.sort(values[1:-2]), values[-2:]])
    np.testing.assert_array_equal(run_on_array(values, "sort(a, 1, n - 2)", loop_limit=STEPS), expected)
    np.testing.assert_array_equal(run_on_array(values, "sort(a, 0, n)", loop_limit=STEPS), np.sort(values))


@pytest.mark.parametrize("order", ORDERS)
def test_find_kth_smallest(order: str) -> None:
    values = ORDERS[order].astype(np.float32)
    for k in (0, 1000, COUNT - 1):
        found = run_on_array(values, f"a[0] = find_kth_smallest(a, 0, n, {k})", loop_limit=STEPS)[0]
        assert found == np.sort(values)[k]


def test_sort_keeps_every_element_despite_nan() -> None:
    values = np.where(RANDOM.random(COUNT) < 0.2, np.nan, ORDERS["random"]).astype(np.float32)
    np.testing.assert_array_equal(np.sort(run_on_array(values, "sort(a, 0, n)", loop_limit=STEPS)), np.sort(values))
