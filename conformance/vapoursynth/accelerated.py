"""Making a call as it is and after `accelerate()`, on clips that try to tell the two apart."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
import vapoursynth as vs
from vapoursynth import core

import mlirexpr
from benchmark.pictures import clip_of
from mlirexpr import _history
from mlirexpr._accelerate import session
from support import planes


@contextmanager
def accelerated(**options: bool) -> Iterator[None]:
    mlirexpr.accelerate(**options)
    try:
        yield
    finally:
        session.stop()


def left_because(clip: vs.VideoNode) -> str | None:
    """None if the last call was taken over."""
    step = _history.step_of(clip)
    assert step, "the call was not seen"
    return step.left_because


def harsh(random: np.random.Generator, format: int, width: int, height: int, length: int = 1) -> vs.VideoNode:
    """Noise with patches of extreme, faint and equal samples, and of floats out of range. Each frame has a mark."""
    kind = core.get_video_format(format)

    def plane(index: int) -> np.ndarray:
        shape = (height >> kind.subsampling_h, width >> kind.subsampling_w) if index else (height, width)
        noise = random.random(shape)
        styles = [noise, noise.round(), 0.5 + noise / 16, (noise * 4).round() / 4, noise / 64, np.ones(shape)]

        def patches_of(count: int) -> np.ndarray:
            choices = random.integers(count, size=(shape[0] // 5 + 1, shape[1] // 7 + 1))
            return choices.repeat(5, 0).repeat(7, 1)[: shape[0], : shape[1]]

        values = np.choose(patches_of(len(styles)), styles)
        if kind.sample_type == vs.INTEGER:
            return np.rint(values * (2**kind.bits_per_sample - 1))
        return np.where(patches_of(2) == 0, values * 1.5 - 0.25, values) - (
            0.5 if index and kind.color_family == vs.YUV else 0
        )

    clip = clip_of([[plane(index) for index in range(kind.num_planes)] for _ in range(length)], kind)
    return core.std.Splice([clip[n].std.SetFrameProps(Mark=int(random.integers(1 << 30))) for n in range(length)])


def outcome(call: Callable[[], vs.VideoNode]) -> tuple[vs.VideoNode | None, list | str]:
    """The clip, and the properties and planes of each frame or else the error."""
    clip = None
    try:
        clip = call()
        about = {"format": clip.format.name, "fps": clip.fps}
        return clip, [(about | dict(clip.get_frame(n).props), planes(clip, n)) for n in range(clip.num_frames)]
    except (vs.Error, TypeError, ValueError, OverflowError) as error:
        return clip, f"{type(error).__name__}: {error}"


def assert_alike(ours: list | str, theirs: list | str, *, steps: int = 0, relative=1e-5, absolute=1e-6) -> None:
    if isinstance(ours, str) or isinstance(theirs, str):
        assert ours == theirs
        return
    for (our_properties, our_planes), (their_properties, their_planes) in zip(ours, theirs, strict=True):
        assert our_properties == their_properties
        for index, (actual, expected) in enumerate(zip(our_planes, their_planes, strict=True)):
            assert (actual.dtype, actual.shape) == (expected.dtype, expected.shape)
            rtol, atol = (relative, absolute) if actual.dtype.kind == "f" else (0, steps)
            np.testing.assert_allclose(actual.astype(float), expected.astype(float), rtol, atol, err_msg=f"{index=}")
