"""Edge masks: the core's Sobel and Prewitt, and those of the edgemasks plugin."""

from collections.abc import Callable, Sequence
from functools import cache, partial

import vapoursynth as vs

from .._arguments import UnmatchedError
from .program import Edge, Plane, Planes, expr, float32, fold, number, planes_of, square, tap, total, weighted_sum
from .table import Translated, register, translates

type Weights = tuple[int, ...]

# Clockwise from the top left.
_COMPASS = (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0)
_OUTER_COMPASS = (
    *((dx, -2) for dx in range(-2, 2)),
    *((2, dy) for dy in range(-2, 2)),
    *((dx, 2) for dx in range(2, -2, -1)),
    *((-2, dy) for dy in range(2, -2, -1)),
)


@cache
def _gradients(smoothing: Weights, slope: Weights, edge: Edge) -> str:
    """Sets `across` and `down`. Each has the weights `slope` along its own axis, and `smoothing` along the other."""
    samples = square(len(slope) // 2, edge)
    across = weighted_sum([row * column for row in smoothing for column in slope], samples)
    down = weighted_sum([row * column for row in slope for column in smoothing], samples)
    return f"across = {across}\ndown = {down}\n"


@translates("std.Prewitt", (1, 1, 1))
@translates("std.Sobel", (1, 2, 1))
def core_gradient(smoothing: Weights, clip: vs.VideoNode, planes: Planes = None, scale: float = 1) -> vs.VideoNode:
    planes_of(clip)[0].require_small_gain(2 * sum(smoothing) * scale)
    length = f"RESULT = sqrt(across * across + down * down) * {number(scale)}"
    return expr([clip], lambda _: _gradients(smoothing, (1, 0, -1), "m") + length, planes)


def _length(gradients: str) -> str:
    return gradients + "strength = sqrt(fma(down, down, across * across))"


def _separable(smoothing: Weights, slope: Weights) -> str:
    return _length(_gradients(smoothing, slope, "r"))


def _roberts_cross() -> str:
    corners = [tap(dx, dy, "r") for dx, dy in _COMPASS[::2]]
    return _length(f"across = {corners[0]} - {corners[2]}\ndown = {corners[1]} - {corners[3]}\n")


def _robinson(middle: int) -> str:
    """The steepest of four directions. Each sets three neighbours against the three opposite."""
    samples = [tap(dx, dy, "r") for dx, dy in _COMPASS]
    lines = [f"slope{index} = {samples[index]} - {samples[index + 4]}" for index in range(4)]
    slopes = ["slope0", "slope1", "slope2", "slope3", "-slope0", "-slope1"]
    directions = (f"abs{weighted_sum((1, middle, 1), slopes[index : index + 3])}" for index in range(4))
    return "\n".join([*lines, f"strength = {fold('max', directions)}"])


def _kirsch(is_extended: bool) -> str:
    """The steepest of eight directions. Each gives one weight to an arc of a ring, and another to the rest.

    That is a multiple of the arc less a multiple of the whole ring, so only the least and the greatest arc matter.
    """
    inner, outer = ([tap(dx, dy, "r") for dx, dy in ring] for ring in (_COMPASS, _OUTER_COMPASS))
    lines = [f"whole = 3 * {total(inner)}" + (f" + 7 * {total(outer)}" if is_extended else "")]
    for index in range(8):
        arc = total(inner[(index + step) % 8] for step in range(-1, 2))
        outer_arc = total(outer[(2 * index + step) % 16] for step in range(-3, 4))
        lines.append(f"arc{index} = {arc}" + (f" + 2 * {outer_arc}" if is_extended else ""))
    least, greatest = (fold(choose, (f"arc{index}" for index in range(8))) for choose in ("min", "max"))
    return "\n".join([*lines, f"strength = max(8 * {greatest} - whole, whole - 8 * {least})"])


def edge_mask(
    strength: Callable[[], str],
    divisor: int,
    weight: int,
    clip: vs.VideoNode,
    planes: Planes = None,
    scale: Sequence[float] | None = None,
    opt: int = 0,
) -> Translated:
    """The original divides `strength` by `divisor`. The sizes of the weights of one direction add up to `weight`."""
    if opt in (1, 2):
        raise UnmatchedError("with this `opt` the original rounds another way")

    def program(plane: Plane) -> str:
        plane.require_room(2)
        if plane.width % 16:
            raise UnmatchedError("the original's last columns depend on its padding, unless its vectors fill the width")
        gain = float32(float32(plane.pick(scale, 1)) / divisor)
        plane.require_small_gain(weight * gain)
        if gain > 100:
            raise UnmatchedError("the original overflows at this scale")
        scaled = "strength" if gain == 1 else f"strength * {number(gain)}"
        return f"{strength()}\nRESULT = {scaled if plane.is_float else f'floor({scaled} + 0.5)'}"

    return Translated(expr([clip], program, planes), needs_original_properties=True)


for _name, _strength, _divisor, _weight in (
    ("Tritical", partial(_separable, (0, 1, 0), (1, 0, -1)), 1, 2),
    ("Cross", _roberts_cross, 1, 2),
    ("Prewitt", partial(_separable, (1, 1, 1), (1, 0, -1)), 1, 6),
    ("Sobel", partial(_separable, (1, 2, 1), (1, 0, -1)), 1, 8),
    ("Scharr", partial(_separable, (3, 10, 3), (1, 0, -1)), 3, 32),
    ("RScharr", partial(_separable, (47, 162, 47), (1, 0, -1)), 47, 512),
    ("Kroon", partial(_separable, (17, 61, 17), (1, 0, -1)), 17, 190),
    ("ExPrewitt", partial(_separable, (1, 1, 1, 1, 1), (2, 1, 0, -1, -2)), 1, 30),
    ("ExSobel", partial(_separable, (1, 1, 2, 1, 1), (2, 1, 0, -1, -2)), 1, 36),
    ("FDoG", partial(_separable, (1, 2, 3, 2, 1), (1, 1, 0, -1, -1)), 2, 36),
    ("Robinson3", partial(_robinson, 1), 1, 6),
    ("Robinson5", partial(_robinson, 2), 1, 8),
    ("Kirsch", partial(_kirsch, False), 1, 30),
    ("ExKirsch", partial(_kirsch, True), 1, 156),
):
    register(f"edgemasks.{_name}", edge_mask, cache(_strength), _divisor, _weight)
