"""What the package needs of the plugin's chains."""

from collections.abc import Sequence
from typing import Any

import vapoursynth as vs

from ._stand_in import offer

_NAMESPACE = "mlirexpr_chains"


def _plugin() -> Any:
    if not hasattr(vs.core, _NAMESPACE):
        offer("chains", namespace=_NAMESPACE)
    return getattr(vs.core, _NAMESPACE)


def assemble(
    clips: Sequence[vs.VideoNode], planes: Sequence[int], family: vs.ColorFamily, prop_src: vs.VideoNode
) -> vs.VideoNode:
    """Pick planes as `std.ShufflePlanes` does, with just the properties of `prop_src`, and end no chain.

    The last clip serves the remaining planes. Raises `vs.Error` if the planes do not make a clip.
    """
    count = 1 if family == vs.GRAY else 3
    clips = [clips[min(index, len(clips) - 1)] for index in range(count)]
    planes = planes[:count]

    def size(index: int) -> tuple[int, int]:
        clip, is_chroma = clips[index], planes[index] > 0
        return clip.width >> (clip.format.subsampling_w * is_chroma), clip.height >> (
            clip.format.subsampling_h * is_chroma
        )

    if len(planes) < count or not all(clip.format and clip.width for clip in clips):
        raise vs.Error("Assemble: each plane needs a clip of constant format that has it")
    halvings = [max((whole // part).bit_length() - 1, 0) for whole, part in zip(size(0), size(count - 1), strict=True)]
    first = clips[0].format
    format = vs.core.query_video_format(family, first.sample_type, first.bits_per_sample, *halvings)
    return _plugin().Assemble(clips, planes, format.id, prop_src)


def describe(clip: vs.VideoNode) -> str | None:
    """The chains behind a clip, and why they were cut. None if none of its filters is ours."""
    clips: dict[int, vs.VideoNode] = {}
    ours, read_outside = [], set()
    pending = [(clip, True)]
    while pending:
        clip, is_read_outside = pending.pop()
        identity = _plugin().Identify(clip)
        address, is_ours = identity["address"], identity["is_ours"]
        if is_read_outside:
            read_outside.add(address)
        if address not in clips:
            clips[address] = clip
            ours += [address] if is_ours else []
            pending += [(source, not is_ours) for source in clip.dependencies if isinstance(source, vs.VideoNode)]
    if not ours:
        return None
    return str(_plugin().Explain([clips[each] for each in ours], [each in read_outside for each in ours]))


def transfers() -> tuple[int, int]:
    """The bytes that `VkExpr` has uploaded and downloaded so far, in the whole process."""
    counts = _plugin().CountTransfers()
    return counts["uploaded"], counts["downloaded"]
