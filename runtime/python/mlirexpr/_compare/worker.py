"""The process in which `mlirexpr compare` runs one version of a script. It answers in pickles on standard output."""

import os
import pickle
import runpy
import sys
import time
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import vapoursynth as vs
from vapoursynth import core

import mlirexpr

from .._frames import planes_of

# Until VapourSynth's caches have filled and LLVM has compiled, frames are slower than in an encode.
_WARM_UP = 30


class ScriptError(Exception):
    pass


class Timing(NamedTuple):
    seconds_to_first_frame: float
    frames_per_second: float
    frames: int
    explanation: str


class Frame(NamedTuple):
    format: int
    width: int
    height: int
    planes: list[bytes]
    properties: dict[str, Any]


def serve(script: str, frames: str, version: str) -> None:
    with os.fdopen(os.dup(1), "wb") as pipe:
        # What the script prints must not get among the answers.
        os.dup2(2, 1)
        for answer in _answers(Path(script), int(frames), version == "accelerated"):
            pickle.dump(answer, pipe)
            pipe.flush()
            if isinstance(answer, Timing):
                # Stay idle while the other version is timed.
                sys.stdin.read()


def _answers(script: Path, frames: int, accelerated: bool) -> Iterator[Timing | Frame | str]:
    """The timing and then each frame, or what went wrong."""
    try:
        start = time.perf_counter()
        clip = _evaluate(script, accelerated)
        clip.get_frame(0).close()
        first = time.perf_counter() - start
        part = clip[: min(frames, clip.num_frames)]
        yield Timing(first, _speed(clip, part), part.num_frames, mlirexpr.explain(clip))
        for n in range(part.num_frames):
            with part.get_frame(n) as frame:
                properties = {name: _comparable(value) for name, value in frame.props.items()}
                yield Frame(int(frame.format.id), frame.width, frame.height, planes_of(frame), properties)
    except (ScriptError, vs.Error) as error:
        yield str(error)
    except Exception as error:
        yield "".join(traceback.format_exception(error, limit=-1))


def _evaluate(script: Path, accelerated: bool) -> vs.VideoNode:
    if accelerated:
        mlirexpr.accelerate()
    else:
        # The script may have the line already.
        mlirexpr.accelerate = lambda *, exact=False: None
    sys.path.insert(0, str(script.resolve().parent))
    runpy.run_path(str(script), run_name="__vapoursynth__")
    output = vs.get_outputs().get(0)
    if not isinstance(output, vs.VideoOutputTuple):
        raise ScriptError("it sets no video as output 0; end it with `clip.set_output()`")
    return output.clip


def _speed(clip: vs.VideoNode, part: vs.VideoNode) -> float:
    _render(clip[-min(_WARM_UP, clip.num_frames) :])
    _wait_for_compiler()
    # A short clip would come from the caches.
    if clip.num_frames < part.num_frames + _WARM_UP:
        core.clear_cache()
    start = time.perf_counter()
    _render(part)
    return float(part.num_frames / (time.perf_counter() - start))


def _render(clip: vs.VideoNode) -> None:
    for _ in clip.frames(close=True):
        pass


def _wait_for_compiler() -> None:
    """Until the process is idle, or for half a minute if the script keeps a thread busy."""
    for _ in range(300):
        used = time.process_time()
        time.sleep(0.1)
        if time.process_time() - used < 0.002:
            return


def _comparable(value: Any) -> Any:
    """Frames, clips and functions cannot leave their process, and NaN does not equal itself."""
    if isinstance(value, list):
        return [_comparable(each) for each in value]
    return repr(value) if isinstance(value, int | float | str | bytes) else type(value).__name__
