"""`mlirexpr compare`: a script as it is and after `accelerate()`.

Each version runs in a process of its own, since a script may load plugins and keep clips in its modules.
"""

import math
import pickle
import subprocess
import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Generator
from contextlib import closing
from pathlib import Path
from typing import Any

import vapoursynth as vs
from vapoursynth import core

from .._frames import clip_of, frame_of, whole_samples
from .worker import Frame, ScriptError

_WORKER = f"import sys, {__name__}.worker as worker; worker.serve(*sys.argv[1:])"


def main(words: list[str]) -> int:
    parser = ArgumentParser(prog="mlirexpr compare", description="Run a script as it is and after accelerate().")
    parser.add_argument("script", type=Path, metavar="SCRIPT.vpy", help="a VapourSynth script that sets output 0")
    parser.add_argument("--frames", type=_count, default=100, metavar="N", help="how many to time and compare (100)")
    options = parser.parse_args(words)
    if not options.script.is_file():
        parser.error(f"there is no file called {options.script}")
    try:
        with (
            closing(_in_process(options.script, options.frames, "as it is")) as original,
            closing(_in_process(options.script, options.frames, "accelerated")) as accelerated,
        ):
            _report(original, accelerated)
    except ScriptError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"must be 1 or more, not {text!r}")
    return int(text)


def _report(original: Generator[Any, None, None], accelerated: Generator[Any, None, None]) -> None:
    before, after = next(original), next(accelerated)
    print(after.explanation, end="\n\n")
    for title, timing in ("As it is", before), ("Accelerated", after):
        first = f"first frame after {timing.seconds_to_first_frame:.2f} s"
        print(f"{title + ':':13}{timing.frames_per_second:9.1f} frames a second, {first}")
    print(f"{'Speed-up:':13}{after.frames_per_second / before.frames_per_second:9.2f}x over {after.frames} frames")

    largest, place, changed = 0.0, "", set()
    for number, theirs, ours in zip(range(min(before.frames, after.frames)), original, accelerated, strict=False):
        names = theirs.properties.keys() | ours.properties.keys()
        changed |= {name for name in names if theirs.properties.get(name) != ours.properties.get(name)}
        for plane, difference in enumerate(_differences(theirs, ours)):
            if difference > largest:
                largest, place = (
                    difference,
                    f" in {core.get_video_format(ours.format).name}, frame {number}, plane {plane}",
                )
    print(f"Largest difference: {largest:g}{place}")
    if changed:
        print(f"Properties that differ: {', '.join(sorted(changed))}")


def _differences(theirs: Frame, ours: Frame) -> list[float]:
    """The largest in each plane. It is infinite where only one is NaN."""
    if theirs[:3] != ours[:3]:
        return [math.inf]
    if theirs.planes == ours.planes:
        return []
    format = whole_samples(core.get_video_format(ours.format))
    clips = [clip_of([frame_of(each.planes, format, each.width, each.height)]) for each in (theirs, ours)]
    program = "apart = abs($x - $y)\nRESULT = $x == $y || ($x != $x && $y != $y) ? 0 : apart == apart ? apart : inf"
    apart = core.mlirexpr.Expr(clips, program, format.replace(sample_type=vs.FLOAT, bits_per_sample=32), infix=1)
    return [apart.std.PlaneStats(plane=index).get_frame(0).props.PlaneStatsMax for index in range(format.num_planes)]


def _in_process(script: Path, frames: int, version: str) -> Generator[Any, None, None]:
    """The timing, and then each frame. The process starts when the first is asked for."""
    command = [sys.executable, "-P", "-c", _WORKER, str(script), str(frames), version]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdin and process.stdout
        try:
            while not isinstance(answer := pickle.load(process.stdout), str):
                yield answer
                process.stdin.close()
        except (EOFError, pickle.UnpicklingError):
            answer = "its process ended"
        finally:
            process.kill()
    raise ScriptError(f"{script} failed when run {version}:\n{answer.rstrip()}")
