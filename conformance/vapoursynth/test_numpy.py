"""The interpreter, which is the reference for every other back end, against numpy's float32."""

import re

import numpy as np
import pytest
import vapoursynth as vs
from vapoursynth import core

from benchmark import workloads
from support import Size, gray, planes

F = np.float32


def half_away(v):
    return np.copysign(np.floor(np.abs(v.astype(np.float64)) + 0.5), v)


def to_int32(v):
    return np.nan_to_num(half_away(v)).clip(-(2**31), 2**31 - 1).astype(np.int32)


def minimum(a, b):
    return np.where(a < b, a, b)


def maximum(a, b):
    return np.where(a > b, a, b)


EXACT = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "/": lambda a, b: a / b,
    "%": lambda a, b: np.fmod(a, b),
    "<": lambda a, b: a < b,
    ">": lambda a, b: a > b,
    "=": lambda a, b: a == b,
    "<=": lambda a, b: a <= b,
    ">=": lambda a, b: a >= b,
    "and": lambda a, b: (a > 0) & (b > 0),
    "or": lambda a, b: (a > 0) | (b > 0),
    "xor": lambda a, b: (a > 0) ^ (b > 0),
    "not": lambda a: a <= 0,
    "?": lambda condition, a, b: np.where(condition > 0, a, b),
    "min": minimum,
    "max": maximum,
    "clip": lambda v, low, high: maximum(minimum(v, high), low),
    "abs": lambda a: np.abs(a),
    "neg": lambda a: -a,
    "sgn": lambda a: (a > 0).astype(F) - (a < 0).astype(F),
    "copysign": lambda a, b: np.copysign(a, np.where(np.isnan(b), F(1), b)),
    "sqrt": lambda a: np.sqrt(maximum(a, F(0))),
    "floor": lambda a: np.floor(a),
    "ceil": lambda a: np.ceil(a),
    "trunc": lambda a: np.trunc(a),
    "round": half_away,
    "bitand": lambda a, b: to_int32(a) & to_int32(b),
    "bitor": lambda a, b: to_int32(a) | to_int32(b),
    "bitxor": lambda a, b: to_int32(a) ^ to_int32(b),
    "bitnot": lambda a: ~to_int32(a),
}

# Correctly rounded here, and within an ulp there. Their own bounds are tested in `stdlib`.
INEXACT = {
    "pow": lambda a, b: np.power(a, b, dtype=np.float64),
    "exp": lambda a: np.exp(a, dtype=np.float64),
    "sin": lambda a: np.sin(a, dtype=np.float64),
    "cos": lambda a: np.cos(a, dtype=np.float64),
}


def arity(function):
    return function.__code__.co_argcount


@np.errstate(all="ignore")
def evaluate(text, clips, props=None):
    """Frame 0 of a postfix program without jumps, with clamped edges."""
    height, width = clips[0].shape
    rows, columns = np.indices((height, width))
    names = {"X": columns, "Y": rows, "N": 0, "width": width, "height": height, "pi": np.pi}
    names |= dict(zip("xyz", clips, strict=False)) | {f"x.{name}": value for name, value in (props or {}).items()}
    stack = []

    def read(clip, x, y):
        return names[clip][np.rint(y).clip(0, height - 1).astype(int), np.rint(x).clip(0, width - 1).astype(int)]

    def take(count):
        return [stack.pop() for _ in range(count)][::-1]

    for token in text.split():
        results = []
        if function := EXACT.get(token) or INEXACT.get(token):
            results = [function(*take(arity(function)))]
        elif token in names:
            results = [names[token]]
        elif token.endswith("!"):
            names[token[:-1] + "@"] = stack.pop()
        elif token.endswith("[]"):
            results = [read(token[0], *take(2))]
        elif tap := re.fullmatch(r"(\w)\[(.+),(.+)\]", token):
            results = [read(tap[1], columns + int(tap[2]), rows + int(tap[3]))]
        elif shuffle := re.fullmatch(r"(dup|swap|drop|sort)(\d*)", token):
            count = int(shuffle[2] or shuffle[1] != "dup")
            if shuffle[1] == "dup":
                results = [stack[-1 - count]]
            elif shuffle[1] == "swap":
                stack[-1], stack[-1 - count] = stack[-1 - count], stack[-1]
            else:
                taken = take(count)
                results = np.sort(taken, axis=0)[::-1] if shuffle[1] == "sort" else []
        else:
            results = [float(token)]
        stack += [np.broadcast_to(np.asarray(result).astype(F), (height, width)) for result in results]
    (result,) = stack
    return result


