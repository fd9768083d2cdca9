"""The other Expr filters. Their programs run as they are written, in the mode that follows that plugin."""

import math
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import vapoursynth as vs
from vapoursynth import core

from .._arguments import UnmatchedError
from .agreement import Language, Value, literal, read
from .program import Plane, expr_filter, planes_of
from .table import Doubt, Kind, Translated, translates


def _operators(*by_operand_count: str) -> dict[str, int]:
    return {name: count for count, names in enumerate(by_operand_count, 1) for name in names.split()}


# A leading zero makes a number octal for some.
_DECIMAL = r"-?(0|[1-9][0-9]*)(\.[0-9]*)?([eE][-+]?[0-9]+)?"
_FRACTION = r"-?\.[0-9]+"
_CORE = _operators("abs sqrt exp log sin cos not", "+ - * / min max pow < > = <= >= and or xor", "?")
_EXTENDED = _CORE | _operators("floor trunc round bitnot", "% bitand bitor bitxor", "clip clamp")

_STD = Language(_CORE, re.compile(f"{_DECIMAL}|{_FRACTION}"), is_extended=False, cancels_divisors=True)
_AKARIN = Language(_EXTENDED | {"**": 2}, re.compile(f"{_DECIMAL}|{_FRACTION}|0x[0-9a-fA-F]+"), is_extended=True)
_CRANEXPR = Language(_EXTENDED | _operators("sgn tan", "atan2"), re.compile(_DECIMAL), True, rounds_to_even=True)
_LANGUAGES = {"std": _STD, "akarin": _AKARIN, "cranexpr": _CRANEXPR}

# Rounding errors in values up to these stay below one step, and below 1e-4 in float.
_LARGEST_FOR_INTEGERS, _LARGEST_FOR_FLOATS = 2**20, 64
# The probe's planes must be larger than any offset.
_FURTHEST = 24


class _Verdict(NamedTuple):
    is_exact: bool
    doubt: Doubt | None


@translates("std.Expr", kind=Kind.EXPRESSION, checks_arguments=True)
def std_expr(clips: Sequence[vs.VideoNode], expr: tuple[str, ...], format: int | None = None) -> Translated:
    if len(clips) > 26:
        raise UnmatchedError("it has more than 26 clips")
    verdict = _judge("std", clips, expr, format)
    return Translated(core.mlirexpr.Expr(clips, expr, format, compat="std"), *verdict)


@translates("akarin.Expr", kind=Kind.EXPRESSION, checks_arguments=True, compiles_slowly=True)
def akarin_expr(
    clips: Sequence[vs.VideoNode], expr: tuple[str, ...], format: int | None = None, opt: int = 0, boundary: int = 0
) -> Translated:
    verdict = _judge("akarin", clips, expr, format, opt, boundary)
    return Translated(expr_filter()(clips, expr, format, boundary, compat="akarin", opt=opt), *verdict)


@translates("cranexpr.Expr", kind=Kind.EXPRESSION, checks_arguments=True)
def cranexpr_expr(
    clips: Sequence[vs.VideoNode], expr: tuple[str, ...], format: int | None = None, boundary: int = 0
) -> Translated:
    verdict = _judge("cranexpr", clips, expr, format, boundary)
    return Translated(expr_filter()(clips, expr, format, boundary), *verdict)


@translates("llvmexpr.Expr", kind=Kind.EXPRESSION)
def llvmexpr_expr(
    clips: Sequence[vs.VideoNode],
    expr: tuple[str, ...],
    format: int | None = None,
    boundary: int = 0,
    opt_level: int = 5,
    approx_math: int = 2,
    infix: int = 0,
) -> Translated:
    """Its languages are ours, loops and all, so each program is probed."""
    _output_format(clips, expr, format)
    text = "\n".join(expr)
    if re.search(r"@\[\]|\^exit\^|\b(store|exit)\s*\(", text):
        raise UnmatchedError("its program writes other pixels or skips its own, which no probe can check safely")
    clip = core.mlirexpr.Expr(clips, expr, format, boundary, approx_math=approx_math, infix=infix, loop_limit=0)
    subject = expr, format, boundary, approx_math, infix, *(each.format.id for each in clips)
    return Translated(clip, False, Doubt(subject, properties=_properties(text)))


@translates("akarin.Select", kind=Kind.EXPRESSION)
def select(clip_src: Sequence[vs.VideoNode], prop_src: Sequence[vs.VideoNode], expr: tuple[str, ...]) -> Translated:
    return Translated(core.mlirexpr.Select(clip_src, prop_src, expr), doubt=_property_doubt(expr))


