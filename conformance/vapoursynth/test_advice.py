"""Hints and warnings. What a hint says to write is run, and must give what the other dialect's manual defines."""

import math
import re

import numpy as np
import pytest
import vapoursynth as vs
from vapoursynth import core

from support import gray, planes

# The operands of one pixel are a column.
A, B, C = np.array([[[13, 0, -7, 4, 5]], [[2, 3, 1, 4, 3]], [[20, 1, 5, 4, 4]]], float)
X = np.arange(5.0)[None]


def hints(expr, **arguments):
    with pytest.raises(vs.Error) as error:
        core.mlirexpr.Expr([gray(A)] * 3, expr, **arguments)
    return re.findall("= help: (.*)", str(error.value))


def replacement(expr, **arguments):
    (hint,) = hints(expr, **arguments)
    return re.match("write `(.*?)`", hint)[1]


def compute(expr, format=vs.GRAYS, **arguments):
    clips = [core.std.AssumeFPS(gray(operand.astype(int), format) * 10, fpsnum=4) for operand in (A, B, C)]
    return planes(core.mlirexpr.Expr(clips, expr, vs.GRAYS, **arguments), 6)[0]


CONSTANTS = {
    **{"ymin": 64, "ymax": 940, "cmin": 64, "cmax": 960, "ymin_y": 64},
    **{"yrange_min": 0, "range_half": 512, "yrange_max": 1023, "yrange_half_z": 512},
    **{"frameno": 6, "sx": X, "sy": 0, "sxr": X / 4, "W": 5, "H": 1, "T": 1.5},
    **{"PI": math.pi, "E": math.e, "PHI": (1 + math.sqrt(5)) / 2},
}
FUNCTIONS = {
    "hypot": (2, np.hypot(A, B)),
    "scaleb": (1, A / 255),
    "scalef": (1, A / 255),
    "sign": (1, np.sign(A)),
    "eq": (2, A == B),
    "gt": (2, A > B),
    "gte": (2, A >= B),
    "lt": (2, A < B),
    "lte": (2, A <= B),
    "between": (3, (B <= A) & (A <= C)),
    "lerp": (3, A + (B - A) * C),
    "isnan": (1, 0),
    "isinf": (1, 0),
    "gauss": (1, np.exp(-A * A / 2) / math.sqrt(2 * math.pi)),
    "squish": (1, 1 / (1 + np.exp(4 * A))),
}


def assert_close(found, expected):
    np.testing.assert_allclose(found, np.broadcast_to(expected, found.shape).astype(float), rtol=1e-5, atol=1e-30)


@pytest.mark.parametrize("word", CONSTANTS)
def test_a_foreign_constant(word):
    """The levels are those of 10 bits."""
    assert_close(compute(replacement(word), vs.GRAY10), CONSTANTS[word])
    for spelling in (word, f"${word}"):
        program = f"RESULT = {replacement(f'RESULT = {spelling}', infix=1)}"
        assert_close(compute(program, vs.GRAY10, infix=1), CONSTANTS[word])


def in_infix(call):
    return compute(
        f"a = $x; b = $y; c = $z; _ = a + b + c; RESULT = {replacement(f'RESULT = {call}', infix=1)}", infix=1
    )


@pytest.mark.parametrize("word", FUNCTIONS)
def test_a_foreign_function(word):
    arity, expected = FUNCTIONS[word]
    operands = ["x", "y", "z"][:arity]
    assert_close(compute(" ".join([*operands, replacement(" ".join([*operands, word]))])), expected)
    assert_close(in_infix(f"{word}(${', $'.join(operands)})"), expected)


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("if($x, $y, $z)", np.where(A, B, C)),
        ("ifnot($x, $y, $z)", np.where(A, C, B)),
        ("mod($x, $y)", A % B),
        ("not($x)", A == 0),
        ("lum($x, $y)", A[:, np.clip(A[0], 0, 4).astype(int)]),
    ],
)
def test_a_function_of_geq(call, expected):
    assert_close(in_infix(call), expected)


