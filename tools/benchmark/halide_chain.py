"""A chain of postfix expressions as a Halide pipeline, with the same float32 arithmetic, stores and edges."""

import operator
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import halide as hl
import numpy as np

from .pictures import Plane
from .workloads import Step

_TAP = re.compile(r"([xyz])(?:\[(-?\d+),(-?\d+)\])?")
_OPERATORS: dict[str, tuple[int, Callable[..., Any]]] = {
    "+": (2, operator.add),
    "-": (2, operator.sub),
    "*": (2, operator.mul),
    "/": (2, operator.truediv),
    "min": (2, hl.min),
    "max": (2, hl.max),
    "<": (2, lambda a, b: hl.f32(a < b)),
    ">": (2, lambda a, b: hl.f32(a > b)),
    "?": (3, lambda condition, a, b: hl.select(condition > 0, a, b)),
    "clip": (3, lambda value, low, high: hl.max(hl.min(value, high), low)),
    "abs": (1, hl.abs),
    "sqrt": (1, lambda value: hl.sqrt(hl.max(value, 0))),
}

type Pipeline = Callable[..., None]
"""Takes the planes of the sources, and the plane to fill."""


def pipelines(steps: Sequence[Step], like: Plane) -> dict[str, Pipeline]:
    """The chain for one thread, on two sources like this plane, under each of three schedules."""
    schedules = (sliding_window, strips, autoscheduler)
    return {schedule.__name__: _compile(steps, like, schedule) for schedule in schedules}


def sliding_window(stages: list[Any], steps: Sequence[Step], target: Any) -> None:
    """Keep a few rows of each stored stage."""
    for stage in _vectorized(stages, steps, target):
        stage.store_root().compute_at(stages[-1], stages[-1].args()[1])


def strips(stages: list[Any], steps: Sequence[Step], target: Any) -> None:
    """Compute each stored stage for 32 rows of the result at a time. It is far quicker for a deep chain of stencils."""
    strip = hl.Var("strip")
    for stage in _vectorized(stages, steps, target):
        stage.compute_at(stages[-1], strip)
    stages[-1].split(stages[-1].args()[1], strip, hl.Var("row"), 32)


def _vectorized(stages: list[Any], steps: Sequence[Step], target: Any) -> list[Any]:
    """Vectorises the result and the stages to store, and gives those. One read once, at the pixel, is inlined."""
    output = stages[-1]
    lanes = target.natural_vector_size(output.type()) * (2 if output.type().is_float() else 1)
    stored = [
        stage
        for index, stage in enumerate(stages[:-1], 2)
        if [offset for step in steps for offset in _offsets(step, index)] != [(0, 0)]
    ]
    for stage in [*stored, output]:
        stage.vectorize(output.args()[0], lanes)
    return stored


def autoscheduler(stages: list[Any], steps: Sequence[Step], target: Any) -> None:
    _load_autoscheduler()
    hl.Pipeline(stages[-1]).apply_autoscheduler(target, hl.AutoschedulerParams("Adams2019", {"parallelism": "1"}))


@cache
def _load_autoscheduler() -> None:
    hl.load_plugin(str(next(Path(hl.__file__).parent.glob("*/*autoschedule_adams2019*"))))


def _compile(steps: Sequence[Step], like: Plane, schedule: Callable[..., None]) -> Pipeline:
    sample = hl.Buffer(like).type()
    bounds = [hl.Range(0, extent) for extent in reversed(like.shape)]
    x, y = hl.Var("x"), hl.Var("y")
    sources = [hl.ImageParam(sample, 2, name) for name in "ab"]
    for source in sources:
        source.set_estimates(bounds)
    planes = [hl.lambda_func(x, y, source[x, y]) for source in sources]
    for step in steps:
        value = _evaluate(step.expr, [planes[index] for index in step.inputs], bounds, x, y)
        if not sample.is_float():
            value = hl.cast(sample, hl.clamp(hl.round(value), 0, int(np.iinfo(like.dtype).max)))
        planes.append(hl.lambda_func(x, y, value))
    planes[-1].set_estimates(bounds)
    target = hl.get_host_target().with_feature(hl.TargetFeature.StrictFloat)
    schedule(planes[2:], steps, target)
    compiled: Pipeline = planes[-1].compile_to_callable(sources, target)
    return compiled


def _evaluate(text: str, inputs: list[Any], bounds: list[Any], x: Any, y: Any) -> Any:
    clamped = [hl.BoundaryConditions.repeat_edge(plane, bounds) for plane in inputs]
    stack: list[Any] = []
    variables: dict[str, Any] = {}
    for token in text.split():
        if tap := _TAP.fullmatch(token):
            clip, dx, dy = "xyz".index(tap[1]), int(tap[2] or 0), int(tap[3] or 0)
            stack.append(hl.f32((clamped if dx or dy else inputs)[clip][x + dx, y + dy]))
        elif token in _OPERATORS:
            count, apply = _OPERATORS[token]
            stack[-count:] = [apply(*stack[-count:])]
        elif token == "dup":
            stack.append(stack[-1])
        elif token.startswith("drop"):
            del stack[-int(token[4:]) :]
        elif token.startswith("sort"):
            values = stack[-int(token[4:]) :]
            for low, high in _merge_exchange(len(values)):
                values[low], values[high] = hl.min(values[low], values[high]), hl.max(values[low], values[high])
            stack[-len(values) :] = reversed(values)
        elif token.endswith("!"):
            variables[token[:-1]] = stack.pop()
        elif token.endswith("@"):
            stack.append(variables[token[:-1]])
        else:
            stack.append(hl.f32(float(np.float32(token))))
    return stack.pop()


def _merge_exchange(count: int) -> Iterator[tuple[int, int]]:
    """The comparators of Batcher's sorting network."""
    top = 1 << (count - 1).bit_length() - 1
    bit = top
    while bit:
        span, wanted, distance = top, 0, bit
        while distance:
            yield from ((low, low + distance) for low in range(count - distance) if low & bit == wanted)
            span, wanted, distance = span // 2, bit, span - bit
        bit //= 2


def _offsets(step: Step, plane: int) -> set[tuple[int, int]]:
    taps = filter(None, map(_TAP.fullmatch, step.expr.split()))
    return {(int(tap[2] or 0), int(tap[3] or 0)) for tap in taps if step.inputs["xyz".index(tap[1])] == plane}
