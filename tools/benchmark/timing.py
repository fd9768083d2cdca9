"""Clocks. Contenders take turns, and each is judged by its best turn, because noise only ever adds time."""

import itertools
import multiprocessing
import time
from collections import deque
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import vapoursynth as vs
from vapoursynth import core

BATCH = 8
"""The frames of a whole graph that are timed together."""

type Timer = Callable[[], float]
"""Does the work once, and gives the milliseconds that it took."""


def inside_filter(node: vs.VideoNode, *feeders: vs.VideoNode) -> Timer:
    """The time that this filter, and any others named that feed it, spend on a new frame."""
    core.timings.enabled = True
    core.std.SetVideoCache(node, mode=0)
    numbers = itertools.cycle(range(node.num_frames))

    def spent() -> int:
        return sum(each.timings for each in (node, *feeders))

    def timer() -> float:
        before = spent()
        node.get_frame(next(numbers)).close()
        return (spent() - before) / 1e6

    return timer


def wall_clock(work: Callable[[], object]) -> Timer:
    def timer() -> float:
        start = time.perf_counter()
        work()
        return (time.perf_counter() - start) * 1e3

    return timer


def next_frames(clip: vs.VideoNode, first: int = 0) -> Timer:
    """The wall time of a frame of a whole graph. `render` would add milliseconds of its own to each batch."""
    core.std.SetVideoCache(clip, mode=0)
    numbers = itertools.cycle(range(first, clip.num_frames))

    def ask() -> None:
        # No more at once than there are threads, as vspipe does.
        pending = [clip.get_frame_async(next(numbers)) for _ in range(core.num_threads)]
        for index in range(BATCH):
            pending.pop(0).result().close()
            if index + core.num_threads < BATCH:
                pending.append(clip.get_frame_async(next(numbers)))

    timer = wall_clock(ask)
    return lambda: timer() / BATCH


def steady_state(clip: vs.VideoNode) -> Timer:
    """The same, once the graph's code is compiled and VapourSynth's caches are full."""
    timer = next_frames(clip)
    # A chain that finds out about a cut is compiled again.
    for _ in range(2):
        timer()
        timer()
        wait_until_idle()
    return timer


def plain_copy(traffic: int) -> Timer:
    """A copy that reads and writes this many bytes in all. Like our clips, it has two sources in turn."""
    sources = itertools.cycle([np.ones(traffic // 2, np.uint8) for _ in range(2)])
    target = np.ones(traffic // 2, np.uint8)
    return wall_clock(lambda: np.copyto(target, next(sources)))


def best_of(timers: Mapping[str, Timer], rounds: int) -> dict[str, float]:
    """The mean time in each contender's best turn. A turn is a few frames if they are quick."""
    turn_ms, patience_ms = 2, 100 * rounds
    warm = {name: min(timer(), timer()) for name, timer in timers.items()}
    best = dict.fromkeys(timers, float("inf"))
    order = deque(timers.items())
    for done in range(rounds):
        order.rotate()
        for name, timer in order:
            if done * warm[name] > patience_ms:
                continue
            if warm[name] < turn_ms:
                # The last contender left its own data in the caches, and our clips have two frames.
                timer()
                timer()
            count = int(min(max(turn_ms // max(warm[name], 1e-3), 1), 4))
            best[name] = min(best[name], sum(timer() for _ in range(count)) / count)
    return best


def render(clip: vs.VideoNode) -> None:
    """Ask for every frame, as an encoder would."""
    for _ in clip.frames(close=True):
        pass


def wait_until_idle() -> None:
    """Wait for any compiler thread to finish."""
    while True:
        used = time.process_time()
        time.sleep(0.3)
        if time.process_time() - used < 0.002:
            return


def in_fresh_process[**P, T](function: Callable[P, T], *arguments: P.args, **keywords: P.kwargs) -> T:
    """For measurements that a cache or a loaded library would spoil."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments, **keywords).result()
