"""`opt=1`, `Select` and `PropExpr`: against the real akarin, and by arithmetic where we differ from it."""

import random

import numpy as np
import pytest
import vapoursynth as vs
from vapoursynth import core

from support import assert_same, gray, noise, planes

ours = core.mlirexpr

INTEGER_OPERATORS = {
    1: ["abs", "not", "bitnot"],
    2: [*"+-*+-*<>=", "<=", ">=", "min", "max", "and", "or", "xor", "bitand", "bitor", "bitxor"],
    3: ["?", "clip"],
}
PROPERTY_OPERATORS = {
    1: ["abs", "not", "round", "floor", "trunc", "sqrt"],
    2: [*"+-*+-<>=", "<=", ">=", "min", "max", "and", "or", "xor", "bitand", "bitor", "argmin2", "sort2 drop"],
    3: ["?", "argmax3", "argsort3 drop2"],
}


def program(dice, leaves, operators, depth):
    if depth == 0:
        return dice.choice(leaves)
    count = dice.choice([1, 2, 2, 2, 2, 3])
    operands = [program(dice, leaves, operators, dice.randrange(depth)) for _ in range(count)]
    return " ".join([*operands, dice.choice(operators[count])])


@pytest.mark.parametrize("format", [vs.GRAY8, vs.GRAY10, vs.GRAY16, vs.GRAY32])
def test_random_integer_programs(format):
    dice = random.Random(format)
    clips = [noise(format, seed=1), noise(vs.GRAY16, seed=2)]
    leaves = [
        "x",
        "y",
        "x",
        "y",
        "x[1,-1]",
        "X",
        "Y",
        "width",
        "0",
        "1",
        "-3",
        "255",
        "65537",
        "2147483647",
        "0xFFFFFFFF",
    ]
    for _ in range(40):
        text, output = program(dice, leaves, INTEGER_OPERATORS, 6), dice.choice([format, vs.GRAY32])
        expected = planes(core.akarin.Expr(clips, text, output, opt=1))[0]
        for backend in ("interpreter", "cranelift", "llvm"):
            actual = planes(ours.Expr(clips, text, output, opt=1, backend=backend))[0]
            np.testing.assert_array_equal(actual, expected, f"{backend}: {text}")


def numbered(count, format=vs.YUV420P8, length=6):
    """Clips whose samples and `Index` say which they are."""
    blank = core.std.BlankClip(format=format, width=8, height=4, length=length)
    return [blank.std.BlankClip(color=[index] * 3).std.SetFrameProps(Index=index) for index in range(count)]


def with_properties(seed, length=6):
    dice = random.Random(seed)
    frames = [
        gray([0]).std.SetFrameProps(I=dice.randint(-3, 9), F=dice.randint(-9, 30) / 4, T="A") for _ in range(length)
    ]
    return core.std.Splice(frames)


def property_program(dice):
    leaves = ["x.I", "x.F", "y.I", "y.F", "src1.T", "x.Missing", "N", "1", "2", "0.5", "-2.5"]
    return program(dice, leaves, PROPERTY_OPERATORS, 4)


def test_random_selections():
    dice, sources = random.Random(1), [with_properties(1), with_properties(2, length=4)]
    for _ in range(150):
        texts = [property_program(dice) for _ in range(dice.randint(1, 3))]
        actual, expected = (plugin.Select(numbered(5), sources, texts) for plugin in (ours, core.akarin))
        for n in range(6):
            assert [p[0, 0] for p in planes(actual, n)] == [p[0, 0] for p in planes(expected, n)], texts
            assert actual.get_frame(n).props["Index"] == expected.get_frame(n).props["Index"]


def typed(clip, n):
    return {name: (type(value), value) for name, value in clip.get_frame(n).props.items()}


def test_random_property_expressions():
    dice, sources = random.Random(2), [with_properties(1), with_properties(2, length=4)]
    for _ in range(150):
        rules = {name: property_program(dice) for name in ("I", "F", "New")}
        actual, expected = (plugin.PropExpr(sources, rules.copy) for plugin in (ours, core.akarin))
        for n in range(6):
            assert typed(actual, n) == typed(expected, n), rules


