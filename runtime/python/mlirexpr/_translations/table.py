"""The table of translations."""

import inspect
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property, partial
from typing import Any, NamedTuple

import vapoursynth as vs

from .._arguments import Arguments, UnmatchedError, clips_in
from .program import on_gpu, translating
from .properties import properties_of_original, with_properties_of


class Kind(Enum):
    FILTER = auto()
    """Our program does the original's arithmetic. It is exact on integers."""
    EXPRESSION = auto()
    """We run the script's own program, and the translation says whether that is exact."""
    DELEGATE = auto()
    """The original computes every value and we only move them, so there is nothing to probe."""


class Doubt(NamedTuple):
    """Something about one call that the probe of its function does not vouch for. It gets a probe of its own."""

    subject: Hashable
    samples: tuple[float, ...] = ()
    """Values that the probe's picture should hold."""
    properties: tuple[str, ...] = ()
    """Properties that its frames should have."""


class Translated(NamedTuple):
    """What a translation gives when the clip alone would not say enough."""

    clip: Any
    is_exact: bool = True
    doubt: Doubt | None = None
    needs_original_properties: bool = False
    """The original changes properties, or fails a frame because of them."""
    only_in_chains: bool = False
    """As in `Translation`, for this call."""


@dataclass(frozen=True)
class Translation:
    name: str
    build: Callable[..., Any]
    kind: Kind = Kind.FILTER
    only_in_chains: bool = False
    """Alone it is no faster than the original, so it is taken only after a filter of ours."""
    checks_arguments: bool = False
    """It refuses whatever the original does, so the original need not be created to find mistakes."""
    compiles_slowly: bool = False
    """The original is so slow to create that taking over pays even for one frame."""

    @cached_property
    def _parameters(self) -> frozenset[str] | None:
        parameters = inspect.signature(self.build).parameters
        return None if any(each.kind == each.VAR_KEYWORD for each in parameters.values()) else frozenset(parameters)

    def apply(self, arguments: Arguments, *, is_on_gpu: bool = False) -> Translated:
        if self._parameters is not None and (unknown := arguments.keys() - self._parameters):
            raise UnmatchedError(f"its `{min(unknown)}` is not translated")
        formats = [clip.format for clip in clips_in(arguments.values())]
        if self.kind == Kind.FILTER and not all(map(_is_ordinary, formats)):
            raise UnmatchedError("only integers of up to 16 bits and float32 are translated")

        outer_name, outer_place = translating.set(self.name), on_gpu.set(is_on_gpu)
        try:
            result = self.build(**arguments)
        finally:
            translating.reset(outer_name)
            on_gpu.reset(outer_place)
        translated = result if isinstance(result, Translated) else Translated(result)
        if self.kind == Kind.FILTER and any(
            each.sample_type == vs.FLOAT for each in (*formats, translated.clip.format)
        ):
            translated = translated._replace(is_exact=False)
        if translated.needs_original_properties:
            properties = properties_of_original(self.name, arguments)
            translated = translated._replace(clip=with_properties_of(translated.clip, properties))
        return translated


TABLE: dict[str, Translation] = {}


def register(name: str, build: Callable[..., Any], *leading: Any, **traits: Any) -> None:
    """`build` translates the function `name`, when it is given these arguments first."""
    TABLE[name] = Translation(name, partial(build, *leading), **traits)


def translates[F: Callable[..., Any]](name: str, *leading: Any, **traits: Any) -> Callable[[F], F]:
    def decorate(build: F) -> F:
        register(name, build, *leading, **traits)
        return build

    return decorate


def _is_ordinary(format: vs.VideoFormat) -> bool:
    return bool(format.bits_per_sample == 32 if format.sample_type == vs.FLOAT else format.bits_per_sample <= 16)