@pytest.mark.parametrize(
    ("program", "word", "expected"),
    [
        ("x y {}", "<<", A.astype(int) << B.astype(int)),
        ("x y {}", ">>", A.astype(int) >> B.astype(int)),
        ("x y {}", "&u", A.astype(int) & B.astype(int)),
        ("x y {}", "&", (A > 0) & (B > 0)),
        ("x y z {} 100 * + 100 * +", "rot", B + 100 * (C + 100 * A)),
        ("x y z {} 100 * + 100 * +", "-rot", C + 100 * (A + 100 * B)),
        ("x y {} 100 * + 100 * +", "over", A + 100 * (B + 100 * A)),
        ("x y {} 100 * + 100 * +", "tuck", B + 100 * (A + 100 * B)),
        ("x y {}", "nip", B),
    ],
)
def test_a_foreign_operator(program, word, expected):
    assert_close(compute(program.format(replacement(program.format(word)))), expected)


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        ("x 16 scaleb +", ["write `scale8`"]),
        ("x gain *", []),
        ("2 gain! x gain *", ["a variable is read as `gain@`"]),
        ("2 gain! x gian *", ["did you mean `gain@`?"]),
        ("2 ymin! x ymin *", ["a variable is read as `ymin@`"]),
        ("x A^ A A *", ["a variable is assigned as `A!`", *["a variable is read as `A@`"] * 2]),
        ("x A@ A *", ["`A@` only reads: assign with `A!`, or with `dup A!`"]),
        ("x y =>", []),
    ],
)
def test_a_variable_is_suggested_only_if_the_program_has_it(expr, expected):
    found = hints(expr)
    assert len(found) == len(expected) and all(map(str.startswith, found, expected)), found


@pytest.mark.parametrize(
    ("expr", "hint"),
    [
        ("x.PlaneStatsMax-x.PlaneStatsMin", "did you mean `x.PlaneStatsMax x.PlaneStatsMin -`?"),
        ("x.P/2", "did you mean `x.P 2 /`?"),
        ("x.P>=2", "did you mean `x.P 2 >=`?"),
        ("x.P+", "did you mean `x.P +`?"),
        ("x.P,", "did you mean `x.P`, without `,`?"),
        ("x.A+x.B+x.C", "put a space after `x.A`"),
        ("x.2P", "does not start with a digit"),
    ],
)
def test_a_property_that_cannot_exist_is_nan_with_a_warning(expr, hint, log):
    assert np.isnan(planes(core.mlirexpr.Expr(gray(A), expr))[0]).all()
    (warning,) = log
    assert "no frame can have a property called" in warning and hint in warning


def test_every_function_warns_of_such_a_property_and_of_no_other(log):
    clip = gray(A)
    for name, count in [("_P2", 0), ("P/2", 5)]:
        core.mlirexpr.Expr(clip, f"x.{name}?")
        core.mlirexpr.SingleExpr(clip, f"x.{name} Q$")
        core.mlirexpr.VkExpr(clip, f"x.{name}")
        core.mlirexpr.Select([clip], [clip], f"x.{name}")
        core.mlirexpr.PropExpr(clip, lambda name=name: {"Q": f"x.{name}"})
        assert len(log) == count
    assert [warning.partition(":")[0] for warning in log] == ["Expr", "SingleExpr", "VkExpr", "Select", "PropExpr"]


def test_a_division_in_the_preprocessor_can_be_shown_to_be_meant(log):
    assert_close(compute("@define HALF 7 / 2\nRESULT = HALF", infix=1), 3)
    cures = re.findall("as in `(.*?)`", log.pop())
    assert [compute(f"@define HALF {cure}\nRESULT = HALF", infix=1)[0, 0] for cure in cures] == [3.5, 3]
    assert log == []


@pytest.mark.parametrize(
    ("function", "expr", "second"),
    [
        ("Expr", "x y +", "YUV444P16"),
        ("Expr", "x y +", "GRAY8"),
        ("VkExpr", "x y +", "YUV422P8"),
        ("SingleExpr", "0 0 y^1[] P$", "GRAYS"),
        ("Select", "0", "RGB24"),
    ],
)
def test_clips_that_do_not_fit_have_their_formats_named(function, expr, second):
    clips = [core.std.BlankClip(format=getattr(vs, name), width=8, height=4) for name in ("YUV420P8", second)]
    with pytest.raises(vs.Error) as error:
        getattr(core.mlirexpr, function)(*[clips] * (2 if function == "Select" else 1), expr)
    assert all(word in str(error.value) for word in ("YUV420P8", second, "8x4"))
