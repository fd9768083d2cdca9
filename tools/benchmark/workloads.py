"""Workload files: one JSON object a line, each a call of `Expr`."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import vapoursynth as vs

from .pictures import FULL_HD, Size, photograph

CORE = Path(__file__).parent / "workloads" / "core.jsonl"


@dataclass(frozen=True)
class Case:
    name: str
    group: str
    formats: list[str]
    """The format of each input clip."""
    expr: list[str]
    format: str | None = None
    boundary: int = 0
    props: dict[str, dict[str, float]] = field(default_factory=dict)
    """Frame properties, by the index of the clip."""
    file: str = ""

    def clips(self, size: Size = FULL_HD) -> list[vs.VideoNode]:
        clips = [photograph(name, size, seed) for seed, name in enumerate(self.formats)]
        for index, props in self.props.items():
            clips[int(index)] = clips[int(index)].std.SetFrameProps(**props)
        return clips

    def apply(self, function: Any, clips: list[vs.VideoNode], **arguments: object) -> vs.VideoNode:
        """Call any plugin's `Expr`."""
        if self.format:
            arguments["format"] = vs.PresetVideoFormat[self.format]
        # std.Expr reads no neighbours, and so has no such argument.
        if "boundary" in function.signature:
            arguments["boundary"] = self.boundary
        return function(clips, self.expr, **arguments)


def load(files: Iterable[Path]) -> list[Case]:
    cases = []
    for file in files:
        for number, line in enumerate(file.read_text(encoding="utf-8").splitlines(), 1):
            try:
                cases += [Case(**json.loads(line), file=file.name)] if line.strip() else []
            except (ValueError, TypeError) as error:
                raise SystemExit(f"error: {file}:{number}: {error}") from None
    return cases


def core_case(name: str) -> Case:
    return next(case for case in load([CORE]) if case.name == name)


@dataclass(frozen=True)
class Step:
    inputs: list[int]
    """The sources come first, and then the results of the steps."""
    expr: str


@dataclass(frozen=True)
class Chain:
    name: str
    formats: list[str]
    """The format of each source."""
    steps: list[Step]

    def sources(self, size: Size = FULL_HD) -> list[vs.VideoNode]:
        return [photograph(name, size, seed) for seed, name in enumerate(self.formats)]

    def apply(self, function: Any, sources: list[vs.VideoNode], **arguments: object) -> vs.VideoNode:
        """Call any plugin's `Expr` for each step."""
        clips = list(sources)
        for step in self.steps:
            clips.append(function([clips[index] for index in step.inputs], step.expr, **arguments))
        return clips[-1]


def chains() -> list[Chain]:
    rows = map(json.loads, CORE.with_name("chains.jsonl").read_text(encoding="utf-8").splitlines())
    return [Chain(row["name"], row["formats"], [Step(**step) for step in row["steps"]]) for row in rows]
