"""One program of three stages against three filters that are kept apart."""

from functools import partial

from ..pictures import photograph, planes, share_beyond_gpu_tolerance
from ..report import Report
from ..run import Run, WrongOutputError
from ..timing import best_of, inside_filter

# An unsharp mask: blur across, blur down, and add the difference. `{}` is the step before.
STEPS = [
    "{0}[-1,0] {0} 2 * + {0}[1,0] + 4 /",
    "{0}[0,-1] {0} 2 * + {0}[0,1] + 4 /",
    "x x {0} - 1.5 * +",
]


def measure(run: Run, report: Report) -> None:
    report.table(
        "An unsharp mask on GRAYS, milliseconds a frame", "filter", "three filters", "three stages", "speed-up"
    )
    clip = photograph("GRAYS")
    for name, function in {"VkExpr": run.ours.VkExpr, "Expr": partial(run.ours.Expr, backend="llvm")}.items():
        staged = function(clip, " ## ".join(map(str.format, STEPS, ["x", "buf0", "buf1"])))
        across = function(clip, STEPS[0].format("x"), fuse=0)
        down = function(across, STEPS[1].format("x"), fuse=0)
        chained = function([clip, down], STEPS[2].format("y"))
        if share_beyond_gpu_tolerance(planes(chained)[0], planes(staged)[0]) > 0:
            raise WrongOutputError(f"{name}: the stages differ from the chain")
        times = best_of({"chained": inside_filter(chained, across, down), "staged": inside_filter(staged)}, run.rounds)
        report.row(name, times["chained"], times["staged"], times["chained"] / times["staged"])
