"""What compiling costs: the wait for a first frame, a whole encode, memory, and loading the plugin."""

import ctypes
import os
import time
from math import inf
from pathlib import Path
from statistics import median
from typing import Any

import vapoursynth as vs
from vapoursynth import core

from ..pictures import Size, photograph
from ..report import Report
from ..run import Run
from ..timing import in_fresh_process, render, wall_clock
from ..workloads import Case, core_case

TINY = Size(64, 64)
BACKENDS = ("auto", "llvm")


def measure(run: Run, report: Report) -> None:
    measure_first_frames(run, report)
    measure_large_programs(run, report)
    measure_encodes(run, report)

    report.table("Footprint", "what", "value")
    path = run.ours.plugin_path
    report.row("loading the plugin, ms", min(in_fresh_process(load_plugin, path) for _ in range(run.rounds)))
    for count, megabytes in in_fresh_process(churn, run).items():
        report.row(f"resident MB after {count} filters", megabytes)


def first_frame(case: Case, function: Any, **arguments: object) -> float:
    clips = case.clips(TINY)
    for clip in clips:
        clip.get_frame(0)
    return wall_clock(lambda: case.apply(function, clips, **arguments).get_frame(0))()


def first_frames(run: Run, backend: str) -> dict[str, list[dict[str, float]]]:
    """By group, the times of each distinct call that both peers can run."""
    core.num_threads = 1
    groups: dict[str, list[dict[str, float]]] = {}
    for case in {repr((case.expr, case.formats, case.format)): case for case in run.cases}.values():
        try:
            times = {peer: first_frame(case, getattr(core, peer).Expr) for peer in ("akarin", "cranexpr")}
        except vs.Error:
            continue
        times[backend] = first_frame(case, run.ours.Expr, backend=backend)
        groups.setdefault(case.group, []).append(times)
    return groups


def measure_first_frames(run: Run, report: Report) -> None:
    # A call can be timed only once in a process, because everyone has a cache.
    trials = [in_fresh_process(first_frames, run, backend) for backend in BACKENDS * (1 if run.quick else 2)]
    names = ("akarin", "cranexpr", *BACKENDS)
    ratios = (("akarin", "auto"), ("auto", "cranexpr"), ("akarin", "llvm"))
    title = "From creation to a first 64x64 frame, milliseconds in total"
    report.table(title, "group", "calls", *names, *map(" / ".join, ratios), "median auto")
    for group in trials[0]:
        repeats = zip(*(trial[group] for trial in trials), strict=True)
        calls = [{name: min(times.get(name, inf) for times in repeat) for name in names} for repeat in repeats]
        total = {name: sum(call[name] for call in calls) for name in names}
        typical = median(call["auto"] for call in calls)
        report.row(group, len(calls), *total.values(), *(total[a] / total[b] for a, b in ratios), typical)


def only_frame(run: Run, case: Case, backend: str) -> float:
    return first_frame(case, run.ours.Expr, backend=backend)


def measure_large_programs(run: Run, report: Report) -> None:
    def taps(count: int, side: int) -> list[str]:
        return [f"x[{i % side - side // 2},{i // side % side - side // 2}]" for i in range(count)]

    terms = (f"{tap} {index}.1 * +" for index, tap in enumerate(taps(5000, 9)))
    programs = {
        "sort81": " ".join([*taps(81, 9), "sort81 drop40 swap40 drop40"]),
        "sort225": " ".join([*taps(225, 15), "sort225 drop112 swap112 drop112"]),
        "20,000 tokens": " ".join(["x", *terms]),
    }
    report.table("Large programs, milliseconds to a first 64x64 frame", "program", "auto", "llvm")
    for name, text in programs.items():
        case = Case(name, "", ["GRAYS"], [text])
        report.row(name, *(in_fresh_process(only_frame, run, case, backend) for backend in BACKENDS))


def encode(run: Run, name: str, backend: str) -> float:
    core.num_threads = 1
    case = core_case(name)
    clips = [clip[:2000] for clip in case.clips()]
    return wall_clock(lambda: render(case.apply(run.ours.Expr, clips, backend=backend)))()


def measure_encodes(run: Run, report: Report) -> None:
    report.table("2,000 frames of 1920x1080 with compile time, milliseconds", "case", "auto", "llvm", "auto / llvm")
    for name in ("average.GRAY16", "blur-5x5.GRAY8", "median-3x3.GRAY16", "gamma.GRAYS"):
        trials = [
            [in_fresh_process(encode, run, name, backend) for backend in BACKENDS] for _ in range(1 if run.quick else 3)
        ]
        auto, llvm = map(min, zip(*trials, strict=True))
        report.row(name, auto, llvm, auto / llvm)


def load_plugin(path: str) -> float:
    """Map the library before any core can, then let a core register its functions."""
    start = time.perf_counter()
    ctypes.CDLL(path)
    mapping = (time.perf_counter() - start) * 1e3
    load = core.std.LoadPlugin
    return mapping + wall_clock(lambda: load(path, forcens="loaded", forceid="org.mlirexpr.loaded"))()


def churn(run: Run) -> dict[int, float]:
    """Resident memory while different filters are created, run once and dropped."""
    core.num_threads = 1
    clip, total, resident = photograph("GRAY8", TINY), 1000 if run.quick else 10_000, {}
    for count in range(1, total + 1):
        run.ours.Expr(clip, f"x x[1,0] + {count}.5 * 4096 /").get_frame(0)
        if count % (total // 5) == 0:
            pages = int(Path("/proc/self/statm").read_text().split()[1])
            resident[count] = pages * os.sysconf("SC_PAGESIZE") / 1e6
    return resident
