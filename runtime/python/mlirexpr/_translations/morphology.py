"""Filters that choose among a pixel's neighbours, or move it towards them."""

from collections.abc import Sequence
from itertools import compress

import vapoursynth as vs

from .._arguments import UnmatchedError
from .program import Plane, Planes, expr, fold, line, mean, nth, number, ring, square
from .table import translates


@translates("std.Maximum", "max")
@translates("std.Minimum", "min")
def extreme(
    choose: str,
    clip: vs.VideoNode,
    planes: Planes = None,
    threshold: float | None = None,
    coordinates: Sequence[int] = (1,) * 8,
) -> vs.VideoNode:
    best = fold(choose, compress(square(1, "m"), [*coordinates[:4], 1, *coordinates[4:]]))
    return expr([clip], lambda plane: _within_threshold(best, choose, threshold, plane), planes)


@translates("std.Inflate", "max")
@translates("std.Deflate", "min")
def towards_mean(
    choose: str, clip: vs.VideoNode, planes: Planes = None, threshold: float | None = None
) -> vs.VideoNode:
    def program(plane: Plane) -> str:
        return _within_threshold(f"{choose}({mean(ring('m'), plane)}, $x)", choose, threshold, plane)

    return expr([clip], program, planes)


def _within_threshold(value: str, direction: str, threshold: float | None, plane: Plane) -> str:
    if threshold is None or (not plane.is_float and threshold >= plane.peak):
        return f"RESULT = {value}"
    step = number(plane.sample(threshold))
    return f"RESULT = min({value}, $x + {step})" if direction == "max" else f"RESULT = max({value}, $x - {step})"


@translates("std.Median")
def median(clip: vs.VideoNode, planes: Planes = None) -> vs.VideoNode:
    return expr([clip], lambda _: f"RESULT = {nth(5, square(1, 'm'))}", planes)


@translates("zsmooth.Median")
def zsmooth_median(clip: vs.VideoNode, radius: Sequence[int] | None = None, planes: Planes = None) -> vs.VideoNode:
    def program(plane: Plane) -> str:
        reach = plane.pick(radius, 1)
        if reach == 0:
            return ""
        plane.require_room(2 * reach)
        if plane.width < 64 + 2 * reach:
            raise UnmatchedError("the original reads outside a plane that is narrower than its vectors")
        samples = square(reach, "r")
        return f"RESULT = {nth(len(samples) // 2 + 1, samples)}"

    return expr([clip], program, planes)


@translates("zsmooth.VerticalCleaner")
def vertical_cleaner(clip: vs.VideoNode, mode: Sequence[int]) -> vs.VideoNode:
    def program(plane: Plane) -> str:
        chosen = plane.pick(mode, 0)
        plane.require_room(2 * chosen)
        if chosen < 2:
            return f"RESULT = {nth(2, line(1, 'v', 'c'))}" if chosen else ""
        far_above, above, _, below, far_below = line(2, "v", "c")
        low, high = map(number, plane.bounds())
        # The pixel may lie as far out as both sides would if their slopes went on.
        return f"""
            function bounded(v) {{ return clamp(v, {low}, {high}) }}
            function rise(near, far) {{ return bounded(bounded(near - far) + near) }}
            function fall(near, far) {{ return bounded(near - bounded(far - near)) }}
            above = {above}
            below = {below}
            upper = max(min(rise(above, {far_above}), rise(below, {far_below})), max(above, below))
            lower = min(max(fall(above, {far_above}), fall(below, {far_below})), min(above, below))
            RESULT = $Y < 2 || $Y >= {plane.height - 2} ? $x : clamp($x, lower, upper)
        """

    return expr([clip], program)
