"""Sees every call of a plugin's function, however it is spelled and whenever the function was looked up."""

import gc
from collections.abc import Callable
from typing import Any

import vapoursynth as vs

type Handler = Callable[[vs.Function, tuple[Any, ...], tuple[Any, ...], dict[str, Any]], Any]
"""Takes the function, the clip of `clip.std.F()` if there is one, and the positional and named arguments."""

call_original: Callable[..., Any] = vs.Function.__call__

_handlers: dict[vs.Core, Handler] = {}


def call_by_name(name: str, arguments: dict[str, Any]) -> Any:
    """Call the original of a function such as "std.Merge"."""
    namespace, function = name.split(".")
    return call_original(getattr(getattr(vs.core, namespace), function), **arguments)


def attach(handler: Handler) -> None:
    """Send the current core's calls to `handler`, until the core ends or `detach` is called."""
    core = vs.core.core
    if _context(core.std.BlankClip)[0] is not core:
        raise RuntimeError(f"mlirexpr cannot see the calls of VapourSynth {vs.__version__}")
    vs.Function.__call__ = _call
    _handlers[core] = handler
    # A previewer keeps its modules when it reloads a script, but makes a new core.
    vs.register_on_destroy(lambda: detach(core))


def detach(core: vs.Core) -> None:
    if _handlers.pop(core, None) and not _handlers and vs.Function.__call__ is _call:
        vs.Function.__call__ = call_original


def current_handler() -> Handler | None:
    return _handlers.get(vs.core.core)


def _call(function: vs.Function, /, *positional: Any, **named: Any) -> Any:
    core, bound = _context(function)
    if handler := _handlers.get(core):
        return handler(function, bound, positional, named)
    return call_original(function, *positional, **named)


def _context(function: vs.Function) -> tuple[vs.Core | None, tuple[Any, ...]]:
    """The core of a function, and the clip that it is bound to. A plugin shows them only to the collector."""
    core, bound = None, []
    for member in gc.get_referents(function.plugin):
        if isinstance(member, vs.Core):
            core = member
        elif isinstance(member, vs.RawNode):
            bound.append(member)
    return core, tuple(bound)
