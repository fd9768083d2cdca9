"""What the translations write their programs with."""

import math
import struct
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from functools import reduce
from typing import Any, Literal

import vapoursynth as vs
from vapoursynth import core

from .._arguments import UnmatchedError

type Planes = Sequence[int] | None
"""The planes to process. None is all of them."""

type Edge = Literal["c", "m", "r"]

EXACT = 2**24
"""Every whole number up to this is a float32."""

translating: ContextVar[str] = ContextVar("translating")
"""The function that is being translated. Its name heads each program, for those who read `explain`."""

on_gpu: ContextVar[bool] = ContextVar("on_gpu", default=False)
"""Whether the clips of the call that is being translated are on the GPU."""


def expr_filter() -> Any:
    """`VkExpr` reads resident clips in place. Its result is an ordinary clip, as the original's would be."""
    return core.mlirexpr.VkExpr if on_gpu.get() else core.mlirexpr.Expr


@dataclass(slots=True, unsafe_hash=True)
class Plane:
    index: int
    bits: int
    is_float: bool
    is_chroma: bool
    width: int
    height: int

    @property
    def peak(self) -> int:
        return 1 if self.is_float else (1 << self.bits) - 1

    @property
    def half(self) -> int:
        """What stands for no difference, and for no colour."""
        return 0 if self.is_float else 1 << (self.bits - 1)

    def bounds(self, *, is_mask: bool = False) -> tuple[float, float]:
        return (-0.5, 0.5) if self.is_float and self.is_chroma and not is_mask else (0, self.peak)

    def pick[T](self, values: Sequence[T] | None, default: T) -> T:
        """This plane's element of an argument. The last one serves the remaining planes."""
        return values[min(self.index, len(values) - 1)] if values else default

    def sample(self, value: float) -> float:
        """An argument as the core's filters round it."""
        return value if self.is_float else math.floor(value + 0.5)

    def require_room(self, radius: int) -> None:
        """The originals go their own ways when a neighbourhood crosses a whole plane."""
        if min(self.width, self.height) <= radius:
            raise UnmatchedError("a plane is smaller than the neighbourhood")

    def require_small_gain(self, gain: float) -> None:
        """The originals add in other orders. In float that shows once large terms cancel."""
        if self.is_float and abs(gain) > 12:
            raise UnmatchedError("with weights this large, float results could differ by more than 1e-6")


def planes_of(clip: vs.VideoNode) -> list[Plane]:
    format, width, height = clip.format, clip.width, clip.height
    bits, is_float, is_yuv = format.bits_per_sample, format.sample_type == vs.FLOAT, format.color_family == vs.YUV
    others = width >> format.subsampling_w, height >> format.subsampling_h
    first = Plane(0, bits, is_float, False, width, height)
    return [first, *(Plane(index, bits, is_float, is_yuv, *others) for index in range(1, format.num_planes))]


def expr(
    clips: Sequence[vs.VideoNode],
    program: Callable[[Plane], str],
    planes: Planes = None,
    *,
    format: int | None = None,
    in_int32: bool = False,
) -> vs.VideoNode:
    """Run an infix program on the chosen planes, and pass on the others. So does an empty program.

    With `in_int32`, sums and products of integer samples are exact beyond 2^24, and wrap.
    """
    texts = [program(plane) if planes is None or plane.index in planes else "" for plane in planes_of(clips[0])]
    titled = [text and f"# {translating.get()}\n{text}" for text in texts]
    return expr_filter()(clips, titled, format, infix=1, opt=in_int32)


def float32(value: float) -> float:
    try:
        rounded: float = struct.unpack("f", struct.pack("f", value))[0]
    except OverflowError:
        rounded = math.inf
    if not math.isfinite(rounded):
        raise UnmatchedError("an argument is not a finite float32")
    return rounded


def nearest(value: float) -> int:
    """Halves go away from zero."""
    return int(float32(value) + math.copysign(0.5, value))


def number(value: float) -> str:
    """The literal for the nearest float32. It is the only way that a script's argument enters a program."""
    rounded = float32(value)
    text = str(int(rounded)) if rounded.is_integer() and abs(rounded) < 2**31 else repr(rounded)
    return f"({text})" if rounded < 0 else text


def tap(dx: int, dy: int, edge: Edge, clip: str = "$x") -> str:
    return f"{clip}[{dx}, {dy}]:{edge}" if dx or dy else clip


def square(radius: int, edge: Edge, clip: str = "$x") -> list[str]:
    """The samples of a square around the pixel, row by row."""
    steps = range(-radius, radius + 1)
    return [tap(dx, dy, edge, clip) for dy in steps for dx in steps]


def ring(edge: Edge, clip: str = "$x") -> list[str]:
    """The eight neighbours, row by row."""
    return [sample for sample in square(1, edge, clip) if sample != clip]


def line(radius: int, direction: str, edge: Edge) -> list[str]:
    """The samples of a row for "h", and of a column for "v"."""
    steps = range(-radius, radius + 1)
    return [tap(step, 0, edge) if direction == "h" else tap(0, step, edge) for step in steps]


def fold(function: str, values: Iterable[str]) -> str:
    return reduce(lambda left, right: f"{function}({left}, {right})", values)


def nth(rank: int, values: Iterable[str]) -> str:
    return f"nth_{rank}({', '.join(values)})"


def total(values: Iterable[str]) -> str:
    return f"({' + '.join(values)})"


def weighted_sum(weights: Iterable[float], values: Iterable[str]) -> str:
    terms = [
        (" - " if weight < 0 else " + ") + (value if abs(weight) == 1 else f"{number(abs(weight))} * {value}")
        for weight, value in zip(weights, values, strict=True)
        if weight
    ]
    return f"({''.join(terms).removeprefix(' + ').strip() or 0})"


def mean(values: Sequence[str], plane: Plane) -> str:
    """In integers, halves go up."""
    count = len(values)
    return f"({total(values)} / {count})" if plane.is_float else f"floor(({total(values)} + {count // 2}) / {count})"


def is_full_range(default: bool) -> str:
    """Whether clip 0's frame says that it has the full range, by the properties that this core knows."""
    older = f"(is_prop_exist($x, _ColorRange) ? $x._ColorRange == 0 : {int(default)})"
    return f"(is_prop_exist($x, _Range) ? $x._Range == 1 : {older})" if hasattr(vs, "Range") else older