def test_numbers_lists_and_deletion():
    rules = {"A": 3, "B": 0.1, "C": 2.0, "D": [1, 2, 3, 4], "E": [0.5, 1.0], "F": ["N 2 /", ""], "T": "", "W": "width"}
    clip = with_properties(1)
    actual, expected = (plugin.PropExpr(clip, lambda: rules) for plugin in (ours, core.akarin))
    for n in range(6):
        assert typed(actual, n) == typed(expected, n)
    assert_same(actual, clip)


def test_select_knows_the_size_of_its_result():
    for plugin in (ours, core.akarin):
        assert [p[0, 0] for p in planes(plugin.Select(numbered(10), gray([0]), ["width", "height"]))] == [8, 4, 4]


@pytest.mark.parametrize(("text", "index"), [("0.5", 1), ("2.5", 3), ("-7", 0), ("nan", 0), ("1e10", 4), ("inf", 4)])
def test_select_rounds_and_limits(text, index):
    assert planes(ours.Select(numbered(5), gray([0]), text))[0][0, 0] == index


def test_select_renders_only_the_chosen_clip_and_copies_nothing():
    rendered = []

    def watched(index):
        clip = noise(vs.YUV420P8, seed=index)
        return clip.std.ModifyFrame(clip, lambda n, f: rendered.append((index, f)) or f)

    frame = ours.Select([watched(index) for index in range(4)], gray([0]), ["2", "1"]).get_frame(0)
    assert sorted(index for index, _ in rendered) == [1, 2]
    assert frame.get_read_ptr(2).value == dict(rendered)[1].get_read_ptr(2).value


def test_prop_expr_calls_dict_once_and_keeps_numbers_whole():
    calls = []
    clip = ours.PropExpr(gray([0]) * 3, lambda: calls.append(1) or {"Big": 2**40 + 1, "Small": 1e-7, "Huge": "1e30"})
    for frame in clip.frames():
        assert [frame.props[name] for name in ("Big", "Small", "Huge")] == [
            2**40 + 1,
            *np.float32([1e-7, 1e30]).tolist(),
        ]
    assert calls == [1]


def test_prop_expr_takes_a_varying_clip():
    clip = core.std.Splice([noise(vs.GRAY8), noise(vs.RGBS, width=4)], mismatch=True)
    assert [frame.props["A"] for frame in ours.PropExpr(clip, lambda: {"A": "N 1 +"}).frames()] == [1, 2]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ours.Select(numbered(2), gray([0]), ["0", "x"]), "^Select: plane 1: error"),
        (lambda: ours.Select(numbered(2), gray([0]), ""), "^Select: plane 0: error"),
        (lambda: ours.Select(numbered(2), gray([0]), "y.A"), "^Select: plane 0: error"),
        (lambda: ours.Select(numbered(2), gray([0]), ["0"] * 4), r"more expressions \(4\) than planes \(3\)"),
        (lambda: ours.Select(numbered(1) + numbered(1, length=2), gray([0]), "0"), "clip 1 of `clip_src` differs"),
        (lambda: ours.PropExpr(gray([0]), lambda: {"A": "x[1,0]"}), "^PropExpr: A: error"),
        (lambda: ours.PropExpr(gray([0]), lambda: {"A": gray([0])}), "must be a number or an expression"),
        (lambda: ours.PropExpr(gray([0]), lambda: 1 / 0), "`dict` failed"),
    ],
)
def test_mistakes_are_refused_at_creation(call, message):
    with pytest.raises(vs.Error, match=message):
        call()


@pytest.mark.parametrize("value", [-2, -1, 0, 1, 2, 3])
@pytest.mark.parametrize("argument", ["opt", "boundary"])
def test_any_number_is_taken_where_akarin_takes_it(argument, value):
    clip, text = noise(), "x 1073741824 * 0 < x[-2,0] +"
    expected = core.akarin.Expr(clip, text, **{argument: value})
    assert_same(ours.Expr(clip, text, compat="akarin", **{argument: value}), expected)


@pytest.mark.parametrize("text", ["Inf", "INF", "infinity", "-Infinity", "NaN", "-NAN", "nan()", "nan(a_1)"])
def test_every_spelling_of_infinity_and_nan(text):
    clip = gray([1, 2])
    np.testing.assert_array_equal(planes(ours.Expr(clip, text, compat="akarin")), planes(core.akarin.Expr(clip, text)))
