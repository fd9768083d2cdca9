"""Every workload on us and on the peers, at 1920x1080 on one thread."""

from contextlib import suppress
from dataclasses import dataclass
from statistics import geometric_mean

import vapoursynth as vs
from vapoursynth import core

from ..pictures import Size, planes, share_beyond_gpu_tolerance
from ..report import Report
from ..run import PEERS, Run, WrongOutputError, require_same
from ..timing import best_of, inside_filter, plain_copy
from ..workloads import Case

SMALL = Size(202, 38)
SUMMARY = "Against the fastest peer of each case, cpu={} (geometric means)"


@dataclass
class Result:
    case: Case
    times: dict[str, float]

    @property
    def fastest_peer(self) -> float | None:
        return min((self.times[peer] for peer in PEERS if peer in self.times), default=None)

    def speed_up(self, cpu: str) -> float | None:
        return self.fastest_peer and self.fastest_peer / self.times[cpu]

    def copies(self, cpu: str) -> float:
        return self.times[cpu] / self.times["copy"]


def measure(run: Run, report: Report) -> None:
    columns = ["copy", *PEERS, *(["VkExpr"] if run.gpu else []), *run.cpus]
    report.table("Milliseconds a frame", "case", *columns, "speed-up", "copies")
    results = []
    for case in run.cases:
        try:
            result = Result(case, time_case(run, case))
        except (WrongOutputError, vs.Error) as error:
            report.fail(f"{case.name}: {error}")
            continue
        results.append(result)
        first = run.cpus[0]
        report.row(case.name, *map(result.times.get, columns), result.speed_up(first), result.copies(first))
    for cpu in run.cpus:
        summarise([result for result in results if result.fastest_peer], cpu, report)


def time_case(run: Run, case: Case) -> dict[str, float]:
    clips = case.clips()
    nodes = {cpu: checked(run, case, clips, cpu) for cpu in run.cpus}
    ours = nodes[run.cpus[0]]
    for peer in PEERS:
        with suppress(vs.Error):  # It lacks some operator.
            nodes[peer] = case.apply(getattr(core, peer).Expr, clips)
    if run.gpu:
        nodes["VkExpr"] = case.apply(run.ours.VkExpr, clips)
        if max(map(share_beyond_gpu_tolerance, planes(ours), planes(nodes["VkExpr"]))) > 0.02:
            raise WrongOutputError("VkExpr differs from Expr")
    timers = {name: inside_filter(node) for name, node in nodes.items()}
    return best_of({"copy": plain_copy(traffic(case, [*clips, ours])), **timers}, run.rounds)


def checked(run: Run, case: Case, clips: list[vs.VideoNode], cpu: str) -> vs.VideoNode:
    """Our filter, which matches the interpreter on a small frame and unoptimised code on the real one."""

    def expr(clips: list[vs.VideoNode], **arguments: object) -> vs.VideoNode:
        return case.apply(run.ours.Expr, clips, **{"backend": "llvm", **run.arguments, **arguments})

    small = case.clips(SMALL)
    require_same(f"cpu={cpu}, small", expr(small, cpu=cpu), expr(small, backend="interpreter"))
    node = expr(clips, cpu=cpu)
    if not run.quick:
        require_same(f"cpu={cpu}", node, expr(clips, backend="cranelift", opt_level=1))
    return node


def traffic(case: Case, clips: list[vs.VideoNode]) -> int:
    """The bytes in all these clips' planes, without those that an empty expression passes on."""
    total = 0
    for clip in clips:
        format = clip.format
        for plane in range(format.num_planes):
            if case.expr[min(plane, len(case.expr) - 1)]:
                shift = format.subsampling_w + format.subsampling_h if plane else 0
                total += clip.width * clip.height * format.bytes_per_sample >> shift
    return total


def summarise(results: list[Result], cpu: str, report: Report) -> None:
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(result.case.group, []).append(result)
    for file in dict.fromkeys(result.case.file for result in results):
        members = [result for result in results if result.case.file == file]
        if len({member.case.group for member in members}) > 1:
            groups[f"all of {file}"] = members
    report.table(SUMMARY.format(cpu), "group", "cases", "speed-up", "copies", "least speed-up", "on")
    for group, members in groups.items():
        ratios = {member.case.name: member.speed_up(cpu) or 0.0 for member in members}
        worst = min(ratios, key=ratios.__getitem__)
        copies = geometric_mean(member.copies(cpu) for member in members)
        report.row(group, len(members), geometric_mean(ratios.values()), copies, ratios[worst], worst)
