"""The expression filters of other plugins, before and after `accelerate()`.

`MLIREXPR_CALLS` multiplies the number of random programs.
"""

import os

import numpy as np
import pytest
import vapoursynth as vs
from vapoursynth import core

from accelerated import accelerated, assert_alike, harsh, left_because, outcome
from support import gray, python

UNARY = ["abs", "abs", "not", "sqrt", "dup *", "2 /", "3 /", "255 /", "0.9 pow", "2 pow", "log", "100 / exp"]
BINARY = [*"++--**", "min", "max", "<", ">=", "=", "and", "xor", "/", "swap -"]
LEAVES = [*"xxxyyy", "0", "1", "2", "0.5", "0.3", "16", "128", "-7", "255"]
EXTENDED = ["x[1,0]", "y[-1,2]:m", "x[0,-1]:c", "X", "Y", "N", "width", "pi"]


def program(random, is_extended, depth):
    def pick(choices, more=()):
        choices = [*choices, *more] if is_extended else choices
        return choices[random.integers(len(choices))]

    def operands(count):
        return " ".join(program(random, is_extended, depth - 1) for _ in range(count))

    match random.integers(8) if depth else 0:
        case 0:
            return pick(LEAVES, EXTENDED)
        case 1 | 2:
            return f"{operands(1)} {pick(UNARY, ['round', 'floor', 'v! v@ v@ +'])}"
        case 3:
            return f"{operands(3)} {pick(['?'], ['clamp'])}"
        case _:
            return f"{operands(2)} {pick(BINARY, ['bitand', '%'])}"


def clips(format=vs.GRAY8, count=2, seed=0):
    random = np.random.default_rng(seed)
    return [harsh(random, format, 66, 26) for _ in range(count)]


def compare(call, **options):
    """Why the call was left, if it was. Its outcome must be the original's."""
    _, expected = outcome(call)
    with accelerated(**options):
        clip, actual = outcome(call)
    tolerance = (
        {"steps": 0, "relative": 0, "absolute": 0} if options else {"steps": 1, "relative": 1e-4, "absolute": 1e-4}
    )
    assert_alike(actual, expected, **tolerance)
    return left_because(clip) if clip else "an error"


@pytest.mark.parametrize(("plugin", "count"), [("std", 240), ("akarin", 40), ("cranexpr", 120)])
def test_random_programs(plugin, count):
    count *= int(os.environ.get("MLIREXPR_CALLS", "1"))
    sources = [clips(format) for format in (vs.GRAY8, vs.YUV420P10, vs.GRAY16, vs.GRAYS)]
    taken = 0
    for seed in range(count):
        random = np.random.default_rng(seed)
        text, inputs = program(random, plugin != "std", 3), sources[seed % 4]
        if " 0 /" in text:
            # akarin leaves its result undefined.
            continue
        options = {"exact": True} if seed % 5 == 0 else {}
        try:
            taken += compare(lambda: getattr(core, plugin).Expr(inputs, text), **options) is None  # noqa: B023
        except AssertionError as error:
            raise AssertionError(f"{inputs[0].format.name}: {text}") from error
    assert taken > count // 2


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("x 24 - 231 / 0.9 pow 239 * 16 +", vs.GRAY8),
        ("x 0.25 - 0.9 pow", vs.GRAYS),
        ("x y - dup * dup / 40 *", vs.GRAY8),
        ("x log", vs.GRAYS),
        ("x y / 200 *", vs.GRAY8),
    ],
)
def test_the_edges_of_std_are_taken_and_kept(text, format):
    assert compare(lambda: core.std.Expr(clips(format), text)) is None


