"""Named planes and reductions, against the filters that a script needs without them."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import vapoursynth as vs
from vapoursynth import core

from ..pictures import photograph, planes
from ..report import Report
from ..run import PEERS, Run, WrongOutputError
from ..timing import best_of, inside_filter

type Filters = list[vs.VideoNode]
"""The last filter of a script, and then those that feed it."""

type Expr = Callable[..., vs.VideoNode]


class Depth(NamedTuple):
    name: str
    gray: str
    rgb: str
    yuv: str
    peak: int


DEPTHS = [
    Depth("8 bits", "GRAY8", "RGB24", "YUV420P8", 255),
    Depth("16 bits", "GRAY16", "RGB48", "YUV420P16", 65535),
    Depth("float", "GRAYS", "RGBS", "YUV420PS", 1),
]


class Contest(NamedTuple):
    ours: vs.VideoNode
    rivals: dict[str, Filters]
    results: Callable[[vs.VideoNode], Any]
    """What must be the same from all, to within one step."""


def luma(clip: vs.VideoNode) -> Any:
    return planes(clip)[0]


def rgb_to_luma(expr: Expr, depth: Depth) -> Contest:
    clip, weights = photograph(depth.rgb), "{} 0.2126 * {} 0.7152 * + {} 0.0722 * +"

    def split(peer: str) -> Filters:
        channels = core.std.SplitPlanes(clip)
        return [getattr(core, peer).Expr(channels, weights.format("x", "y", "z")), *channels]

    ours = expr(clip, weights.format("x^0", "x^1", "x^2"), vs.PresetVideoFormat[depth.gray])
    return Contest(ours, {peer: split(peer) for peer in PEERS if hasattr(core, peer)}, luma)


def luma_mask(expr: Expr, depth: Depth) -> Contest:
    """Only luma is compared, because MaskedMerge resizes the mask for chroma where we take one sample of it."""
    clips = [photograph(depth.yuv), photograph(depth.yuv, seed=1), photograph(depth.gray, seed=2)]
    merged = core.std.MaskedMerge(*clips, first_plane=True)
    # It makes the smaller mask with filters of its own, which are the inputs that we did not give it.
    resizers = [node for node in merged.dependencies if node.width < merged.width]
    ours = expr(clips, "x y x - z^0 * mask_max / +")
    return Contest(ours, {"MaskedMerge": [merged, *resizers]}, luma)


def statistics(expr: Expr, depth: Depth) -> Contest:
    def results(clip: vs.VideoNode) -> Any:
        found = clip.get_frame(0).props
        mean = found["Mean"] if "Mean" in found else found["PlaneStatsAverage"] * depth.peak
        return [found["PlaneStatsMin"], found["PlaneStatsMax"], mean]

    clip = photograph(depth.gray)
    ours = expr(clip, "x PlaneStatsMin$min x PlaneStatsMax$max x Mean$mean x")
    return Contest(ours, {"PlaneStats": [clip.std.PlaneStats()]}, results)


def auto_levels(expr: Expr, depth: Depth) -> Contest:
    clip = photograph(depth.gray)
    stretch = f"x x.PlaneStatsMin - {depth.peak} x.PlaneStatsMax x.PlaneStatsMin - / *"
    measured = clip.std.PlaneStats()
    ours = expr(clip, f"x PlaneStatsMin$min x PlaneStatsMax$max 0 ## {stretch}")
    return Contest(ours, {"PlaneStats, akarin": [core.akarin.Expr(measured, stretch), measured]}, luma)


CONTESTS = {
    "RGB to luma": (rgb_to_luma, 1.5),
    "luma mask on 4:2:0": (luma_mask, 1.0),
    "minimum, maximum and mean": (statistics, 1.0),
    "auto-levels": (auto_levels, 1.5),
}


def contests(run: Run) -> Iterator[tuple[str, Contest, float]]:
    expr = partial(run.ours.Expr, backend="llvm", cpu=run.cpus[0])
    for title, (make, goal) in CONTESTS.items():
        for depth in DEPTHS:
            name, contest = f"{title}, {depth.name}", make(expr, depth)
            for rival, (last, *_) in contest.rivals.items():
                ours, theirs = (np.array(contest.results(clip), float) for clip in (contest.ours, last))
                if not np.allclose(ours, theirs, rtol=0, atol=1 if depth.peak > 1 else 1e-5):
                    raise WrongOutputError(f"{name}: the output differs from that of {rival}")
            yield name, contest, goal


def measure(run: Run, report: Report) -> None:
    report.table(
        "Planes and reductions, milliseconds a frame", "case", "fastest rival", "its", "ours", "speed-up", "goal"
    )
    for name, contest, goal in contests(run):
        timers = {rival: inside_filter(*filters) for rival, filters in contest.rivals.items()}
        times = best_of({"ours": inside_filter(contest.ours), **timers}, run.rounds)
        rival = min(contest.rivals, key=times.__getitem__)
        report.row(name, rival, times[rival], times["ours"], times[rival] / times["ours"], goal)
