"""Translated programs, on the real std.Expr and akarin.Expr, against their sources here."""

from pathlib import Path
from typing import Any

import numpy as np
import pytest
import vapoursynth as vs

import mlirexpr
from support import assert_same, gray, noise, planes, run

core = vs.core

MEDIAN_OF_NINE = ", ".join(f"$x * {index - 4} + $y * {index * 5 % 9}" for index in range(9))

# x, y and z run from -3 to 3 in steps of 1/8, so they meet zeros, halves and ties.
FOR_BOTH = {
    "arithmetic": "RESULT = ($x + $y) * ($x - $z) / (abs($y) + 1) - -$z",
    "shared": "a = $x * $y; b = a + $z; c = b * a; RESULT = (c - b) * (a + c) + b",
    "operand-order": "a = $x + 1; b = $y + 2; c = $z + 3; RESULT = (c - a > b ? b - c : a) - (b > a ? a : c)",
    "logic": "RESULT = ($x > 0 && $y != 0) + 2 * ($x <= $y || !$z) + 4 * ($x == $z)",
    "negative-is-true": "RESULT = $x ? $y : $z",
    "branches": "r = 0\nif ($x > 1) { r = $y } else if ($y < 0) { if ($z) { r = 5 } } else { r = -$z }\nRESULT = r",
    "branches-in-turn": "r = 1\nif ($x > 0) { r = 2 }\nif ($y > 0) { r = r * 3 }\nRESULT = r",
    "early-return": "function f(Value v) {\nif (v < 0) { return 7 }\nreturn v * 2\n}\nRESULT = f($x) + f($y)",
    "unused": "_ = sin($x)\nRESULT = $y",
    "constant": "RESULT = 5",
    "clamp": "RESULT = clamp($x, $y, $z)",
    "ranks": "RESULT = nth_1($x, $y, $z) + 10 * nth_2($x, $y, $z, 1) + 100 * nth_5($x, 0, $y, $x > $z, $z)",
    "median-of-nine": f"RESULT = nth_5({MEDIAN_OF_NINE})",
    "signs": "RESULT = sgn($x) + copysign($y, $z) + fma($x, $y, $z)",
    "whole-powers": "RESULT = $x ** 3 + (abs($y) + 1) ** -2",
    "power-of-zero": "RESULT = abs($x) ** 0.03125 + abs($y) ** abs($z)",
    "power-of-negative": "RESULT = $x ** (2 + ($y > 0))",
    "large-integers": "RESULT = (($x > 0) * 65536 * 65536 + ($y > 0 ? 2000000000 : 1) * 2) / 1e9",
    "roots": "RESULT = sqrt($x)",
    "atan2": "RESULT = atan2($x, $y)",
    **{name: f"RESULT = {name}($x)" for name in ["exp", "exp2", "sin", "cos", "atan", "sinh", "cosh", "tanh"]},
    **{name: f"RESULT = {name}($x / 4)" for name in ["tan", "asin", "acos"]},
    **{name: f"RESULT = {name}($x + 3.5)" for name in ["log", "log2", "log10"]},
}

FOR_AKARIN = {
    **{name: f"RESULT = {name}($x)" for name in ["floor", "ceil", "round", "trunc"]},
    "remainder": "RESULT = $x % (abs($y) + 0.5)",
    "bits": "RESULT = ($x & 5) + 8 * ($y | $z) + 64 * ($x ^ $X) + ~$z",
    "bits-round-to-float": "RESULT = (($X + 16777216) | 1) & 3",
    "coordinates": "RESULT = ($X + 2000) * ($Y + 2000) * 2000 / 1e9 + $N",
    "mixed-sort": "RESULT = nth_2($x, $X, 1, $x > 0 ? 2 : $Y)",
    "relative": "RESULT = $x[-1,2] + 10 * $y[3,-1]:m",
    "computed": "RESULT = dyn($x, $X + $y * 4, $Y + $z)",
    "computed-mirror": "RESULT = dyn($x, $y * 60, $z * 12, 1)",
    "property": "RESULT = $x.Gain * $y",
}


def clips() -> list[vs.VideoNode]:
    random = np.random.default_rng(5)
    return [gray(random.integers(-24, 25, (9, 67)) / 8).std.SetFrameProps(Gain=1.5) for _ in range(3)]


def compare(source: str, target: Any, syntax: Any = "infix") -> None:
    text = mlirexpr.infix2postfix(source, target=target, syntax=syntax)
    theirs = getattr(core, target).Expr(clips(), text)
    ours = core.mlirexpr.Expr(clips(), source, syntax=syntax)
    np.testing.assert_allclose(planes(theirs, 0)[0], planes(ours, 0)[0], rtol=1e-5, atol=2e-6, err_msg=text)


