"""Named planes, other frames and reductions, on real clips and in the commands."""

import json

import numpy as np
import pytest
import vapoursynth as vs
from vapoursynth import core

import mlirexpr
from commands import fail, succeed, y4m
from support import assert_same, noise, planes

per_pixel = pytest.mark.parametrize("function", [core.mlirexpr.Expr, core.mlirexpr.VkExpr], ids=["Expr", "VkExpr"])


@per_pixel
@pytest.mark.parametrize(
    ("source", "result", "picked"),
    [
        (vs.RGB24, vs.GRAY8, [2]),
        (vs.YUV420P8, vs.GRAY8, [0]),
        (vs.GRAY8, vs.RGB24, [0, 0, 0]),
        (vs.GRAY8, vs.YUV444P8, [0, 0, 0]),
    ],
)
def test_another_family_is_as_from_shuffle_planes(function, source, result, picked):
    clip = noise(source).std.SetFrameProps(_Matrix=0 if source == vs.RGB24 else 1, _ChromaLocation=2)
    ours = function(clip, [f"x^{plane}" for plane in picked], result)
    theirs = core.std.ShufflePlanes(clip, picked, core.get_video_format(result).color_family)
    assert ours.format.id == theirs.format.id
    assert_same(ours, theirs)
    assert dict(ours.get_frame(0).props) == dict(theirs.get_frame(0).props)


@per_pixel
def test_other_frames_are_limited_to_each_clip(function):
    long, short = noise(vs.GRAY16, length=7), noise(vs.GRAY16, seed=1, length=3)
    result = function([long, short], "x[0,0,2] y[0,0,-3] - x[0,0,-1] 2 * +", vs.GRAYS)

    def frame(clip, n):
        return planes(clip, min(max(n, 0), clip.num_frames - 1))[0].astype(float)

    for n in range(7):
        expected = frame(long, n + 2) - frame(short, n - 3) + 2 * frame(long, n - 1)
        np.testing.assert_array_equal(planes(result, n)[0], expected)


def test_each_source_frame_is_made_once_and_only_if_it_is_read():
    made = []
    source = core.std.BlankClip(format=vs.GRAY8, width=8, height=2, length=20)
    counted = source.std.ModifyFrame(source, lambda n, f: made.append(n) or f)
    result = core.mlirexpr.Expr([source, counted], "y[0,0,3] y[0,0,4] +")
    for n in range(10):
        result.get_frame(n)
    assert sorted(made) == list(range(3, 14))


@per_pixel
@pytest.mark.parametrize("format", [vs.YUV420P8, vs.YUV420P16, vs.YUV420PS])
def test_totals_are_those_of_numpy(function, format):
    clip = noise(format, 1282, 722)
    properties = function(clip, "x Sum$sum x Mean$mean x Min$min x Max$max x").get_frame(0).props
    for name, reduce in {"Sum": np.sum, "Mean": np.mean, "Min": np.min, "Max": np.max}.items():
        expected = [reduce(plane.astype(float)) for plane in planes(clip)]
        np.testing.assert_allclose(properties[name], expected, rtol=1e-9 if format == vs.YUV420PS else 0)


def test_a_float_sum_has_the_stated_order():
    clip = noise(vs.GRAYS, 333, 41).std.Expr("x 0.5 - dup dup * * 1e12 *")
    # `accumulate` adds strictly in order.
    columns = np.add.accumulate(planes(clip)[0].astype(float))[-1]
    for backend in ("llvm", "cranelift", "interpreter"):
        measured = core.mlirexpr.Expr(clip, "x S$sum x", backend=backend)
        assert measured.get_frame(0).props["S"] == np.add.accumulate(columns)[-1]


def test_a_plane_that_is_only_measured_is_shared():
    first, second = noise(vs.YUV420P10), noise(vs.YUV420P10, seed=1)
    source, result = first.get_frame(0), core.mlirexpr.Expr([first, second], "x y - abs D$mean x").get_frame(0)
    assert [result.get_read_ptr(p).value for p in range(3)] == [source.get_read_ptr(p).value for p in range(3)]


@pytest.mark.parametrize(
    ("program", "postfix", "missing"),
    [
        ("RESULT = plane($y, 1)[1, 0]", "y^1[1,0]", "access to other planes"),
        ("RESULT = dyn(plane($x, 2), 1, 2, 0)", "1 2 x^2[]:b", "access to other planes"),
        ("RESULT = $x[0, 0, -1]", "x[0,0,-1]", "access to other frames"),
        ("RESULT = $plane_max_y", "plane_max_y", "constants that follow the format"),
        ("RESULT = scale8($x)", "x scale8", "constants that follow the format"),
        ("reduce_mean(M, $x); RESULT = $y", "x M$mean y", "reductions"),
    ],
)
def test_only_our_own_target_has_them(program, postfix, missing):
    assert mlirexpr.infix2postfix(program) == postfix
    for target in ("akarin", "std"):
        with pytest.raises(ValueError, match=f"{target}.Expr has no {missing}"):
            mlirexpr.infix2postfix(program, target=target)


@pytest.mark.parametrize("mode", ["expr", "vk"])
def test_the_command_reads_other_frames_from_a_pipe(mode):
    video = y4m(*(bytes([n, 10 * n]) for n in range(1, 6)))
    result = succeed("mlirexpr", "run", "-m", mode, "-e", "x[0,0,2] x[1,0,-1] +", "-", given=video)
    assert result == y4m(*map(bytes, [[13, 40], [14, 50], [25, 70], [35, 80], [45, 90]]))


def test_the_command_changes_the_family_and_knows_the_range():
    for tag, white in [("FULL", 255), ("LIMITED", 235)]:
        video = y4m(bytes([1, 2, 3, 4, 50, 60]), tags=f"W2 H2 F25:1 C420jpeg XCOLORRANGE={tag}")
        result = succeed("mlirexpr", "run", "-e", "plane_max x^2 - x -", "--format", "GRAY8", "-", given=video)
        expected = bytes(white - 60 - luma for luma in range(1, 5))
        assert result == y4m(expected, tags=f"W2 H2 F25:1 Cmono XCOLORRANGE={tag}")


@pytest.mark.usefixtures("in_empty_folder")
def test_the_command_prints_totals():
    video = y4m(bytes([1, 2, 3, 4, 50, 60]), tags="W2 H2 F25:1 C420jpeg")
    lines = succeed("mlirexpr", "run", "-e", "x S$sum x", "-", "-o", "out.y4m", given=video)
    assert json.loads(lines) == {"frame": 0, "props": {"S": [10, 50, 60]}}
    assert "or a reduction" in fail("mlirexpr", "run", "-e", "x", "-", "--props-output", "p.json", given=video)
