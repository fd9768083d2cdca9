"""The clips that probes run on. Each band of rows brings out another way in which two filters can differ."""

import struct
from collections.abc import Sequence
from functools import lru_cache
from random import Random
from typing import NamedTuple

import vapoursynth as vs

from .._frames import clip_of, frame_of
from .._translations import Doubt

# Some filters follow these. Newer cores call the range `_Range`, and count the other way.
_FULL, _LIMITED = ({"_Range": 1}, {"_Range": 0}) if hasattr(vs, "Range") else ({"_ColorRange": 0}, {"_ColorRange": 1})
_PROPERTIES: tuple[dict[str, int], ...] = (
    {},
    {**_FULL, "_ChromaLocation": 1},
    {**_LIMITED, "_ChromaLocation": 2, "_SceneChangePrev": 1},
)


class _Samples(NamedTuple):
    """How a plane holds its values."""

    code: str
    low: float
    high: float

    def pack(self, values: Sequence[float]) -> bytes:
        return struct.pack(f"{len(values)}{self.code}", *(values if self.code in "ef" else map(round, values)))


def picture(format: vs.VideoFormat, width: int, height: int, seed: int, doubt: Doubt | None) -> vs.VideoNode:
    random, frames = Random(seed), []
    for n, properties in enumerate(_PROPERTIES):
        planes = []
        for plane in range(format.num_planes):
            count = width * height >> (format.subsampling_w + format.subsampling_h if plane else 0)
            planes.append(_plane(_samples(format, plane), count, doubt.samples if doubt else (), random))
        frame = frame_of(planes, format, width, height)
        frame.props.update(properties)
        for name in doubt.properties if doubt else ():
            frame.props[name] = (0, 1, random.random())[n]
        frames.append(frame)
    return clip_of(frames)


def _samples(format: vs.VideoFormat, plane: int) -> _Samples:
    if format.sample_type == vs.INTEGER:
        return _Samples("BH"[format.bytes_per_sample - 1], 0, 2**format.bits_per_sample - 1)
    low = -0.5 if plane and format.color_family == vs.YUV else 0
    return _Samples("e" if format.bits_per_sample == 16 else "f", low, low + 1)


def _plane(samples: _Samples, count: int, notable: tuple[float, ...], random: Random) -> bytes:
    size = struct.calcsize(samples.code)
    band = count // 8 * size

    def part_of(pool: bytes, start: int) -> bytes:
        return (pool * (band // len(pool) + 2))[start * size % len(pool) :][:band]

    noise, faint, ties, extremes = (
        _noise(samples, 1),
        _noise(samples, 0.1),
        _noise(samples, 0.01),
        _extremes(samples, ()),
    )
    pools = noise, _noise(samples, 0.4), faint, ties, extremes, _extremes(samples, notable)
    bands = [part_of(pool, random.getrandbits(16)) for pool in pools]
    flat, the_same_in_every_clip = part_of(bands[-1][:size], 0), part_of(noise, 0)
    return b"".join([*bands[:4], flat, the_same_in_every_clip, *bands[4:]])


@lru_cache(maxsize=64)
def _noise(samples: _Samples, contrast: float) -> bytes:
    random, span = Random(0), samples.high - samples.low
    return samples.pack([samples.low + span * (0.5 + contrast * (random.random() - 0.5)) for _ in range(2039)])


@lru_cache(maxsize=64)
def _extremes(samples: _Samples, notable: tuple[float, ...]) -> bytes:
    low, high = samples.low, samples.high
    if samples.code in "ef":
        values = [low - 0.25, low, low + 0.5, high, high + 0.25, *(value for value in notable if abs(value) <= 1)]
    else:
        near = (round(value) + step for value in (0, high / 2, high, *notable) for step in (-1, 0, 1))
        values = [value for value in near if low <= value <= high]
    return samples.pack(Random(0).choices(values, k=509))
