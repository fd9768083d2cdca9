"""Filters that were written by hand for one job, each against the plain expression for that job."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import product
from statistics import geometric_mean, median

import numpy as np
import vapoursynth as vs
from vapoursynth import core

from ..pictures import FULL_HD, Size, photograph, planes
from ..report import Report
from ..run import Run, WrongOutputError, require_same
from ..timing import best_of, inside_filter

FORMATS = ("GRAY8", "GRAY16", "GRAYS")
MARGIN = 8
"""The filters differ in their edge rules, so this many samples at each edge are not compared."""


@dataclass(frozen=True)
class Job:
    filter: Callable[..., vs.VideoNode]
    stages: list[str]
    """The expression, in postfix."""
    clips: int = 1
    size: Size = FULL_HD
    steps: int = 1
    """How far apart the two integer results may be."""


def square(radius: int) -> list[str]:
    return [f"x[{dx},{dy}]" for dy, dx in product(range(-radius, radius + 1), repeat=2)]


def fold(operator: str, terms: Iterable[str]) -> str:
    first, *rest = terms
    return " ".join([first, *(f"{term} {operator}" for term in rest)])


def weighted(taps: list[str], weights: list[int]) -> str:
    pairs = zip(taps, weights, strict=True)
    return fold("+", (tap if weight == 1 else f"{tap} {weight} *" for tap, weight in pairs if weight))


def middle(radius: int) -> str:
    taps = square(radius)
    half = len(taps) // 2
    return f"{' '.join(taps)} sort{len(taps)} drop{half} swap{half} drop{half}"


def box(radius: int, stages: int) -> list[str]:
    side = 2 * radius + 1
    if stages == 1:
        return [f"{fold('+', square(radius))} {side * side} /"]
    offsets = range(-radius, radius + 1)
    return [
        f"{fold('+', (f'x[{dx},0]' for dx in offsets))} {side} /",
        f"{fold('+', (f'buf0[0,{dy}]' for dy in offsets))} {side} /",
    ]


def jobs(format: vs.VideoFormat) -> dict[str, Job]:
    std, zsmooth = core.std, core.zsmooth
    whole = format.sample_type == vs.INTEGER
    peak = 2**format.bits_per_sample - 1 if whole else 1
    half = (peak + 1) // 2 if whole else 0.5
    ring = [tap for tap in square(1) if tap != "x[0,0]"]
    across, down = (
        weighted(square(1), [1, 0, -1, 2, 0, -2, 1, 0, -1]),
        weighted(square(1), [1, 2, 1, 0, 0, 0, -1, -2, -1]),
    )
    sobel = f"{across} dup * {down} dup * + sqrt"
    signs = [1, -2, 3, -4, 12, -3, 2, -1, 1]
    binomial = [a * b for a, b in product([1, 4, 6, 4, 1], repeat=2)]
    ramp = list(range(1, 16))
    reference = [tap.replace("x", "y") for tap in square(1)]

    def blur(radius: int, stages: int) -> Job:
        return Job(partial(core.vszip.BoxBlur, hradius=radius, vradius=radius), box(radius, stages), steps=2)

    return {
        "std.MakeDiff": Job(std.MakeDiff, [f"x y - {half} +" if whole else "x y -"], clips=2),
        "std.Merge": Job(partial(std.Merge, weight=0.25), ["x 0.75 * y 0.25 * +"], clips=2),
        "std.MaskedMerge": Job(std.MaskedMerge, [f"x y x - z * {peak} / +" if whole else "x y x - z * +"], clips=3),
        "std.Binarize": Job(partial(std.Binarize, threshold=half), [f"x {half} < 0 {peak} ?"]),
        "std.Levels": Job(partial(std.Levels, gamma=1.25), [f"x {peak} / 0.8 pow {peak} *" if whole else "x 0.8 pow"]),
        "std.Maximum": Job(std.Maximum, [fold("max", square(1))]),
        "std.Inflate": Job(std.Inflate, [f"{fold('+', ring)} 8 / x max"]),
        "std.Median": Job(std.Median, [middle(1)]),
        "std.Sobel": Job(std.Sobel, [sobel]),
        "std.Convolution-3x3": Job(
            partial(std.Convolution, matrix=signs), [f"{weighted(square(1), signs)} {sum(signs)} /"]
        ),
        "std.Convolution-5x5": Job(
            partial(std.Convolution, matrix=binomial), [f"{weighted(square(2), binomial)} 256 /"]
        ),
        "std.Convolution-row": Job(
            partial(std.Convolution, matrix=ramp, mode="h"),
            [f"{weighted([f'x[{dx},0]' for dx in range(-7, 8)], ramp)} {sum(ramp)} /"],
        ),
        "std.Transpose": Job(std.Transpose, ["Y X x[]"], size=Size(1440, 1440)),
        "zsmooth.Median-2": Job(partial(zsmooth.Median, radius=2), [middle(2)]),
        "zsmooth.Median-3": Job(partial(zsmooth.Median, radius=3), [middle(3)]),
        "zsmooth.Repair-1": Job(
            partial(zsmooth.Repair, mode=1), [f"x {fold('min', reference)} {fold('max', reference)} clip"], clips=2
        ),
        "zsmooth.RemoveGrain-2": Job(
            partial(zsmooth.RemoveGrain, mode=2),
            [f"{' '.join(ring)} sort8 drop low! drop4 high! drop x low@ high@ clip"],
        ),
        "vszip.BoxBlur-2": blur(2, stages=1),
        # A sum of floats keeps its order, so nobody would write these 225 terms as one.
        "vszip.BoxBlur-7": blur(7, stages=1 if whole else 2),
        "edgemasks.Sobel": Job(core.edgemasks.Sobel, [sobel]),
    }


def cases() -> dict[str, tuple[Job, str]]:
    """Each job in each format, by name."""
    formats = {name: jobs(core.get_video_format(vs.PresetVideoFormat[name])) for name in FORMATS}
    return {f"{job}.{name}": (formats[name][job], name) for job in formats[FORMATS[0]] for name in FORMATS}


def measure(run: Run, report: Report) -> None:
    chosen = {name: case for name, case in cases().items() if run.only.search(name)}
    report.table("Hand-written filters, milliseconds a frame", "case", "filter", "mlirexpr", "speed-up")
    ratios = {}
    for name, (job, format) in chosen.items():
        try:
            times = time_job(run, job, format)
        except (WrongOutputError, vs.Error) as error:
            report.fail(f"{name}: {error}")
            continue
        ratios[name] = times["filter"] / times["ours"]
        report.row(name, times["filter"], times["ours"], ratios[name])
    if ratios:
        worst = min(ratios, key=ratios.__getitem__)
        report.table("Speed-up over hand-written filters", "cpu", "cases", "geometric mean", "median", "worst", "on")
        values = list(ratios.values())
        report.row(run.cpus[0], len(values), geometric_mean(values), median(values), ratios[worst], worst)


def time_job(run: Run, job: Job, format: str) -> dict[str, float]:
    clips = [photograph(format, job.size, seed) for seed in range(job.clips)]
    expr = partial(run.ours.Expr, clips, " ## ".join(job.stages), boundary=1)
    theirs, ours = job.filter(*clips), expr(**{"backend": "llvm", "cpu": run.cpus[0], **run.arguments})
    require_near(ours, theirs, job.steps)
    if not run.quick:
        require_same("optimised", ours, expr(backend="cranelift", opt_level=1))
    return best_of({"filter": inside_filter(theirs), "ours": inside_filter(ours)}, run.rounds)


def require_near(ours: vs.VideoNode, theirs: vs.VideoNode, steps: int) -> None:
    a, b = (planes(clip)[0][MARGIN:-MARGIN, MARGIN:-MARGIN].astype(np.float64) for clip in (ours, theirs))
    distance = float(np.abs(a - b).max())
    if not distance <= (steps if ours.format.sample_type == vs.INTEGER else 1e-4):
        raise WrongOutputError(f"the output differs from the filter's by {distance:g}")
