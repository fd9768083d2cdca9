"""The constants that follow the format are vs-jetpack's, and follow each frame's range."""

import itertools

import numpy as np
import pytest
import vapoursynth as vs
from vapoursynth import core
from vsexprtools import ExprToken

from support import planes

SAMPLES = [*((vs.INTEGER, bits) for bits in range(8, 33)), (vs.FLOAT, 16), (vs.FLOAT, 32)]
TOKENS = list(ExprToken)


@pytest.mark.parametrize("family", [vs.GRAY, vs.YUV, vs.RGB], ids=lambda family: family.name)
def test_every_format_and_range(family):
    # Each column shows one constant.
    program = " ".join(f"X {x} = {token}" for x, token in enumerate(TOKENS)) + " nan" + " ?" * len(TOKENS)
    floats = core.query_video_format(family, vs.FLOAT, 32)
    for sample, properties in itertools.product(SAMPLES, [{}, {"_Range": 0}, {"_Range": 1}]):
        format = core.query_video_format(family, *sample)
        clip = core.std.BlankClip(format=format.id, width=len(TOKENS), height=1).std.SetFrameProps(**properties)
        for index, plane in enumerate(planes(core.mlirexpr.Expr(clip, program, floats.id))):
            expected = [token.get_value(clip, chroma=index > 0) for token in TOKENS]
            np.testing.assert_array_equal(plane[0], np.float32(expected), f"{format.name} {properties} {index}")


@pytest.mark.parametrize("function", ["Expr", "VkExpr"])
def test_the_range_may_change_from_frame_to_frame(function):
    white = core.std.BlankClip(format=vs.GRAY10, width=70, height=2, color=1000, length=1)
    clip = white.std.SetFrameProps(_Range=1) + white.std.SetFrameProps(_Range=0) + white
    limited = getattr(core.mlirexpr, function)(clip, "x plane_max min")
    assert [planes(limited, n)[0].max() for n in range(3)] == [1000, 940, 940]
