"""The arguments of a call by name, as the plugin would receive them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, lru_cache
from typing import Any, NamedTuple

import vapoursynth as vs

type Arguments = dict[str, Any]
"""Each is a clip, a function, an int, a float or a str, or a tuple of one of those. None is never among them."""


class UnmatchedError(Exception):
    """The call must go to the original. The message says why, as a clause that `explain` prints."""


class Parameter(NamedTuple):
    convert: Callable[[Any], Any]
    is_array: bool
    is_required: bool


def repeatable(value: Any, signature: str) -> Any:
    """An argument that a translation and the original may both use, with the effect of one use."""
    if isinstance(value, Iterator):
        return list(value)
    is_function = callable(value) and ":func" in signature and not isinstance(value, Iterable)
    return lru_cache(maxsize=1)(value) if is_function else value


def bind(signature: str, positional: tuple[Any, ...], named: Mapping[str, Any]) -> Arguments:
    """Raises UnmatchedError for all that is unusual, so that VapourSynth judges it."""
    parameters, takes_any = _parameters(signature)
    given = dict(zip(parameters, positional, strict=False))
    if len(positional) > len(parameters) or not given.keys().isdisjoint(named):
        raise UnmatchedError("its arguments do not fit its signature")
    arguments = {}
    for name, value in (given | dict(named)).items():
        if value is None:
            continue
        if name in parameters:
            arguments[name] = _converted(name, value, parameters[name])
        elif takes_any:
            arguments[name] = value
        else:
            raise UnmatchedError(f"it has no argument called `{name}`")
    if any(parameter.is_required and name not in arguments for name, parameter in parameters.items()):
        raise UnmatchedError("an argument is missing")
    return arguments


def clips_in(values: Iterable[Any]) -> list[vs.VideoNode]:
    clips = []
    for value in values:
        if isinstance(value, vs.VideoNode):
            clips.append(value)
        elif isinstance(value, list | tuple) and value and isinstance(value[0], vs.VideoNode):
            clips += [each for each in value if isinstance(each, vs.VideoNode)]
    return clips


def with_clips(arguments: Arguments, replace: Callable[[vs.VideoNode], vs.VideoNode]) -> Arguments:
    def replaced(value: Any) -> Any:
        if isinstance(value, tuple) and isinstance(value[0], vs.VideoNode):
            return tuple(map(replace, value))
        return replace(value) if isinstance(value, vs.VideoNode) else value

    return {name: replaced(value) for name, value in arguments.items()}


def _converted(name: str, value: Any, parameter: Parameter) -> Any:
    is_single = isinstance(value, str | bytes | bytearray | vs.VideoNode) or not isinstance(value, Iterable)
    try:
        values = (parameter.convert(value),) if is_single else tuple(map(parameter.convert, value))
        if len(values) == 1 or (values and parameter.is_array):
            return values if parameter.is_array else values[0]
    except (TypeError, ValueError, OverflowError):
        pass
    raise UnmatchedError(f"its `{name}` is not of the usual type")


def _clip(value: Any) -> vs.VideoNode:
    if not isinstance(value, vs.VideoNode):
        raise TypeError
    return value


def _text(value: Any) -> str:
    if not isinstance(value, str | bytes | bytearray):
        raise TypeError
    return (value.encode() if isinstance(value, str) else value).decode()


_CONVERSIONS: dict[str, Callable[[Any], Any]] = {"vnode": _clip, "int": int, "float": float, "data": _text}


@cache
def _parameters(signature: str) -> tuple[dict[str, Parameter], bool]:
    """The parameters of `clip:vnode;planes:int[]:opt;`, and whether it ends in `any`."""
    entries = [entry.split(":") for entry in signature.split(";")]
    parameters = {
        name: Parameter(
            _CONVERSIONS.get(kind.removesuffix("[]"), lambda value: value), kind.endswith("[]"), "opt" not in marks
        )
        for name, kind, *marks in (entry for entry in entries if len(entry) > 1)
    }
    return parameters, ["any"] in entries
