"""Chains against Halide's pipelines, on one thread. Its autoscheduler takes many seconds for each."""

import itertools
from contextlib import suppress
from statistics import geometric_mean, median

import numpy as np
from vapoursynth import core

from ..pictures import planes, same_bits
from ..report import Report
from ..run import Run, WrongOutputError
from ..timing import Timer, best_of, in_fresh_process, steady_state, wall_clock
from ..workloads import Chain, chains

SCHEDULES = ("sliding_window", "strips", "autoscheduler")


def measure(run: Run, report: Report) -> None:
    report.table("Chains against Halide, milliseconds a frame", "chain", "mlirexpr", *SCHEDULES, "speed-up")
    ratios = []
    for chain in chains():
        if run.only.search(chain.name):
            times = in_fresh_process(time_chain, run, chain)
            ratios.append(min(times[name] for name in SCHEDULES if name in times) / times["mlirexpr"])
            report.row(chain.name, times["mlirexpr"], *map(times.get, SCHEDULES), ratios[-1])
    if ratios:
        report.table("Speed-up over Halide's best schedule", "chains", "geometric mean", "median", "worst")
        report.row(len(ratios), geometric_mean(ratios), median(ratios), min(ratios))


def time_chain(run: Run, chain: Chain) -> dict[str, float]:
    # It brings an LLVM of its own, which the other sections need not load.
    from halide import HalideError

    from ..halide_chain import Pipeline, pipelines

    core.num_threads = 1
    sources = chain.sources()
    ours = chain.apply(run.ours.Expr, sources, cpu=run.cpus[0])
    frames = [[planes(source, n)[0] for source in sources] for n in range(2)]
    turns, result = itertools.cycle(frames), np.empty_like(frames[0][0])

    def timer(pipeline: Pipeline) -> Timer:
        pipeline(*frames[0], result)
        if not same_bits(result, planes(ours)[0]):
            raise WrongOutputError(f"{chain.name}: Halide's pipeline is not the same program")
        return wall_clock(lambda: pipeline(*next(turns), result))

    timers = {}
    for name, pipeline in pipelines(chain.steps, result).items():
        # A schedule may round its tiles up beyond the sources, and then refuses to run.
        with suppress(HalideError):
            timers[name] = timer(pipeline)
    return best_of({"mlirexpr": steady_state(ours), **timers}, run.rounds)
