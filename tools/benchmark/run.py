"""What a run measures, and with which build."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import vapoursynth as vs
from vapoursynth import core

from .pictures import planes, same_bits
from .workloads import Case

PEERS = ("std", "akarin", "cranexpr")


class WrongOutputError(Exception):
    """A filter of ours gave wrong pixels, so its time means nothing."""


@dataclass(frozen=True)
class Run:
    cases: list[Case]
    only: re.Pattern[str]
    """What chose the cases, for a section that has its own."""
    plugin: Path | None
    cpus: list[str]
    arguments: dict[str, int | str]
    """More arguments for our `Expr` on the workloads."""
    gpu: bool
    quick: bool

    @property
    def rounds(self) -> int:
        return 3 if self.quick else 9

    @property
    def ours(self) -> Any:
        return _load(self.plugin)


@cache
def _load(path: Path | None) -> Any:
    if path is None:
        return core.mlirexpr
    core.std.LoadPlugin(str(path.resolve()), forcens="measured", forceid="org.mlirexpr.measured")
    return core.measured


def require_same(name: str, clip: vs.VideoNode, reference: vs.VideoNode) -> None:
    if not all(map(same_bits, planes(clip, 1), planes(reference, 1))):
        raise WrongOutputError(f"{name}: the output differs from its reference")
