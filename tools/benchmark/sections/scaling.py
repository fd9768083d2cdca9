"""Larger frames, and more threads."""

from functools import partial

from vapoursynth import core

from ..pictures import FULL_HD, Size, photograph
from ..report import Report
from ..run import Run, require_same
from ..timing import best_of, in_fresh_process, inside_filter, plain_copy, render, wall_clock
from ..workloads import core_case
from .speed import traffic

EIGHT_K = Size(7680, 4320)


def measure(run: Run, report: Report) -> None:
    measure_sizes(run, report)
    measure_threads(run, report)


def measure_sizes(run: Run, report: Report) -> None:
    report.table("Growth of the time per pixel, from 1920x1080 to 7680x4320", "case", "mlirexpr", "plain copy")
    for name in ("average.GRAY8", "gamma.GRAY16", "blur-5x5.GRAY8", "box-7x7.GRAYS", "median-3x3.GRAY16", "flip.GRAY8"):
        case, per_pixel = core_case(name), []
        for size in (FULL_HD, EIGHT_K):
            clips = case.clips(size)
            node = case.apply(run.ours.Expr, clips, backend="llvm", cpu=run.cpus[0])
            require_same(name, node, case.apply(run.ours.Expr, clips, backend="cranelift", opt_level=1))
            timers = {"ours": inside_filter(node), "copy": plain_copy(traffic(case, [*clips, node]))}
            per_pixel.append([time / (size.width * size.height) for time in best_of(timers, run.rounds).values()])
        report.row(name, *(large / small for small, large in zip(*per_pixel, strict=True)))
    photograph.cache_clear()


def measure_threads(run: Run, report: Report) -> None:
    """akarin is there to show what the machine allows: two threads may be halves of one core."""
    report.table("Frames a second on two threads, as a multiple of one thread", "case", "mlirexpr", "akarin")
    for name in ("pq-eotf.GRAYS", "median-5x5.GRAYS", "rotate.GRAY16"):
        gains = []
        for plugin in ("mlirexpr", "akarin"):
            one, two = (in_fresh_process(render_on, threads, run, name, plugin) for threads in (1, 2))
            gains.append(one / two)
        report.row(name, *gains)


def render_on(threads: int, run: Run, name: str, plugin: str) -> float:
    """Runs in a process of its own, because changing a running core's number of threads showed no effect."""
    core.num_threads = threads
    case = core_case(name)
    if plugin == "akarin":
        node = case.apply(core.akarin.Expr, case.clips())
    else:
        node = case.apply(run.ours.Expr, case.clips(), backend="llvm", cpu=run.cpus[0])
    core.std.SetVideoCache(node, mode=0)
    return min(wall_clock(partial(render, node[:60]))() for _ in range(3))
