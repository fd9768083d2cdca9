"""The arguments of `mlirexpr.infix2postfix`."""

import math

import pytest
from vapoursynth import core

from mlirexpr import infix2postfix, math_functions
from support import gray, planes


def value(clip):
    return planes(clip)[0][0, 0]


def test_defines():
    code = "@ifdef TWICE\nRESULT = $x * GAIN * ON * 2\n@else\nRESULT = $x * GAIN * ON\n@endif"
    assert value(core.mlirexpr.Expr(gray([4]), infix2postfix(code, defines={"GAIN": 1.5, "ON": True}))) == 6
    assert value(core.mlirexpr.Expr(gray([4]), infix2postfix(code, defines={"GAIN": 3, "ON": 1, "TWICE": None}))) == 24


def test_single_mode():
    assert value(core.mlirexpr.SingleExpr(gray([4]), infix2postfix("store(0, 0, 0, 9)", mode="single"))) == 9


def test_force_std():
    code = "a = $x + 1\nRESULT = clamp(a * a, 0, 20) + a"
    assert infix2postfix(code, force_std=True) == infix2postfix(code, target="std")
    assert value(core.std.Expr(gray([4]), infix2postfix(code, force_std=True))) == 25


def test_math_functions():
    text = infix2postfix(math_functions + "\nRESULT = tanh($x)", syntax="classic", target="akarin")
    assert value(core.akarin.Expr(gray([0.5]), text)) == pytest.approx(math.tanh(0.5), abs=1e-5)


def test_bytes_in_another_encoding():
    assert infix2postfix("RESULT = $x + 1 # é".encode("utf-16")) == infix2postfix("RESULT = $x + 1")


def test_warnings():
    with pytest.warns(SyntaxWarning, match="unused"):
        infix2postfix("unused = 1\nRESULT = $x")


@pytest.mark.parametrize(
    ("code", "arguments", "message"),
    [
        ("RESULT = nowhere", {}, "nowhere"),
        ("RESULT = $x[1, 0]", {"target": "std"}, r"\$x\[1, 0\]"),
        ("RESULT = 1", {"mode": "double"}, "`mode` must be expr or single"),
        ("RESULT = 1", {"syntax": "postfix"}, "`syntax` must be infix or classic"),
        ("RESULT = 1", {"target": "gcc"}, "`target` must be mlirexpr, akarin or std"),
    ],
)
def test_mistakes(code, arguments, message):
    with pytest.raises(ValueError, match=message):
        infix2postfix(code, **arguments)
