"""Convolutions and box blurs. Each pass is a filter of its own, because the originals round between passes."""

import math
from collections.abc import Sequence
from functools import partial

import vapoursynth as vs

from .._arguments import UnmatchedError
from .program import (
    EXACT,
    Edge,
    Plane,
    Planes,
    expr,
    float32,
    line,
    nearest,
    number,
    planes_of,
    square,
    total,
    weighted_sum,
)
from .table import translates

# The originals keep running sums, whose cost does not grow with the radius. Ours does.
_WIDEST_BOX = 8
_MOST_PASSES = 4
# The original multiplies two samples at a time, while we multiply once for each different weight.
_MOST_WEIGHTS = 16


@translates("std.Convolution")
def convolution(
    clip: vs.VideoNode,
    matrix: Sequence[float],
    bias: float = 0,
    divisor: float = 0,
    planes: Planes = None,
    saturate: int = 1,
    mode: str = "s",
) -> vs.VideoNode:
    first = planes_of(clip)[0]
    weights = [float32(weight) if first.is_float else nearest(weight) for weight in matrix]
    gain = float32(1 / float32(divisor or (sum(weights) if abs(sum(weights)) >= 2**-23 else 1)))
    size = sum(map(abs, weights))
    first.require_small_gain((size * gain) ** len(mode))
    if size * first.peak >= 2**31:
        raise UnmatchedError("its sums can overflow")
    if not first.is_float and mode != "s" and len(set(weights)) > _MOST_WEIGHTS:
        raise UnmatchedError("the original is faster with this many different weights")

    def program(direction: str, plane: Plane) -> str:
        radius = (math.isqrt(len(weights)) if direction == "s" else len(weights)) // 2
        plane.require_room(radius)
        samples = square(radius, "m") if direction == "s" else line(radius, direction, "m")
        weighted = weighted_sum(weights, samples)
        # A product with a power of two is exact, and a plain sum can stay in integers.
        if not bias or math.frexp(gain)[0] == 0.5:
            value = f"{weighted} * {number(gain)}" + (f" + {number(bias)}" if bias else "")
        else:
            value = f"fma({weighted}, {number(gain)}, {number(bias)})"
        return f"RESULT = {value}" if saturate else f"RESULT = abs({value})"

    is_wide = not first.is_float and size * first.peak > EXACT
    for direction in "vh" if len(mode) == 2 else mode:
        clip = expr([clip], partial(program, direction), planes, in_int32=is_wide)
    return clip


@translates("std.BoxBlur")
def box_blur(
    clip: vs.VideoNode, planes: Planes = None, hradius: int = 1, hpasses: int = 1, vradius: int = 1, vpasses: int = 1
) -> vs.VideoNode:
    for direction, radius, index in _passes(clip, hradius, hpasses, vradius, vpasses):
        # It rounds up and down in turn.
        clip = expr([clip], partial(_box, direction, radius, "c", 0 if index % 2 else 2 * radius), planes)
    return clip


@translates("vszip.BoxBlur")
def vszip_box_blur(
    clip: vs.VideoNode, planes: Planes = None, hradius: int = 1, hpasses: int = 1, vradius: int = 1, vpasses: int = 1
) -> vs.VideoNode:
    if planes_of(clip)[0].is_float and (hradius, hpasses, vradius, vpasses) == (1, 1, 1, 1):
        # Only here does it add each window afresh, and then it has another edge rule.
        for direction in "vh":
            clip = expr([clip], partial(_box, direction, 1, "r", None), planes)
        return clip
    for direction, radius, _ in _passes(clip, hradius, hpasses, vradius, vpasses):
        clip = expr([clip], partial(_box, direction, radius, "m", None), planes)
    return clip


def _passes(clip: vs.VideoNode, hradius: int, hpasses: int, vradius: int, vpasses: int) -> list[tuple[str, int, int]]:
    """The direction, the radius and the number within that direction of each pass."""
    if planes_of(clip)[0].is_float:
        raise UnmatchedError("the original's running sums drift in float, and ours would not")
    if max(hradius, vradius) > _WIDEST_BOX or max(hpasses, vpasses) > _MOST_PASSES:
        raise UnmatchedError("the original is faster at this radius or number of passes")
    directions = ("h", hradius, hpasses), ("v", vradius, vpasses)
    passes = [(name, radius, index) for name, radius, count in directions if radius > 0 for index in range(count)]
    if not passes:
        raise UnmatchedError("it has nothing to do")
    return passes


def _box(direction: str, radius: int, edge: Edge, offset: int | None, plane: Plane) -> str:
    """The mean of a line. It is rounded down after `offset` is added to the sum, or else to the nearest."""
    plane.require_room(2 * radius)
    window, count = total(line(radius, direction, edge)), 2 * radius + 1
    # The count is odd, so the store's rounding meets no tie, and a shift makes it round down.
    shift = 0 if offset is None else offset - radius
    return f"RESULT = ({window} + {number(shift)}) / {count}" if shift else f"RESULT = {window} / {count}"
