"""Clips made from a photograph with a little noise, and their samples as arrays."""

from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import vapoursynth as vs
from numpy.typing import NDArray
from PIL import Image
from vapoursynth import core

type Plane = NDArray[Any]


class Size(NamedTuple):
    width: int
    height: int


FULL_HD = Size(1920, 1080)
LENGTH = 10_000


def sample_picture() -> Image.Image:
    """Rachel Michetti's coffee cup (CC0), which comes with scikit-image."""
    package = find_spec("skimage")
    assert package and package.origin, "scikit-image is not installed"
    return Image.open(Path(package.origin).parent / "data" / "coffee.png").convert("RGB")


def clip_of(frames: list[list[Plane]], format: vs.VideoFormat) -> vs.VideoNode:
    """A clip with these planes in each frame. Asking for a frame copies nothing."""
    height, width = frames[0][0].shape
    blank = core.std.BlankClip(width=width, height=height, format=format.id, length=len(frames))
    made = [blank.get_frame(0).copy() for _ in frames]
    for frame, samples in zip(made, frames, strict=True):
        for index, plane in enumerate(samples):
            np.asarray(frame[index])[:] = plane
    clip = blank.std.ModifyFrame(blank, lambda n, f: made[n])
    core.std.SetVideoCache(clip, mode=1, fixedsize=1, maxsize=len(frames))
    return clip


@lru_cache(maxsize=32)
def photograph(format_name: str, size: Size = FULL_HD, seed: int = 0) -> vs.VideoNode:
    """Two noisy versions of the photograph in turn. Each seed moves it a little, like the next frame of a film."""
    format = core.get_video_format(vs.PresetVideoFormat[format_name])
    mode = "RGB" if format.color_family == vs.RGB else "YCbCr"
    channels = sample_picture().convert(mode).split()
    noise = np.random.default_rng(seed)

    def plane(index: int) -> Plane:
        shape = (size.width >> format.subsampling_w, size.height >> format.subsampling_h) if index else size
        values: Plane = np.asarray(channels[index].convert("F").resize(shape, Image.Resampling.BICUBIC)) / np.float32(
            255
        )
        values = np.roll(values, (seed, 2 * seed), (0, 1)) + noise.standard_normal(values.shape, np.float32) / 128
        values = values.clip(0, 1)
        if format.sample_type == vs.INTEGER:
            values = np.rint(values * (2**format.bits_per_sample - 1.0))
        elif index and format.color_family == vs.YUV:
            values -= 0.5
        return values

    frames = [[plane(index) for index in range(format.num_planes)] for _ in range(2)]
    return clip_of(frames, format) * (LENGTH // 2)


def planes(clip: vs.VideoNode, n: int = 0) -> list[Plane]:
    with clip.get_frame(n) as frame:
        return [np.array(frame[index]) for index in range(frame.format.num_planes)]


def same_bits(a: Plane, b: Plane) -> bool:
    """Whether two planes are identical, apart from the sign and payload of a NaN."""
    if a.dtype != b.dtype or a.shape != b.shape:
        return False
    bits = f"u{a.itemsize}"
    return bool(np.all((a.view(bits) == b.view(bits)) | (np.isnan(a) & np.isnan(b))))


def share_beyond_gpu_tolerance(cpu: Plane, gpu: Plane) -> float:
    step = 3e-5 if cpu.dtype.kind == "f" else 1
    close = np.isclose(gpu.astype(np.float64), cpu.astype(np.float64), rtol=3e-4, atol=step, equal_nan=True)
    return 1 - float(close.mean())
