"""Gives a filter of ours other planes or properties, without ending its chain."""

from collections.abc import Sequence

import vapoursynth as vs

from .. import _chains as chains
from .. import _history as history
from .._arguments import Arguments, with_clips
from .._hook import call_by_name, call_original


def assemble(
    clips: Sequence[vs.VideoNode], planes: Sequence[int], family: int, properties_of: vs.VideoNode
) -> vs.VideoNode:
    source = history.property_source(properties_of)
    clip = chains.assemble(clips, planes, family, source)
    history.record_chain_link(clip, properties_of=source)
    return clip


def with_properties_of(clip: vs.VideoNode, other: vs.VideoNode) -> vs.VideoNode:
    count = clip.format.num_planes
    return assemble([clip] * count, range(count), clip.format.color_family, other)


def properties_of_original(name: str, arguments: Arguments) -> vs.VideoNode:
    """The same call on tiny clips. It costs next to nothing, and has the original's properties and frame errors."""

    def miniature(clip: vs.VideoNode) -> vs.VideoNode:
        blank = call_original(clip.std.BlankClip, width=32, height=16, keep=True)
        return call_original(blank.std.CopyFrameProps, history.property_source(clip))

    return call_by_name(name, with_clips(arguments, miniature))
