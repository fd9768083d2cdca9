"""Widths that are hard on a loop: powers of two, whose rows compete for the same sets of a cache, and a crop."""

from ..pictures import FULL_HD, Size, photograph
from ..report import Report
from ..run import Run, require_same
from ..timing import best_of, inside_filter

# Each has about as many pixels as 1920x1080, so that the same caches hold it.
SIZES = (FULL_HD, Size(4096, 506), Size(2048, 1012), Size(1910, 1080))


def measure(run: Run, report: Report) -> None:
    title = "Time per pixel, as a multiple of that at a width of 1920"
    report.table(title, "case", "ns at 1920", *(str(size.width) for size in SIZES[1:]))
    for case in run.cases:
        timers = {}
        for size in SIZES:
            clips = case.clips(size)
            node = case.apply(run.ours.Expr, clips, **{"backend": "llvm", "cpu": run.cpus[0], **run.arguments})
            if not run.quick:
                require_same(case.name, node, case.apply(run.ours.Expr, clips, backend="cranelift", opt_level=1))
            timers[str(size.width)] = inside_filter(node)
        times = best_of(timers, run.rounds)
        usual, *others = (1e6 * times[str(width)] / (width * height) for width, height in SIZES)
        report.row(case.name, usual, *(other / usual for other in others))
    photograph.cache_clear()
