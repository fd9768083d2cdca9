"""Changes of depth without dither."""

import vapoursynth as vs
from vapoursynth import core

from .._arguments import UnmatchedError
from .program import Plane, expr, is_full_range, number, planes_of
from .table import Translated, register, translates


def resize(
    clip: vs.VideoNode,
    format: int | None = None,
    range: int | None = None,
    range_in: int | None = None,
    dither_type: str = "none",
    **others: object,
) -> Translated:
    source, target = clip.format, clip.format if format is None else core.get_video_format(format)
    if others or source.replace(sample_type=target.sample_type, bits_per_sample=target.bits_per_sample).id != target.id:
        raise UnmatchedError("only its changes of depth and range are translated")
    if dither_type != "none":
        raise UnmatchedError("it dithers")

    def program(plane: Plane) -> str:
        full, limited = (_converted(plane, target, was, was if range is None else bool(range)) for was in (True, False))
        default = source.color_family == vs.RGB if range_in is None else bool(range_in)
        return f"RESULT = {is_full_range(default)} ? {full} : {limited}"

    return Translated(expr([clip], program, format=target.id), needs_original_properties=True, only_in_chains=True)


for _namespace in "resize", "resize2":
    for _kernel in "Point", "Bilinear", "Bicubic", "Lanczos", "Spline16", "Spline36", "Spline64":
        register(f"{_namespace}.{_kernel}", resize)


@translates("vszip.Dither", only_in_chains=True)
def dither(
    clip: vs.VideoNode,
    bitdepth: int,
    dither_type: int | None = None,
    sample_type: int | None = None,
    fulls: int | None = None,
    fulld: int | None = None,
) -> Translated:
    source, is_float = planes_of(clip)[0], bitdepth == 32 if sample_type is None else bool(sample_type)
    target = clip.format.replace(sample_type=vs.FLOAT if is_float else vs.INTEGER, bits_per_sample=bitdepth)
    was_full = clip.format.color_family == vs.RGB if fulls is None else bool(fulls)
    is_full = was_full if fulld is None else bool(fulld)
    is_shift = not (source.is_float or is_float or was_full or is_full)
    if not (is_float or (is_shift and bitdepth >= source.bits) or dither_type == 0):
        raise UnmatchedError("it dithers")

    def program(plane: Plane) -> str:
        if is_shift and bitdepth < plane.bits:
            step = 1 << plane.bits - bitdepth
            return f"RESULT = floor(($x + {step // 2}) / {step})"
        return f"RESULT = {_converted(plane, target, was_full, is_full)}"

    return Translated(expr([clip], program, format=target.id), needs_original_properties=True)


def _converted(plane: Plane, target: vs.VideoFormat, was_full: bool, is_full: bool) -> str:
    is_float = target.sample_type == vs.FLOAT
    if target.bits_per_sample > 16 and not is_float or target.bits_per_sample == 16 and is_float:
        raise UnmatchedError("only integers of up to 16 bits and float32 are translated")
    old_zero, old_span = _levels(plane.bits, plane.is_float, plane.is_chroma, was_full)
    zero, span = _levels(target.bits_per_sample, is_float, plane.is_chroma, is_full)
    gain, offset = span / old_span, zero - old_zero * span / old_span
    if gain.is_integer() and offset.is_integer() and not plane.is_float:
        return f"$x * {number(gain)} + {number(offset)}"
    return f"fma($x, {number(gain)}, {number(offset)})"


def _levels(bits: int, is_float: bool, is_chroma: bool, is_full: bool) -> tuple[int, int]:
    """The sample that stands for 0, and the distance from it to the one that stands for 1."""
    if is_float:
        return 0, 1
    zero = 128 if is_chroma else 0 if is_full else 16
    return zero << bits - 8, (1 << bits) - 1 if is_full else (224 if is_chroma else 219) << bits - 8
