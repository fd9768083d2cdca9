"""`VkExpr` on resident clips. The programs work in whole numbers, so `Expr` gives the same bits."""

import gc

import numpy as np
import pytest
import vapoursynth as vs
from vapoursynth import core

import mlirexpr
from benchmark.pictures import Size, photograph, planes
from mlirexpr._accelerate import session
from mlirexpr._chains import describe, transfers

ours = core.mlirexpr
SIZE = Size(202, 50)
LUMA_BYTES = SIZE.width * SIZE.height
STEPS = ["x 3 +", "x[-1,0] x[1,1]:m + 2 /", "x N +", "x 2 * 100 -", "x[0,-2] x max", "255 x -"]


def picture(seed=0, format="YUV420P8"):
    return photograph(format, SIZE, seed)[:40]


def assert_same(clip, reference, frames=(0, 1)):
    clip = clip.std.GPUDownload() if clip.gpu_resident else clip
    for n in frames:
        for found, expected in zip(planes(clip, n), planes(reference, n), strict=True):
            np.testing.assert_array_equal(found, expected, strict=True)
        assert dict(clip.get_frame(n).props) == dict(reference.get_frame(n).props)


def crossings(clip):
    """The names of the filters behind a clip that move frames between the host and the device."""
    seen, pending = {}, [clip]
    while pending:
        clip = pending.pop()
        if seen.setdefault(core.mlirexpr_chains.Identify(clip)["address"], clip) is clip:
            pending += clip.dependencies
    return sorted(clip.node_name for clip in seen.values() if clip.node_name in ("GPUUpload", "GPUDownload"))


def copied(clip, frames):
    """The bytes that `VkExpr` itself uploads and downloads for each of these frames."""
    before = transfers()
    for n in frames:
        clip.get_frame(n)
    return [(after - earlier) / len(frames) for after, earlier in zip(transfers(), before, strict=True)]


def chain(function, clip, **arguments):
    for step in STEPS:
        clip = function(clip, [step, ""][: clip.format.num_planes], **arguments)
    return clip


@pytest.fixture(autouse=True)
def private_functions():
    transfers()


@pytest.fixture
def accelerated():
    mlirexpr.accelerate()
    yield
    session.stop()


@pytest.mark.parametrize("resident", [None, 0, 1])
@pytest.mark.parametrize("uploaded", [(), (0,), (1,), (0, 1)])
def test_inputs_of_either_kind_give_the_kind_of_result_that_was_asked_for(uploaded, resident):
    clips, texts = [picture(0), picture(1)], ["x[1,0] y[0,-1,1] - y^1 +", "", "y"]
    given = [clip.std.GPUUpload() if index in uploaded else clip for index, clip in enumerate(clips)]
    result = ours.VkExpr(given, texts, resident=resident)
    assert result.gpu_resident == (resident == 1)
    assert_same(result, ours.Expr(clips, texts))


def test_a_clip_that_gives_only_properties_is_not_uploaded():
    clips = [picture(0), picture(1).std.SetFrameProps(Gain=3)]
    result = ours.VkExpr([clips[0].std.GPUUpload(), clips[1]], "x y.Gain +", resident=1)
    assert crossings(result) == ["GPUUpload"]
    assert_same(result, ours.Expr(clips, "x y.Gain +"))


@pytest.mark.parametrize("fuse", [0, 1])
def test_no_pixel_of_a_resident_clip_crosses_to_the_host(fuse):
    result = chain(ours.VkExpr, picture().std.GPUUpload(), resident=1, fuse=fuse)
    assert crossings(result) == ["GPUUpload"]
    copied(result, range(4))
    # Each program is sent the frame's number and the strides, in one cache line.
    assert copied(result, range(4, 12)) == [128 if fuse else 6 * 128, 0]
    assert ("These 6 filters run as one chain" in describe(result)) == bool(fuse)
    assert_same(result, chain(ours.Expr, picture()), range(12, 16))