@pytest.mark.parametrize(
    ("plugin", "text", "reason"),
    [
        ("std", "x y 37 - * y 37 - /", "cancels a divisor"),
        ("std", "x sqrt x sqrt *", "probe"),
        ("std", "x 010 +", "'010'"),
        ("akarin", "x 255 / 2.5 pow 255 *", "probe"),
        ("akarin", "x.Missing 200 x ?", "missing property"),
        ("akarin", "x[40,0]:m", "reads further"),
        ("cranexpr", "x y - sqrt 100 +", "probe"),
    ],
)
def test_what_would_change_the_picture_is_left(plugin, text, reason):
    assert reason in compare(lambda: getattr(core, plugin).Expr(clips(), text))


@pytest.mark.parametrize("plugin", ["std", "akarin", "cranexpr"])
@pytest.mark.parametrize(
    "arguments",
    [
        {"expr": text}
        for text in ("x +", "x y", "z", " ", "x ceil", "x[0, 0]", "x 1 + ## buf0", "a@", "x dup1", "0X10", ["x", "x"])
    ]
    + [{"expr": "x", "format": format} for format in (vs.YUV444P8, -1, 12345)]
    + [{"expr": "x", "infix": 1}, {"expr": []}, {}],
    ids=str,
)
def test_errors_are_the_originals(plugin, arguments):
    inputs = clips()
    compare(lambda: getattr(core, plugin).Expr(inputs, **arguments))


@pytest.mark.parametrize("plugin", ["std", "akarin"])
def test_clips_that_do_not_fit(plugin):
    for other in gray([1], vs.GRAY8), clips(vs.YUV444P8)[0], clips(vs.GRAY32)[0].std.CropAbs(4, 4):
        assert compare(lambda other=other: getattr(core, plugin).Expr([clips()[0], other], "x")) == "an error"


def test_akarins_arguments_keep_their_order():
    inputs = clips(vs.YUV420P16)
    texts = ["x[-2,0] y * 255 bitand", "", "x 0.5 + round"]
    assert compare(lambda: core.akarin.Expr(inputs, texts, None, 1, 1)) is None


def test_select_and_prop_expr():
    first, second = (clip * 4 for clip in clips())
    asked = []

    def entries():
        asked.append(1)
        return {"Odd": "N 2 %", "Half": "N 2 /", "Turn": ["3", "x.Mark 0 >"], "Mark": ""}

    assert compare(lambda: core.akarin.PropExpr(first, entries)) is None
    assert len(asked) == 2, "once as it is, and once taken over"
    assert "six decimals" in compare(lambda: core.akarin.PropExpr(first, lambda: {"Small": 1e-7}))
    marked = core.akarin.PropExpr(first, entries)
    assert compare(lambda: core.akarin.Select([first, second], marked, "x.Odd")) is None


def test_their_other_functions_stay_theirs():
    with accelerated():
        assert "1.5" in str(core.akarin.Version()["version"])
        assert left_because(core.akarin.Text(clips()[0], "a")) == "there is no translation"


def test_exact():
    def reason(text, format=vs.GRAY16):
        return compare(lambda: core.std.Expr(clips(format), text), exact=True)

    assert reason("x y + 2 / 300 max") is None
    assert "not proven" in reason("x 3 /")
    assert "not proven" in reason("x y * 65536 /")
    assert "not proven" in reason("x y +", vs.GRAYS)


def test_llvmexpr():
    # llvmexpr is not on PyPI. Our library, loaded under its name and identifier, has the same arguments.
    script = """
        import mlirexpr
        from mlirexpr._library import PATH
        core.std.LoadPlugin(str(PATH), forcens="llvmexpr", forceid="com.yuygfgg.llvmexpr")
        mlirexpr.accelerate()
        clip = core.std.BlankClip(format=vs.GRAY8, color=5)
        doubled = core.llvmexpr.Expr(clip, "RESULT = $x[1, 0] * 2", None, 1, infix=1)
        print(doubled.get_frame(0)[0][0, 0])
        print(mlirexpr.explain(core.llvmexpr.Expr(doubled, "1 0 0 @[] x")))
    """
    said = python(script)
    assert said.startswith("10\nRun by mlirexpr:\n  llvmexpr.Expr\n")
    assert "llvmexpr.Expr: its program writes other pixels" in said
