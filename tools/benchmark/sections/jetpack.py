"""Whole vs-jetpack functions, with every filter that they use, before and after `patch_jetpack()`."""

from collections.abc import Callable
from statistics import geometric_mean

import numpy as np
import vapoursynth as vs

from ..pictures import photograph, planes
from ..report import Report
from ..run import Run, WrongOutputError
from ..timing import Timer, best_of, render, wait_until_idle, wall_clock

WARM_UP = 30
"""Frames before the clock starts. An encode has thousands, so what counts is the speed once LLVM has taken over."""


def functions() -> dict[str, Callable[[vs.VideoNode], vs.VideoNode]]:
    # Importing takes a second, which the other sections need not pay.
    from vsdehalo import dehalo_alpha, fine_dehalo
    from vsmasktools import FreyChen, Morpho, luma_mask
    from vsrgtools import box_blur, contrasharpening, fast_line_darken, min_blur, remove_grain, sbr

    return {
        "fine_dehalo": fine_dehalo,
        "dehalo_alpha": dehalo_alpha,
        "min_blur": min_blur,
        "sbr": sbr,
        "contrasharpening": lambda clip: contrasharpening(box_blur(clip), clip),
        "fast_line_darken": fast_line_darken,
        "remove_grain(26)": lambda clip: remove_grain(clip, 26),
        "FreyChen.edgemask": FreyChen.edgemask,
        "Morpho.inflate(radius=2)": lambda clip: Morpho.inflate(clip, radius=2),
        "luma_mask": lambda clip: luma_mask(clip, 16 / 255, 200 / 255),
    }


def measure(run: Run, report: Report) -> None:
    import mlirexpr

    clip = photograph("YUV420P16")
    before = {name: function(clip) for name, function in functions().items()}
    mlirexpr.patch_jetpack()
    after = {name: function(clip) for name, function in functions().items()}

    title = "vs-jetpack on 1920x1080 YUV420P16, milliseconds a frame"
    report.table(title, "function", "on akarin", "patched", "speed-up")
    ratios = []
    for name in list(before):
        old, new = before.pop(name), after.pop(name)
        for theirs, ours in zip(planes(old), planes(new), strict=True):
            # A step's difference in one filter can flip a threshold in the next.
            if np.isclose(ours, theirs, rtol=1e-4, atol=1).mean() < 0.99:
                raise WrongOutputError(f"{name}: the picture differs from akarin's")
        render(new[-WARM_UP:])
        wait_until_idle()
        times = best_of({"before": next_frame(old), "after": next_frame(new)}, run.rounds)
        ratios.append(times["before"] / times["after"])
        report.row(name, times["before"], times["after"], ratios[-1])
    report.row("geometric mean", None, None, geometric_mean(ratios))


def next_frame(clip: vs.VideoNode) -> Timer:
    numbers = iter(range(1, clip.num_frames))
    return wall_clock(lambda: clip.get_frame(next(numbers)).close())