def test_a_reduction_downloads_only_its_totals():
    text = "x Least$min x S$sum x ## buf0 x.Least -"
    result = ours.VkExpr(picture().std.GPUUpload(), text, resident=1)
    assert max(copied(result, range(4))) < LUMA_BYTES / 4
    assert_same(result, ours.Expr(picture(), text))


def test_a_result_that_was_downloaded_is_read_where_it_was_computed():
    result = chain(ours.VkExpr, picture().std.GPUUpload())
    assert not result.gpu_resident and crossings(result) == ["GPUDownload", "GPUUpload"]
    assert_same(result, chain(ours.Expr, picture()), range(8))
    assert "These 6 filters run as one chain" in describe(result)


def test_a_failed_frame_leaves_the_others_alone_on_eight_threads():
    def graph(function, clip, **arguments):
        return function(chain(function, clip, **arguments), "a{}^4 x N 5 % a{}! 1 a{}@ x +", **arguments)

    result = core.std.Expr(graph(ours.VkExpr, picture().std.GPUUpload(), resident=1), "x").std.GPUDownload()
    reference = graph(ours.Expr, picture())
    for n, frame in enumerate([result.get_frame_async(n) for n in range(40)]):
        if n % 5 == 4:
            assert f"VkExpr: frame {n}: plane 0" in str(frame.exception()) and "index 4" in str(frame.exception())
        else:
            for found, expected in zip(frame.result(), planes(reference, n), strict=True):
                np.testing.assert_array_equal(found, expected)


def test_the_buffers_of_stages_count_against_the_cores_budget_and_go_back():
    def allocated():
        return core.vulkan_device_info["allocated"]

    def when_idle():
        gc.collect()
        core.clear_cache()
        return allocated()

    before, pixels = when_idle(), 2048 * 2048
    source = core.std.BlankClip(format=vs.GRAY8, width=2048, height=2048).std.GPUUpload()
    result = ours.VkExpr(source, "x[1,0] x[0,1] + ## buf0[1,0] buf0[0,1] +", resident=1)
    frame = result.get_frame(0)
    # The stage takes four bytes a pixel, and is retained until the core looks at the pool again.
    assert allocated() >= before + 5 * pixels
    del source, result, frame
    assert when_idle() <= before


def test_device_id_has_no_say(log):
    assert_same(ours.VkExpr(picture().std.GPUUpload(), "x 1 +", device_id=7), ours.Expr(picture(), "x 1 +"))
    assert "`device_id` is ignored" in log[0]


def test_accelerate_leaves_the_cores_gpu_filters_where_they_are(accelerated):
    clip = core.std.Expr(picture().std.GPUUpload(), "x 1 +").std.Invert().std.Maximum()
    clip = core.std.ShufflePlanes(core.std.Merge(clip, clip.std.BoxBlur()), 0, vs.GRAY)
    assert clip.gpu_resident and crossings(clip) == ["GPUUpload"]
    assert "it runs on the GPU" in mlirexpr.explain(clip)


def test_accelerate_keeps_the_calls_of_cpu_plugins_on_the_gpu():
    def script(clip):
        clip = core.akarin.Expr([clip, picture(1)], "x y[1,0] max 3 +").zsmooth.RemoveGrain(4)
        assert not clip.gpu_resident
        return core.cranexpr.Expr(clip, "x 7 -").std.GPUUpload().std.Invert()

    original = script(picture().std.GPUUpload())
    assert crossings(original) == ["GPUDownload", "GPUUpload", "GPUUpload"]
    mlirexpr.accelerate()
    try:
        result = script(picture().std.GPUUpload())
        mlirexpr.accelerate(exact=True)
        exact = script(picture().std.GPUUpload())
    finally:
        session.stop()
    # One upload is the script's, and one is that of the second picture.
    assert result.gpu_resident and crossings(result) == ["GPUUpload", "GPUUpload"]
    assert crossings(exact) == crossings(original)
    for clip in result, exact:
        assert_same(clip, original.std.GPUDownload())
