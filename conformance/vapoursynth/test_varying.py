"""Clips whose size or format varies."""

import numpy as np
import pytest
import vapoursynth as vs
from vapoursynth import core

from support import assert_same, noise, planes, python

ours = core.mlirexpr
PARTS = [noise(), noise(width=70, height=3), noise(vs.YUV420P10), noise(vs.RGBS, 5, 9), noise(seed=1)]


def splice(*clips):
    return core.std.Splice(clips, mismatch=True)


def test_each_frame_has_its_own_size_format_and_constants():
    result = ours.Expr(splice(*PARTS), "x Top$max range_max x[1,0] -")
    assert (result.width, result.format.color_family) == (0, vs.UNDEFINED)
    for n, part in enumerate(PARTS):
        peak = 1 if part.format.sample_type == vs.FLOAT else 2**part.format.bits_per_sample - 1
        assert result.get_frame(n).format.id == part.format.id
        for found, plane in zip(planes(result, n), planes(part), strict=True):
            np.testing.assert_array_equal(found, peak - np.pad(plane, [(0, 0), (0, 1)], "edge")[:, 1:])
        assert np.atleast_1d(result.get_frame(n).props["Top"]).tolist() == [plane.max() for plane in planes(part)]


def test_the_result_varies_only_as_clip_0_does():
    sizes, depths = splice(noise(), noise(width=4)), splice(noise(), noise(vs.GRAY16))
    deeper = ours.Expr(sizes, "x 300 +", vs.GRAY16)
    assert (deeper.width, deeper.format.id, deeper.get_frame(1).width) == (0, vs.GRAY16, 4)
    floats = ours.Expr(depths, "x", vs.GRAYS)
    assert (floats.width, floats.format.color_family, floats.get_frame(1).format.id) == (38, vs.UNDEFINED, vs.GRAYS)
    steady = ours.Expr([noise(length=2), sizes], "1 0 y[]")
    assert (steady.width, steady.format.id) == (38, vs.GRAY8)
    assert (planes(steady, 1)[0] == planes(sizes, 1)[0][0, 1]).all()


def test_single_expr_and_the_macros_follow_the_frame():
    program = "set_propi(Width, __WIDTH__); set_propi(Bits, __INPUT_BITDEPTH_0__)"
    result = ours.SingleExpr(splice(*PARTS), program, infix=1)
    for n, part in enumerate(PARTS):
        properties = result.get_frame(n).props
        assert (properties["Width"], properties["Bits"]) == (part.width, part.format.bits_per_sample)
        np.testing.assert_array_equal(planes(result, n)[-1], planes(part)[-1])


def test_a_frame_whose_inputs_do_not_fit_fails_alone():
    other = splice(noise(seed=1), noise(width=4), noise(seed=1))
    result = ours.Expr([noise() * 3, other], "x y max")
    with pytest.raises(vs.Error, match=r"^Expr: frame 1: plane 0: error: the clips differ in size"):
        result.get_frame(1)
    for n in (0, 2):
        np.testing.assert_array_equal(planes(result, n)[0], np.maximum(planes(noise())[0], planes(noise(seed=1))[0]))


def test_other_frames_must_be_like_the_current_one():
    before, after = noise(length=2), noise(width=4, length=2)
    result = ours.Expr([splice(before, after), noise(vs.GRAY16, length=4)], "x[0,0,1] 0 0 y[] 0 * +")
    assert_same(result, before[1:], 0)
    assert_same(result[2:], after[1:], 0)
    with pytest.raises(vs.Error, match="frame 2 is GRAY8, 4x6, and frame 1 is GRAY8, 38x6"):
        result.get_frame(1)


@pytest.mark.parametrize(
    ("program", "cause"),
    [("x +", "needs 2 values"), ("y", "no clip 1"), ("x^3", "no plane 3"), ("x[0,0,999]", "limit")],
)
def test_a_mistake_in_the_text_is_reported_at_creation(program, cause):
    with pytest.raises(vs.Error, match=cause):
        ours.Expr(splice(*PARTS), program)


def test_what_only_some_shapes_have_is_no_mistake():
    result = ours.Expr(splice(*PARTS), "x^2")
    np.testing.assert_array_equal(planes(result, 3)[0], planes(PARTS[3])[2])
    with pytest.raises(vs.Error, match="no plane 2"):
        result.get_frame(0)


def test_our_filters_on_either_side_are_not_joined_to_it():
    first = ours.Expr(noise(length=8), "x 2 /", backend="cranelift")
    middle = ours.Expr([first, splice(noise(length=4), noise(width=4, length=4))], "x y.Missing? +")
    last = ours.Expr(middle, "x 1 +", backend="cranelift")
    for n in range(8):
        np.testing.assert_array_equal(planes(last, n)[0], np.rint(planes(noise(length=8), n)[0] / 2) + 1)


def test_a_thousand_sizes_take_flat_memory():
    python(
        """
        import resource

        core.max_cache_size = 8
        sizes = [(20 + n % 50, 2 + n // 50) for n in range(1000)]
        blanks = [core.std.BlankClip(format=vs.GRAY8, width=w, height=h, length=1, color=7) for w, h in sizes]
        result = core.mlirexpr.Expr(core.std.Splice(blanks, mismatch=True) * 3, "x[1,1] width + height +")
        peaks = []
        for n in range(result.num_frames):
            width, height = sizes[n % 1000]
            assert result.get_frame(n)[0][height - 1, width - 1] == 7 + width + height
            peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10)
        assert peaks[-1] < peaks[300] + 10, peaks[::300]
        """,
        timeout=600,
    )
