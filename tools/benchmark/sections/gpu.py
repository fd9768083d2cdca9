"""`VkExpr` on this machine's GPU, as a report that stands alone. Every figure is wall time, with several threads."""

import os
import platform
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import vapoursynth as vs
from vapoursynth import core

from ..pictures import planes, share_beyond_gpu_tolerance
from ..report import Report
from ..run import Run
from ..timing import render, wait_until_idle, wall_clock
from ..workloads import Case, chains, core_case

# One for each shape of shader: whole words, maths, narrow and wide stencils, gathers, loops and totals.
CASES = ["average.GRAY8", "average.GRAY16", "average.GRAYS", "gamma.GRAYS", "blur-3x3.GRAY8", "median-3x3.GRAY16"]
CASES += ["box-7x7.GRAY8", "box-7x7.GRAYS", "rotate.GRAYS", "escape-time.GRAYS"]
MEAN = Case("mean.GRAY8", "totals", ["GRAY8"], ["x Mean$mean x 1 +"])
CHAINS = ["grade.GRAY8", "unsharp.GRAY16", "resharpen.GRAYS"]

type Graph = Callable[..., vs.VideoNode]
"""Takes an expression filter, the source clips, and more arguments for the filter."""


def measure(run: Run, report: Report) -> None:
    threads, core.num_threads = core.num_threads, min(os.cpu_count() or 1, 8)
    try:
        has_resident = describe_machine(run, report)
        title = f"GPU: milliseconds a 1920x1080 frame, {core.num_threads} threads"
        report.table(title, "case", "Expr", "VkExpr", "resident", "std.Expr, resident")
        for case in [*map(core_case, CASES), MEAN]:
            if run.only.search(case.name) or run.only.search(case.group):
                measure_case(run, report, case, has_resident)
        report.table(f"{title}, chains", "chain", "Expr", "apart", "joined", "resident, apart", "resident, joined")
        for chain in chains():
            if chain.name in CHAINS and run.only.search(chain.name):
                time = partial(checked_time, run, report, chain.name, chain.apply, chain.sources())
                cpu = frame_time(run, chain.apply(run.ours.Expr, chain.sources(), backend="llvm"))
                resident = [time(resident=1, fuse=fuse) if has_resident else None for fuse in (0, 1)]
                report.row(chain.name, cpu, time(fuse=0), time(fuse=1), *resident)
    finally:
        core.num_threads = threads


def describe_machine(run: Run, report: Report) -> bool:
    """Says whether the core can keep clips on a device."""
    report.table("GPU: the machine", "part", "version")
    report.row("mlirexpr", str(run.ours.Version()["version"]))
    report.row("system", platform.platform())
    try:
        # Only this error lists the devices of every Vulkan version.
        run.ours.VkExpr(core.std.BlankClip(), "x 1 +", device_id=2**31)
    except vs.Error as error:
        for name, description in re.findall(r"(device \d+) is (.*)", str(error)):
            report.row(name, description)
    try:
        device = core.vulkan_device_info
        report.row("resident clips", f"on {device['name']}, with a limit of {device['limit'] >> 20} MiB")
    except (vs.Error, AttributeError) as error:
        report.row("resident clips", f"not measured: {' '.join(str(error).split())}")
        return False
    return True


def measure_case(run: Run, report: Report, case: Case, has_resident: bool) -> None:
    clips, peer = case.clips(), None
    time = partial(checked_time, run, report, case.name, case.apply, clips)
    if has_resident:
        with suppress(vs.Error):  # It lacks some operator.
            peer = frame_time(run, case.apply(core.std.Expr, [kept_on_gpu(clip) for clip in clips]))
    cpu = frame_time(run, case.apply(run.ours.Expr, clips, backend="llvm"))
    report.row(case.name, cpu, time(), time(resident=1) if has_resident else None, peer)


def checked_time(
    run: Run, report: Report, name: str, graph: Graph, sources: list[vs.VideoNode], **arguments: int
) -> float | None:
    """A wrong result or an error is reported, and the other cases go on: it is what we most want to hear of."""
    try:
        placed = [kept_on_gpu(clip) for clip in sources] if arguments.get("resident") else sources
        clip = graph(run.ours.VkExpr, placed, **arguments)
        milliseconds = frame_time(run, clip)
        found = clip.std.GPUDownload() if arguments.get("resident") else clip
        share = max(map(share_beyond_gpu_tolerance, planes(graph(run.ours.Expr, sources)), planes(found)))
        if share <= 0.02:
            return milliseconds
        report.fail(f"{name} {arguments}: {share:.1%} of the samples differ from those of Expr")
    except vs.Error as error:
        report.fail(f"{name} {arguments}: {error}")
    return None


def kept_on_gpu(clip: vs.VideoNode) -> vs.VideoNode:
    """Our clips have two frames, which are uploaded once."""
    uploaded = clip[:2].std.GPUUpload()
    core.std.SetVideoCache(uploaded, mode=1, fixedsize=1, maxsize=2)
    return uploaded * (clip.num_frames // 2)


def frame_time(run: Run, clip: vs.VideoNode) -> float:
    if getattr(clip, "gpu_resident", False):
        # A resident frame is given before it is computed. Downloading a corner waits for all of it.
        clip = clip.std.CropAbs(16, 16).std.GPUDownload()
    done = 0

    def batch(count: int) -> float:
        nonlocal done
        done += count
        return wall_clock(lambda: render(clip[done - count : done]))() / count

    # Chains are joined during the first batch, and the second shows how many frames fill a turn.
    least = 2 * core.num_threads
    batch(least)
    wait_until_idle()
    count = int(min(max((50 if run.quick else 300) / batch(least), least), 1000))
    return min(batch(count) for _ in range(1 if run.quick else 3))
