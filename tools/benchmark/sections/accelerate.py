"""Whole scripts as they are and after `accelerate()`: vs-jetpack's functions, a long script's start, and FrameEval."""

from collections.abc import Callable
from statistics import geometric_mean, median
from typing import Any

import numpy as np
import vapoursynth as vs
from vapoursynth import core

from ..pictures import photograph, planes
from ..report import Report
from ..run import Run, WrongOutputError
from ..timing import BATCH, best_of, in_fresh_process, next_frames, render, wait_until_idle, wall_clock

FORMATS = {"8 bits": "YUV420P8", "16 bits": "YUV420P16"}
THREADS = (1, 2)
WARM_UP = 32

type Function = Callable[[vs.VideoNode, vs.VideoNode], vs.VideoNode]
"""Takes a photograph, and the same moved a little."""

type Pair = tuple[float, float]
"""Milliseconds as it is, and accelerated."""


def measure(run: Run, report: Report) -> None:
    # Each takes a process of its own, because `accelerate()` lasts as long as the core.
    measure_functions(run, report)

    report.table("A script of 500 calls, milliseconds to its first frame", "calls", "as it is", "accelerated", "ratio")
    for name in filter(run.only.search, SCRIPTS):
        trials = [[in_fresh_process(first_frame, name, flag) for flag in (False, True)] for _ in range(run.rounds // 3)]
        before, after = map(min, zip(*trials, strict=True))
        report.row(name, before, after, after / before)

    report.table("Filters made inside FrameEval, milliseconds a frame", "filters", "as it is", "accelerated", "ratio")
    for name, (before, after) in in_fresh_process(frame_eval_times, run).items():
        report.row(name, before, after, after / before)


def functions() -> dict[str, Function]:
    # Importing takes a second, which the other sections need not pay.
    from vsdeband import deband_detail_mask
    from vsdehalo import dehalo_alpha, edge_cleaner, fine_dehalo
    from vsdeinterlace import vinverse
    from vsmasktools import detail_mask, grow_mask, ringing_mask
    from vsrgtools import contrasharpening, fast_line_darken, fine_sharp, min_blur, sbr

    return {
        "fine_dehalo": lambda a, _: fine_dehalo(a),
        "dehalo_alpha": lambda a, _: dehalo_alpha(a),
        "edge_cleaner": lambda a, _: edge_cleaner(a),
        "sbr": lambda a, _: sbr(a),
        "min_blur": lambda a, _: min_blur(a),
        "contrasharpening": lambda a, b: contrasharpening(b, a),
        "fast_line_darken": lambda a, _: fast_line_darken(a),
        "fine_sharp": lambda a, _: fine_sharp(a),
        "ringing_mask": lambda a, _: ringing_mask(a),
        "detail_mask": lambda a, _: detail_mask(a, 0.05, 0.05),
        "grow_mask": lambda a, _: grow_mask(a),
        "vinverse": lambda a, _: vinverse(a, amnt=40),
        "deband_detail_mask": lambda a, _: deband_detail_mask(a),
    }


def measure_functions(run: Run, report: Report) -> None:
    columns: dict[str, dict[str, Pair]] = {}
    for depth, format in FORMATS.items():
        for threads, times in in_fresh_process(function_times, format, run).items():
            title = f"{depth}, {threads} thread{'s' * (threads > 1)}"
            columns[title] = times
            report.table(
                f"vs-jetpack at 1080p in {title}, ms a frame", "function", "as it is", "accelerated", "speed-up"
            )
            for name, (before, after) in times.items():
                report.row(name, before, after, before / after)

    report.table("Speed-up of vs-jetpack's functions by accelerate()", "", *columns)
    ratios = [[before / after for before, after in times.values()] for times in columns.values()]
    summaries: dict[str, Callable[[list[float]], float]] = {
        "geometric mean": geometric_mean,
        "median": median,
        "worst": min,
    }
    for name, summary in summaries.items():
        report.row(name, *(summary(each) if each else None for each in ratios))


def function_times(format: str, run: Run) -> dict[int, dict[str, Pair]]:
    import mlirexpr

    clips = photograph(format), photograph(format, seed=1)
    chosen = {name: function for name, function in functions().items() if run.only.search(name)}
    originals = {name: function(*clips) for name, function in chosen.items()}
    mlirexpr.accelerate()
    times: dict[int, dict[str, Pair]] = {threads: {} for threads in THREADS}
    for name, function in chosen.items():
        before, after = originals.pop(name), function(*clips)
        for threads in THREADS:
            core.num_threads = threads
            times[threads][name] = _steady_times(before, after, run.rounds)
        _require_alike(name, before, after)
    return times


def _require_alike(name: str, before: vs.VideoNode, after: vs.VideoNode) -> None:
    for theirs, ours in zip(planes(before), planes(after), strict=True):
        # One step's difference in an expression can flip a threshold in the next.
        if np.isclose(ours, theirs, rtol=1e-4, atol=1).mean() < 0.99:
            raise WrongOutputError(f"{name}: the picture differs from the original's")


def _steady_times(before: vs.VideoNode, after: vs.VideoNode, rounds: int) -> Pair:
    # Inner filters may still hold the frames that were timed with fewer threads.
    first = 1000 * (core.num_threads - 1)
    timers = {"before": next_frames(before, first), "after": next_frames(after, first)}
    # A chain may be compiled twice, if it learns of a cut from its first frames.
    for _ in range(2):
        for timer in timers.values():
            for _ in range(WARM_UP // BATCH // 2):
                timer()
        wait_until_idle()
    times = best_of(timers, rounds)
    return times["before"], times["after"]


def _mask_and_merge(clip: vs.VideoNode, turn: int, expr: Any) -> vs.VideoNode:
    """Ten calls, with other numbers in each turn."""
    blurred = clip.std.Convolution([1, 2, 1, 2, 4, 2, 1, 2, 1]).std.Median()
    sharp = core.std.MergeDiff(clip, core.std.MakeDiff(clip, blurred))
    mask = clip.std.Sobel().std.Binarize(20 + turn).std.Maximum().std.Inflate()
    return core.std.MaskedMerge(blurred, expr([clip, sharp], f"y x {turn + 1} - max x {turn + 1} + min"), mask)


SCRIPTS = {"the core's, with std.Expr": "std", "the core's, with akarin.Expr": "akarin"}


def first_frame(name: str, accelerated: bool) -> float:
    import mlirexpr

    source = photograph("YUV420P8")
    source.get_frame(0)

    def script() -> None:
        if accelerated:
            mlirexpr.accelerate()
        clip = source
        for turn in range(50):
            clip = _mask_and_merge(clip, turn, getattr(core, SCRIPTS[name]).Expr)
        clip.get_frame(0)

    return wall_clock(script)()


def frame_eval_times(run: Run) -> dict[str, Pair]:
    import mlirexpr

    core.num_threads = 1
    source = photograph("YUV420P8")
    callbacks: dict[str, Callable[[int], vs.VideoNode]] = {
        "ten of the core's": lambda n: _mask_and_merge(source, n % 200, core.std.Expr),
        "one akarin.Expr, the same": lambda n: core.akarin.Expr(source, "x[-1,0] x[1,0] + 2 /"),
        "one akarin.Expr, a new one": lambda n: core.akarin.Expr(source, f"x {n} 0.001 * +"),
    }
    callbacks = {name: callback for name, callback in callbacks.items() if run.only.search(name)}

    def steady_time(callback: Callable[[int], vs.VideoNode], first: int) -> float:
        clip = source.std.FrameEval(callback)[first:]
        render(clip[-WARM_UP:])
        wait_until_idle()
        return best_of({"": next_frames(clip)}, run.rounds)[""]

    before = {name: steady_time(callback, 0) for name, callback in callbacks.items()}
    mlirexpr.accelerate()
    return {name: (before[name], steady_time(callback, 1000)) for name, callback in callbacks.items()}