@pytest.mark.parametrize("target", ["akarin", "std"])
@pytest.mark.parametrize("name", FOR_BOTH)
def test_runs_on_both(name: str, target: str) -> None:
    compare(FOR_BOTH[name], target)


@pytest.mark.parametrize("name", FOR_AKARIN)
def test_runs_on_akarin(name: str) -> None:
    compare(FOR_AKARIN[name], "akarin")


@pytest.mark.parametrize("name", FOR_BOTH | FOR_AKARIN)
def test_our_target_keeps_the_bits(name: str) -> None:
    source = (FOR_BOTH | FOR_AKARIN)[name]
    assert_same(
        core.mlirexpr.Expr(clips(), mlirexpr.infix2postfix(source)), core.mlirexpr.Expr(clips(), source, infix=1)
    )


@pytest.mark.parametrize("target", ["akarin", "std"])
def test_classic_truth_is_above_zero(target: str) -> None:
    compare("RESULT = $x ? $y && $z : !$y", target, "classic")


@pytest.mark.parametrize("target", ["akarin", "std"])
@pytest.mark.filterwarnings("ignore::SyntaxWarning")  # Some variables are never read.
@pytest.mark.parametrize("seed", range(20))
def test_random_sharing(seed: int, target: str) -> None:
    """Each value feeds several later ones, so the std target must keep many on the stack at once."""
    random = np.random.default_rng(seed)
    forms = ["{} + {}", "{} - {}", "min({}, {})", "max({}, {} + 1)", "{} > 0 ? {} : {}", "clamp({}, {}, {})", "-{}"]
    names, lines = ["$x", "$y", "$z"], []
    for index in range(12):
        lines.append(f"v{index} = " + str(random.choice(forms)).format(*random.choice(names, 3)))
        names.append(f"v{index}")
    compare("\n".join([*lines, "RESULT = v11 - v10 + v9 * 2 - v5"]), target)


def test_every_rank_of_a_network() -> None:
    inputs = [noise(seed=seed) for seed in range(7)]
    for count in range(1, 8):
        expected = np.sort([planes(clip, 0)[0] for clip in inputs[:count]], axis=0)
        for rank in range(count):
            source = f"RESULT = nth_{rank + 1}({', '.join(f'$src{index}' for index in range(count))})"
            actual = core.std.Expr(inputs, mlirexpr.infix2postfix(source, force_std=True))
            np.testing.assert_array_equal(planes(actual, 0)[0], expected[rank])


@pytest.mark.parametrize("target", ["mlirexpr", "akarin", "std"])
def test_sharing_grows_the_text_linearly(target: Any) -> None:
    source = "v = $x\n" + "v = v * v + v\n" * 5000 + "RESULT = v"
    assert len(mlirexpr.infix2postfix(source, target=target).split()) < 10 * 5000


@pytest.mark.parametrize(
    ("target", "line", "missing"),
    [
        ("akarin", "while (v < 9) { v = v + 1 }", "loops"),
        ("akarin", "a = new(4); v = a[v]", "arrays"),
        ("akarin", "store(0, 0, v)", "writes to other pixels"),
        ("std", "v = floor(v)", "rounding"),
        ("std", "v = $x[1,0]", "reads of other pixels"),
        ("std", "v = $x.Gain", "properties"),
        ("std", "v = $X", "coordinates"),
        ("std", "v = $src26", "more than 26 clips"),
    ],
)
def test_what_a_target_lacks_is_marked(target: Any, line: str, missing: str) -> None:
    with pytest.raises(ValueError, match=f"{target}.Expr has no {missing}") as error:
        mlirexpr.infix2postfix(f"v = $x\n{line}\nRESULT = v", target=target)
    assert f"2 | {line}" in str(error.value)


def test_the_command(tmp_path: Path) -> None:
    source, output = tmp_path / "größe 1.expr", tmp_path / "out put.txt"
    source.write_text("@ifdef ON\r\nRESULT = $x * GAIN\r\n@endif\r\n", encoding="utf-16")
    command = ["infix2postfix", str(source), "-m", "expr", "-D", "ON", "-DGAIN=3"]
    assert run(*command) == "x 3 *\n"
    assert run(*command, "-o", output) == ""
    assert output.read_text() == "x 3 *\n"
    assert "RESULT = $x * 3" in run(*command, "-E")
    assert "RESULT" in run(*command, "--dump-ast")
    assert run("infix2postfix", "-", "-m", "single", input="set_propi(Frame, $N)") == "N Frame$i\n"