def interpret(clips, text, **arguments):
    return core.mlirexpr.Expr(clips, text, backend="interpreter", approx_math=0, **arguments)


def assert_bits(actual, expected, text):
    np.testing.assert_array_equal(actual, expected, text, strict=True)
    np.testing.assert_array_equal(np.signbit(actual) | np.isnan(actual), np.signbit(expected) | np.isnan(actual), text)


SPECIAL = F([0, 1e-45, 1e-38, 0.1, 0.49999997, 0.5, 1, 1.5, 2.5, 3, 41, 8388607.5, 2**24, 2**31, 1e10, 3e38, np.inf])
SPECIAL = np.concatenate([SPECIAL, -SPECIAL, F([np.nan])])
TRIPLES = [axis.reshape(len(SPECIAL), -1) for axis in np.meshgrid(SPECIAL, SPECIAL, SPECIAL)]


@pytest.mark.parametrize("operator", EXACT)
def test_each_operator_on_awkward_values(operator):
    text = " ".join([*"xyz"[: arity(EXACT[operator])], operator])
    assert_bits(planes(interpret([gray(values) for values in TRIPLES], text))[0], evaluate(text, TRIPLES), text)


@pytest.mark.parametrize("seed", range(4))
def test_random_programs(seed):
    random = np.random.default_rng(seed)
    samples = [F(random.normal(0, scale, (9, 31))) for scale in (1, 10, 1000)]
    clips = [gray(values) for values in samples]

    def program(depth):
        if depth == 0:
            return random.choice(["x", "y", "z", "X", "Y", "x[-1,2]", "y[3,-1]", "0", "2", "0.1", "-7.5"])
        operator = random.choice([*EXACT, *"+-*/" * 6])
        return " ".join([*(program(random.integers(depth)) for _ in range(arity(EXACT[operator]))), operator])

    for _ in range(100):
        text = program(7)
        assert_bits(planes(interpret(clips, text))[0], evaluate(text, samples), text)


@pytest.mark.parametrize("format", [vs.GRAY8, vs.GRAY10, vs.GRAY16, vs.GRAY32, vs.GRAYH])
@np.errstate(over="ignore")
def test_stores(format):
    values = np.concatenate([SPECIAL, F([254.5, 255.5, 1023.5, 2049, 2051, 65519, 65520, 65535.5, 3e-8, 2**32])])
    actual = planes(interpret(gray(values), "x", format=format))[0][0]
    if format != vs.GRAYH:
        top = 2 ** core.get_video_format(format).bits_per_sample - 1
        values = np.rint(np.nan_to_num(values.astype(np.float64))).clip(0, top)
    np.testing.assert_array_equal(actual, values.astype(actual.dtype))


@pytest.mark.parametrize(
    "case", [case for case in workloads.load([workloads.CORE]) if case.group != "loop"], ids=lambda case: case.name
)
def test_workloads(case):
    clips, (text,) = case.clips(Size(37, 19)), case.expr
    actual = planes(interpret(clips, text, format=vs.GRAYS))[0]
    expected = evaluate(text, [planes(clip)[0] for clip in clips], case.props.get("0"))
    if INEXACT.keys() & text.split():
        # pq-eotf magnifies one ulp a thousand times.
        np.testing.assert_allclose(actual, expected, rtol=2e-4, atol=1e-6 * np.abs(expected).max())
    else:
        assert_bits(actual, expected, text)