@translates("akarin.PropExpr", kind=Kind.EXPRESSION)
def prop_expr(clips: Sequence[vs.VideoNode], dict: Callable[[], Any]) -> Translated:
    entries = [
        (name, value)
        for name, values in dict().items()
        for value in (values if isinstance(values, list | tuple) else [values])
    ]
    if not all(isinstance(value, str) or (isinstance(value, int) and abs(value) < 2**24) for _, value in entries):
        raise UnmatchedError("the original rounds numbers to six decimals, and we would not")
    doubt = _property_doubt([f"{value}" for _, value in entries])
    return Translated(core.mlirexpr.PropExpr(clips, dict), doubt=doubt)


def _property_doubt(texts: Sequence[str]) -> Doubt:
    text = "\n".join(texts)
    if {"exp", "log", "pow", "**", "sin", "cos"}.intersection(text.split()) or re.search(r"\S\?", text):
        raise UnmatchedError("the last bits or the meaning of its result could differ")
    return Doubt(text, properties=_properties(text))


def _properties(text: str) -> tuple[str, ...]:
    return tuple(sorted(set(re.findall(r"\b(?:[a-z]|src[0-9]+)\.([A-Za-z_][A-Za-z0-9_]*)", text))))


def _output_format(clips: Sequence[vs.VideoNode], texts: Sequence[str], format: int | None) -> vs.VideoFormat:
    """Refuses what any of the originals would, or would give another meaning."""
    first = clips[0].format
    try:
        output = first if format is None else core.get_video_format(format)
    except OverflowError:
        raise UnmatchedError("its `format` is no format") from None
    for each in output, *(clip.format for clip in clips):
        if (each.num_planes, each.subsampling_w, each.subsampling_h) != _layout(first):
            raise UnmatchedError("its formats differ in their planes")
        if each.sample_type == vs.INTEGER and each.bits_per_sample > 16:
            raise UnmatchedError("it has integers of more than 16 bits")
    if any((clip.width, clip.height) != (clips[0].width, clips[0].height) for clip in clips):
        raise UnmatchedError("its clips differ in size")
    if output.color_family != first.color_family or len(texts) > first.num_planes:
        raise UnmatchedError("its `format` or its number of programs does not fit the first clip")
    if output.id != first.id and "" in texts:
        raise UnmatchedError("it leaves a plane undefined")
    return output


def _layout(format: vs.VideoFormat) -> tuple[int, int, int]:
    return format.num_planes, format.subsampling_w, format.subsampling_h


def _judge(
    plugin: str, clips: Sequence[vs.VideoNode], texts: tuple[str, ...], format: int | None, *options: int
) -> _Verdict:
    output = _output_format(clips, texts, format)
    peaks = tuple(_peak(clip.format) for clip in clips)
    all_planes = planes_of(clips[0])
    verdict = _read_all(plugin, texts, peaks, _peak(output), all_planes[0], all_planes[-1], clips[0].num_frames)
    if verdict.doubt is None:
        return verdict
    subject = texts, options, output.id, *(clip.format.id for clip in clips)
    return verdict._replace(doubt=verdict.doubt._replace(subject=subject))


def _peak(format: vs.VideoFormat) -> int | None:
    return (1 << format.bits_per_sample) - 1 if format.sample_type == vs.INTEGER else None


@lru_cache(maxsize=1024)
def _read_all(
    plugin: str,
    texts: tuple[str, ...],
    peaks: tuple[int | None, ...],
    output_peak: int | None,
    largest: Plane,
    smallest: Plane,
    length: int,
) -> _Verdict:
    clips = [Value(peak or 1, 1 if peak else 0, True) for peak in peaks]
    sizes = {"X": largest.width, "width": largest.width, "Y": largest.height, "height": largest.height, "N": length}
    coordinates = {name: Value(size, 1, True) for name, size in sizes.items()}
    coordinates["pi"] = literal(math.pi)._replace(grain=0)
    readings = [read(text, _LANGUAGES[plugin], clips, coordinates) for text in set(texts) if text]

    if any(reading.reach > min(_FURTHEST, smallest.width - 1, smallest.height - 1) for reading in readings):
        raise UnmatchedError("it reads further than the originals' edge rules agree")
    limit = _LARGEST_FOR_INTEGERS if output_peak else _LARGEST_FOR_FLOATS
    is_doubtful = any(each.is_doubtful or not (each.result.is_exact or each.result.size <= limit) for each in readings)
    # cranexpr limits a result to 16 bits, and not to its format's.
    if plugin == "cranexpr" and output_peak not in (None, 255, 65535):
        is_doubtful |= any(reading.result.size > (output_peak or 0) for reading in readings)
    if not is_doubtful:
        return _Verdict(all(peaks) and all(reading.result.is_exact for reading in readings), None)
    samples = sorted({value for reading in readings for value in reading.literals})
    properties = sorted({name for reading in readings for name in reading.properties})
    return _Verdict(False, Doubt(None, tuple(samples), tuple(properties)))
