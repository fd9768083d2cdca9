"""Picking planes and editing properties. These compute nothing, but would end a chain."""

from collections.abc import Sequence
from typing import Any

import vapoursynth as vs

from .._arguments import UnmatchedError, with_clips
from .._history import property_source
from .._hook import call_by_name
from .properties import assemble, with_properties_of
from .table import Kind, register, translates


@translates("std.ShufflePlanes", kind=Kind.DELEGATE, only_in_chains=True)
def shuffle_planes(
    clips: Sequence[vs.VideoNode], planes: Sequence[int], colorfamily: int, prop_src: vs.VideoNode | None = None
) -> vs.VideoNode:
    source = clips[0] if prop_src is None else prop_src
    if any(clip.num_frames != source.num_frames for clip in clips):
        raise UnmatchedError("its clips differ in length")
    count = 1 if colorfamily == vs.GRAY else 3
    if len(planes) != count:
        raise UnmatchedError("it does not name every plane")
    return assemble([clips[min(index, len(clips) - 1)] for index in range(count)], planes, colorfamily, source)


@translates("std.SplitPlanes", kind=Kind.DELEGATE, only_in_chains=True)
def split_planes(clip: vs.VideoNode) -> vs.VideoNode | list[vs.VideoNode]:
    parts = [assemble([clip], [index], vs.GRAY, clip) for index in range(clip.format.num_planes)]
    # VapourSynth does not wrap a single result in a list.
    return parts if len(parts) > 1 else parts[0]


def edit_properties(function: str, /, **arguments: Any) -> vs.VideoNode:
    """The original edits the clip that the properties come from, and the pixels stay in their chain."""
    sources = with_clips({name: arguments[name] for name in arguments.keys() & {"clip", "prop_src"}}, property_source)
    return with_properties_of(arguments["clip"], call_by_name(function, arguments | sources))


for _name in "SetFrameProp", "SetFrameProps", "RemoveFrameProps", "CopyFrameProps", "SetFieldBased":
    register(f"std.{_name}", edit_properties, f"std.{_name}", kind=Kind.DELEGATE, only_in_chains=True)
