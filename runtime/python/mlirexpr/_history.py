"""What is known of each clip that was made under `accelerate()`."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import vapoursynth as vs


@dataclass(frozen=True, eq=False, slots=True)
class Step:
    """A call that made a clip."""

    function: str
    inputs: tuple["Step", ...]
    left_because: str | None
    """None if the filter is ours."""


_steps: WeakKeyDictionary[vs.VideoNode, Step] = WeakKeyDictionary()
_property_sources: WeakKeyDictionary[vs.VideoNode, vs.VideoNode] = WeakKeyDictionary()


def record(results: list[vs.VideoNode], function: str, inputs: list[vs.VideoNode], left_because: str | None) -> None:
    step = Step(function, tuple(filter(None, map(_steps.get, inputs))), left_because)
    for clip in results:
        _steps[clip] = step


def step_of(clip: vs.VideoNode) -> Step | None:
    return _steps.get(clip)


def record_chain_link(clip: vs.VideoNode, properties_of: vs.VideoNode) -> None:
    """Note that `clip` can be part of a chain, and that its frames have the properties of the other clip's."""
    _property_sources[clip] = property_source(properties_of)


def is_chain_link(clip: vs.VideoNode) -> bool:
    return clip in _property_sources


def property_source(clip: vs.VideoNode) -> vs.VideoNode:
    """A clip outside every chain with the same length and properties. Its format and size may be any."""
    return _property_sources.get(clip, clip)
