"""Which clips have their frames on the GPU.

The core downloads a resident clip for a function that cannot take one, and the script then holds an ordinary clip. A
translation must give an ordinary clip too. But it computes on the GPU, and later calls can go on from there.
"""

from typing import Any
from weakref import WeakSet

import vapoursynth as vs

_results: WeakSet[vs.VideoNode] = WeakSet()


def takes_resident_clips(function: vs.Function) -> bool:
    return any(mark in ("all", "gpu") for entry in function.signature.split(";") for mark in entry.split(":")[2:])


def is_resident(clip: vs.VideoNode) -> bool:
    return bool(getattr(clip, "gpu_resident", False))


def has_frames_on_gpu(clip: vs.VideoNode) -> bool:
    return is_resident(clip) or clip in _results


def record_result(clip: vs.VideoNode) -> None:
    """Note that a translation has computed `clip` on the GPU."""
    _results.add(clip)


def before_download(clip: vs.VideoNode) -> vs.VideoNode | None:
    return clip.dependencies[0] if clip.node_name == "GPUDownload" else None


def instead_of_upload(positional: tuple[Any, ...], named: dict[str, Any]) -> vs.VideoNode | None:
    """The resident clip that a call of `std.GPUUpload` would only copy."""
    match positional, named:
        case ((vs.VideoNode() as clip,), {**others}) | ((), {"clip": vs.VideoNode() as clip, **others}):
            return before_download(clip) if not others and clip in _results else None
    return None
