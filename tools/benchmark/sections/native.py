"""Programs with loops, which no peer on PyPI can run, against the same loops in optimised scalar C."""

import ctypes
import subprocess
import tempfile
from pathlib import Path
from statistics import geometric_mean

import numpy as np

from ..pictures import FULL_HD, Plane, photograph, planes
from ..report import Report
from ..run import Run, WrongOutputError
from ..timing import Timer, best_of, inside_filter, wall_clock
from ..workloads import core_case

FLAGS = "-O3 -march=native -fno-tree-vectorize -fno-math-errno -ffp-contract=off"

HISTOGRAM = """
    bins{}^256
    0 j! #row
        0 i! #column
            i@ j@ x^0[] v!  v@ bins{}@ 1 + v@ bins{}!
        i@ 1 + i! i@ width < column#
    j@ 1 + j! j@ height < row#
""" + " ".join(f"{index} bins{{}}@ Bin{index}$" for index in range(256))


def measure(run: Run, report: Report) -> None:
    with tempfile.TemporaryDirectory() as folder:
        code, built = Path(__file__).with_suffix(".c"), Path(folder, "native.so")
        subprocess.run(["cc", *FLAGS.split(), "-shared", "-fPIC", code, "-o", built, "-lm"], check=True)
        library = ctypes.CDLL(str(built))

    def native(name: str, source: Plane, target: Plane) -> Timer:
        function = library[name.replace("-", "_")]
        timer = wall_clock(lambda: function(source.ctypes, target.ctypes, *FULL_HD))
        timer()
        return timer

    def compare(name: str, baseline: Timer, ours: Timer) -> float:
        times = best_of({"C": baseline, "ours": ours}, run.rounds)
        report.row(name, times["C"], times["ours"], times["C"] / times["ours"])
        return times["C"] / times["ours"]

    options = {"backend": "llvm", "cpu": run.cpus[0]}
    report.table(f"Loops against scalar C ({FLAGS}), milliseconds a frame", "case", "C", "mlirexpr", "speed-up")
    ratios = []
    for name in ("escape-time", "bilateral-7x7", "run-length"):
        case = core_case(f"{name}.GRAYS")
        node = case.apply(run.ours.Expr, case.clips(), **options)
        source = planes(case.clips()[0])[0]
        target = np.empty_like(source)
        baseline = native(name, source, target)
        if not np.allclose(planes(node)[0], target, rtol=1e-5, atol=1e-6):
            raise WrongOutputError(f"{case.name}: the output differs from C's")
        ratios.append(compare(case.name, baseline, inside_filter(node)))
    report.row("geometric mean", None, None, geometric_mean(ratios))

    clip = photograph("GRAY8")
    for kind, bins in {"float": np.empty(256, np.float32), "integer": np.empty(256, np.uint32)}.items():
        baseline = native(f"{kind}-histogram", planes(clip)[0], bins)
        node = run.ours.SingleExpr(clip, HISTOGRAM, **options)
        if [node.get_frame(0).props[f"Bin{index}"] for index in range(256)] != bins.tolist():
            raise WrongOutputError("the histogram differs from C's")
        compare(f"histogram, {kind} bins in C", baseline, inside_filter(node))
