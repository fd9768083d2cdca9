"""Lookup tables. The original is applied to every value that a sample can have, and we read from its result."""

from collections.abc import Sequence
from typing import Any

import vapoursynth as vs
from vapoursynth import core

from .._arguments import Arguments, UnmatchedError
from .._hook import call_by_name, call_original
from .program import expr
from .table import Kind, translates


@translates("std.Lut", kind=Kind.DELEGATE, checks_arguments=True)
def lut(clip: vs.VideoNode, **arguments: Any) -> vs.VideoNode:
    return look_up([clip], "std.Lut", ["clip"], arguments)


@translates("std.Lut2", kind=Kind.DELEGATE, checks_arguments=True)
def lut2(clipa: vs.VideoNode, clipb: vs.VideoNode, **arguments: Any) -> vs.VideoNode:
    def layout(clip: vs.VideoNode) -> tuple[int, ...]:
        return clip.width, clip.height, clip.format.subsampling_w, clip.format.subsampling_h

    if layout(clipa) != layout(clipb):
        raise UnmatchedError("its clips differ in size")
    return look_up([clipa, clipb], "std.Lut2", ["clipa", "clipb"], arguments)


def look_up(clips: Sequence[vs.VideoNode], function: str, names: Sequence[str], arguments: Arguments) -> vs.VideoNode:
    """`function` maps the samples of one or two `clips`, which it calls `names`, and takes these other arguments."""
    formats = [clip.format for clip in clips]
    bits = [format.bits_per_sample for format in formats]
    if any(format.sample_type == vs.FLOAT for format in formats) or max(bits) > 16 or sum(bits) > 20:
        raise UnmatchedError("no table can hold its samples")
    width, height = 1 << bits[0], 1 << sum(bits[1:])

    def ramp(format: vs.VideoFormat, coordinate: str) -> vs.VideoNode:
        return call_original(
            core.mlirexpr.Expr, core.std.BlankClip(None, width, height, _whole(format).id, 1), coordinate
        )

    table = call_by_name(function, arguments | dict(zip(names, map(ramp, formats, "XY"), strict=True)))
    planes = arguments.get("planes")
    if planes and len(planes) < formats[0].num_planes and table.format.id != _whole(formats[0]).id:
        raise UnmatchedError("it passes a plane on in another format")
    # Its one frame serves every frame of the result.
    core.std.SetVideoCache(table, mode=1, fixedsize=1, maxsize=1)
    program = "RESULT = dyn($y, $x, 0)" if len(clips) == 1 else "RESULT = dyn($z, $x, $y)"
    return expr([*clips, table], lambda _: program, planes, format=table.format.id)


def _whole(format: vs.VideoFormat) -> vs.VideoFormat:
    return format.replace(subsampling_w=0, subsampling_h=0)
