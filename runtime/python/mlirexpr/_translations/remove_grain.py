"""zsmooth's RemoveGrain and Repair.

The programs name the neighbours `a1` to `a8`, row by row, so that `a1` lies opposite `a8` and `a4` opposite `a5`.
Each such pair is a line through the pixel.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

import vapoursynth as vs

from .._arguments import UnmatchedError
from .program import Plane, expr, fold, mean, nth, number, ring
from .table import translates

_NEIGHBOURS = [f"a{index}" for index in range(1, 9)]
# Of equally good lines, or equally near neighbours, the first here wins.
_LINES = ("a4", "a5"), ("a2", "a7"), ("a3", "a6"), ("a1", "a8")
_NEAREST_FIRST = "a7", "a8", "a6", "a2", "a3", "a1", "a5", "a4"

type Bounds = tuple[str, str]


@translates("zsmooth.RemoveGrain")
def remove_grain(clip: vs.VideoNode, mode: Sequence[int]) -> vs.VideoNode:
    return expr([clip], lambda plane: _program(_remove_grain, "$x", plane.pick(mode, 0), plane))


@translates("zsmooth.Repair")
def repair(clip: vs.VideoNode, repairclip: vs.VideoNode, mode: Sequence[int]) -> vs.VideoNode:
    return expr([clip, repairclip], lambda plane: _program(_repair, "$y", plane.pick(mode, 0), plane))


@lru_cache(maxsize=256)
def _program(body: Callable[[int, Plane], str], reference: str, mode: int, plane: Plane) -> str:
    if mode == 0:
        return ""
    plane.require_room(1)
    text = body(mode, plane)
    names = [f"{name} = {tap}" for name, tap in zip(_NEIGHBOURS, ring("r", reference), strict=True) if name in text]
    return "\n".join([*names, text])


def _remove_grain(mode: int, plane: Plane) -> str:
    lines = [_span(*line) for line in _LINES]
    clamped = [_clamp("$x", bounds) for bounds in lines]
    match mode:
        case 1 | 2 | 3 | 4:
            return _result(_clamp("$x", _ranks(mode, _NEIGHBOURS)))
        case 5 | 6 | 7 | 8 | 9:
            return _best([_line_cost(mode, "$x", bounds, plane) for bounds in lines], clamped)
        case 10:
            return _best([f"abs($x - {each})" for each in _NEAREST_FIRST], _NEAREST_FIRST)
        case 11 | 12:
            weighted = "(a1 + 2 * a2 + a3 + 2 * a4 + 4 * $x + 2 * a5 + a6 + 2 * a7 + a8)"
            return _result(f"{weighted} / 16" if plane.is_float else f"floor(({weighted} + 8) / 16)")
        case 13 | 14 | 15 | 16:
            return _interpolate_field(mode, plane)
        case 17:
            return _result(_clamp("$x", _between_lines()))
        case 18:
            return _best([_reach("$x", line) for line in _LINES], clamped)
        case 19:
            return _result(mean(_NEIGHBOURS, plane))
        case 20:
            return _result("(a1 + a2 + a3 + a4 + $x + a5 + a6 + a7 + a8) / 9")
        case 21 | 22:
            ups = [mean(line, plane) for line in _LINES]
            downs = [f"floor(({a} + {b}) / 2)" for a, b in _LINES] if mode == 21 and not plane.is_float else ups
            return _result(_clamp("$x", (fold("min", downs), fold("max", ups))))
        case 23 | 24:
            return _trim_overshoot(mode, lines)
    raise UnmatchedError(f"its mode {mode} is not translated")


def _repair(mode: int, plane: Plane) -> str:
    lines = [_span(*line, "$y") for line in _LINES]
    clamped = [_clamp("$x", bounds) for bounds in lines]
    match mode:
        case 1 | 2 | 3 | 4:
            return _result(_clamp("$x", _ranks(mode, [*_NEIGHBOURS[:4], "$y", *_NEIGHBOURS[4:]])))
        case 5 | 6 | 7 | 8 | 9:
            return _best([_line_cost(mode, "$x", bounds, plane) for bounds in lines], clamped)
        case 10:
            candidates = [*_NEAREST_FIRST[:-1], "$y", _NEAREST_FIRST[-1]]
            return _best([f"abs($x - {each})" for each in candidates], candidates)
        case 11 | 12 | 13 | 14 | 17:
            low, high = _between_lines() if mode == 17 else _ranks(mode - 10, _NEIGHBOURS)
            return _result(_clamp("$x", (f"min({low}, $y)", f"max({high}, $y)")))
        case 15 | 16:
            return _best([_line_cost(mode - 10, "$y", _span(*line), plane) for line in _LINES], clamped)
        case 18:
            return _best([_reach("$y", line) for line in _LINES], clamped)
        case 19 | 20 | 21:
            return _stay_near("$x", "$y", mode - 19, plane)
        case 22 | 23 | 24:
            return _stay_near("$y", "$x", mode - 22, plane)
    raise UnmatchedError(f"its mode {mode} is not translated")


def _result(value: str) -> str:
    return f"RESULT = {value}"


def _clamp(value: str, bounds: Bounds) -> str:
    return f"clamp({value}, {bounds[0]}, {bounds[1]})"


def _in_range(value: str, plane: Plane) -> str:
    low, high = plane.bounds()
    return _clamp(value, (number(low), number(high)))


def _span(*values: str) -> Bounds:
    return fold("min", values), fold("max", values)


def _ranks(rank: int, values: Sequence[str]) -> Bounds:
    """The values that lie `rank` places from each end."""
    return _span(*values) if rank == 1 else (nth(rank, values), nth(len(values) + 1 - rank, values))


def _between_lines() -> Bounds:
    lows, highs = zip(*(_span(*line) for line in _LINES), strict=True)
    return _span(fold("max", lows), fold("min", highs))


def _reach(centre: str, line: Iterable[str]) -> str:
    return fold("max", (f"abs({centre} - {end})" for end in line))


def _line_cost(mode: int, value: str, bounds: Bounds, plane: Plane) -> str:
    """Modes 5 to 9 weigh how far a line would move the value against how far its own ends lie apart."""
    change, spread = f"abs({value} - {_clamp(value, bounds)})", f"({bounds[1]} - {bounds[0]})"
    costs = change, f"2 * {change} + {spread}", f"{change} + {spread}", f"{change} + 2 * {spread}", spread
    if mode not in (6, 8):
        return costs[mode - 5]
    # These saturate at what the sample's type holds, whatever the depth.
    return (
        f"min({costs[mode - 5]}, {number(plane.bounds()[1] if plane.is_float else 255 if plane.bits == 8 else 65535)})"
    )


def _best(costs: Sequence[str], values: Sequence[str]) -> str:
    """The first of the values with the least cost."""
    lines = [f"cost{index} = {cost}" for index, cost in enumerate(costs)]
    lines.append(f"least = {fold('min', (f'cost{index}' for index in range(len(costs))))}")
    choices = [f"cost{index} == least ? {value} : " for index, value in enumerate(values[:-1])]
    return "\n".join([*lines, _result("".join(choices) + values[-1])])


def _interpolate_field(mode: int, plane: Plane) -> str:
    """Rebuilds the even or the odd rows from those between them, and always the first and the last."""
    crossing = _LINES[1:]
    if mode <= 14:
        values = [mean(line, plane) for line in crossing]
    else:
        smooth = mean(["a1", "a2", "a2", "a3", "a6", "a7", "a7", "a8"], plane)
        values = [_clamp(smooth, _span(*line)) for line in crossing]
    rebuilt = _best([f"abs({a} - {b})" for a, b in crossing], values)
    return f"{rebuilt}\nRESULT = $Y % 2 == {1 - mode % 2} || $Y == 0 || $Y == {plane.height - 1} ? RESULT : $x"


def _trim_overshoot(mode: int, lines: Sequence[Bounds]) -> str:
    def trim(excess: str, spread: str) -> str:
        return f"min({excess}, {spread})" if mode == 23 else f"min({excess}, {spread} - {excess})"

    above = fold("max", [*(trim(f"($x - {high})", f"({high} - {low})") for low, high in lines), "0"])
    below = fold("max", [*(trim(f"({low} - $x)", f"({high} - {low})") for low, high in lines), "0"])
    return _result(f"$x - {above} + {below}")


def _stay_near(value: str, centre: str, variant: int, plane: Plane) -> str:
    """Keeps `value` as near to `centre` as its nearest neighbour, its second nearest, or its nearest line is."""
    if variant == 2 and plane.is_float:
        raise UnmatchedError("the original bounds floats in a way of its own in this mode")
    if variant == 2:
        distance = fold("min", (_reach(centre, line) for line in _LINES))
    else:
        distance = nth(variant + 1, [f"abs({centre} - {each})" for each in _NEIGHBOURS])
    bounds = _in_range(f"{centre} - distance", plane), _in_range(f"{centre} + distance", plane)
    return f"distance = {distance}\n{_result(_clamp(value, bounds))}"
