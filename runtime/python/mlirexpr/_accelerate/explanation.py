"""What `explain` says."""

from collections import Counter

import vapoursynth as vs

from .. import _chains as chains
from .._history import Step, step_of


def explain(clip: vs.VideoNode) -> str:
    steps = _steps_behind(clip)
    ours = Counter(step.function for step in steps if step.left_because is None)
    left = Counter(f"{step.function}: {step.left_because}" for step in steps if step.left_because)
    sections = {"Run by mlirexpr": _counted(ours), "Left to the original": _counted(left), "Chains": _chains(clip)}
    parts = [f"{title}:\n" + "\n".join(f"  {line}" for line in lines) for title, lines in sections.items() if lines]
    if not steps:
        parts.insert(0, "This clip was not made after accelerate(), so no call was taken over.")
    return "\n\n".join(parts)


def _steps_behind(clip: vs.VideoNode) -> list[Step]:
    last = step_of(clip)
    steps = [last] if last else []
    seen = set(steps)
    for step in steps:
        for earlier in step.inputs:
            if earlier not in seen:
                seen.add(earlier)
                steps.append(earlier)
    return steps[::-1]


def _counted(lines: Counter[str]) -> list[str]:
    return [line if count == 1 else f"{line} ({count} times)" for line, count in lines.items()]


def _chains(clip: vs.VideoNode) -> list[str]:
    return (chains.describe(clip) or "").splitlines()
