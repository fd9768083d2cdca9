"""Infix programs against the postfix workloads of the same name, which give the same bits."""

from pathlib import Path

from ..report import Report
from ..run import Run, require_same
from ..timing import best_of, inside_filter
from ..workloads import core_case

TWINS = Path(__file__).parent.parent / "twins"


def measure(run: Run, report: Report) -> None:
    report.table("Infix against its postfix twin, milliseconds a frame", "case", "postfix", "infix", "infix / postfix")
    options = {"backend": "llvm", "cpu": run.cpus[0]}
    for file in sorted(TWINS.iterdir()):
        case = core_case(file.stem)
        postfix = case.apply(run.ours.Expr, case.clips(), **options)
        infix = run.ours.Expr(case.clips(), file.read_text(encoding="utf-8"), infix=1, **options)
        require_same(file.name, infix, postfix)
        times = best_of({"postfix": inside_filter(postfix), "infix": inside_filter(infix)}, run.rounds)
        report.row(case.name, times["postfix"], times["infix"], times["infix"] / times["postfix"])
