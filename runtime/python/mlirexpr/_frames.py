"""Frames and clips from bytes."""

import ctypes
from collections.abc import Sequence

import vapoursynth as vs
from vapoursynth import core


def frame_of(planes: Sequence[bytes], format: vs.VideoFormat, width: int, height: int) -> vs.VideoFrame:
    """Each plane holds its rows with nothing between them."""
    frame = core.create_video_frame(format, width, height)
    for index, plane in enumerate(planes):
        rows = height >> format.subsampling_h if index else height
        row_bytes, stride, address = len(plane) // rows, frame.get_stride(index), frame.get_write_ptr(index).value
        if row_bytes == stride:
            rows, row_bytes = 1, len(plane)
        for row in range(rows):
            ctypes.memmove(address + row * stride, plane[row * row_bytes : (row + 1) * row_bytes], row_bytes)
    return frame


def planes_of(frame: vs.VideoFrame) -> list[bytes]:
    return [frame[index].tobytes() for index in range(frame.format.num_planes)]


def whole_samples(format: vs.VideoFormat) -> vs.VideoFormat:
    """A format in which no bits of a sample are spare. Some filters store more than their format's maximum."""
    return format.replace(bits_per_sample=8 * format.bytes_per_sample)


def clip_of(frames: Sequence[vs.VideoFrame]) -> vs.VideoNode:
    first = frames[0]
    blank = core.std.BlankClip(None, first.width, first.height, first.format.id, len(frames), keep=True)
    return blank.std.ModifyFrame(blank, lambda n, f: frames[n])
