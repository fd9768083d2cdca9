"""Filters of one clip that look at one sample."""

from collections.abc import Sequence

import vapoursynth as vs

from .._arguments import UnmatchedError
from .program import Plane, Planes, expr, float32, number, planes_of
from .table import translates
from .tables import look_up

type ByPlane = Sequence[float] | None


@translates("std.Invert", False)
@translates("std.InvertMask", True)
def invert(is_mask: bool, clip: vs.VideoNode, planes: Planes = None) -> vs.VideoNode:
    def program(plane: Plane) -> str:
        is_signed = plane.bounds(is_mask=is_mask)[0] < 0
        return "RESULT = -$x" if is_signed else f"RESULT = {plane.peak} - $x"

    return expr([clip], program, planes)


@translates("std.Binarize", False)
@translates("std.BinarizeMask", True)
def binarize(
    is_mask: bool,
    clip: vs.VideoNode,
    threshold: ByPlane = None,
    v0: ByPlane = None,
    v1: ByPlane = None,
    planes: Planes = None,
) -> vs.VideoNode:
    def program(plane: Plane) -> str:
        low, high = plane.bounds(is_mask=is_mask)
        given = (threshold, (low + high) / 2), (v0, low), (v1, high)
        limit, below, above = (number(plane.sample(plane.pick(values, default))) for values, default in given)
        return f"RESULT = $x < {limit} ? {below} : {above}"

    return expr([clip], program, planes)


@translates("std.Limiter")
def limiter(clip: vs.VideoNode, min: ByPlane = None, max: ByPlane = None, planes: Planes = None) -> vs.VideoNode:
    def program(plane: Plane) -> str:
        low, high = plane.bounds()
        return _limited(plane.sample(plane.pick(min, low)), plane.sample(plane.pick(max, high)))

    return expr([clip], program, planes)


@translates("vszip.Limiter")
def vszip_limiter(
    clip: vs.VideoNode,
    min: ByPlane = None,
    max: ByPlane = None,
    tv_range: int = 0,
    mask: int = 0,
    planes: Planes = None,
) -> vs.VideoNode:
    def program(plane: Plane) -> str:
        if min and max:
            low, high = min[plane.index], max[plane.index]
            return _limited(low, high) if plane.is_float else _limited(int(low), int(high))
        if tv_range and not plane.is_float:
            return _limited(16 << plane.bits - 8, (240 if plane.is_chroma and not mask else 235) << plane.bits - 8)
        return _limited(*plane.bounds(is_mask=bool(mask)))

    return expr([clip], program, planes)


def _limited(low: float, high: float) -> str:
    return f"RESULT = min(max($x, {number(low)}), {number(high)})"


@translates("std.Levels")
def levels(
    clip: vs.VideoNode,
    min_in: ByPlane = None,
    max_in: ByPlane = None,
    gamma: ByPlane = None,
    min_out: ByPlane = None,
    max_out: ByPlane = None,
    planes: Planes = None,
) -> vs.VideoNode:
    if not planes_of(clip)[0].is_float:
        # Its rounding depends on the C library's `pow`, so the original fills the table.
        curve = {"min_in": min_in, "max_in": max_in, "gamma": gamma, "min_out": min_out, "max_out": max_out}
        return look_up([clip], "std.Levels", ["clip"], {**curve, "planes": planes})

    def program(plane: Plane) -> str:
        given = (min_in, 0), (max_in, 1), (gamma, 1), (min_out, 0), (max_out, 1)
        black, white, exponent, low, high = (float32(plane.pick(values, default)) for values, default in given)
        if white <= black or exponent <= 0:
            raise UnmatchedError("its curve does not rise")
        # The order of the operands lets NaN through.
        above_black = f"max(0, min({number(white)}, $x) - {number(black)})"
        level = f"{above_black} * {number(1 / float32(white - black))}"
        curved = level if exponent == 1 else f"pow({level}, {number(1 / exponent)})"
        return f"RESULT = {curved} * {number(high - low)} + {number(low)}"

    return expr([clip], program, planes)
