"""Sending vs-jetpack's calls of akarin to this plugin.

vs-jetpack spells out `core.akarin` and `clip.akarin`. VapourSynth's types cannot be patched, and the real akarin
usually holds that name. So we rename the attribute in vs-jetpack's code objects, in memory, and offer our plugin under
the new name. Nobody else's calls change.
"""

import gc
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, FunctionType, ModuleType

from ._stand_in import offer

_NAMESPACE = "mlirexpr_as_akarin"
_PACKAGES = frozenset(
    f"vs{topic}"
    for topic in (
        *("aa", "deband", "dehalo", "deinterlace", "denoise", "exprtools", "jetpack"),
        *("kernels", "masktools", "rgtools", "scale", "source", "tools"),
    )
)


def patch_jetpack() -> None:
    """Send vs-jetpack's Expr, Select and PropExpr calls to mlirexpr, for as long as the current core lives.

    It may be called before or after vs-jetpack is imported, with or without akarin installed.
    Clips that already exist keep their filters.
    """
    import vapoursynth

    offer("akarin", namespace=_NAMESPACE)
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
        _rename_in_imported("akarin", _NAMESPACE)
        # A previewer keeps its modules when it reloads a script, but makes a new core.
        vapoursynth.register_on_destroy(unpatch)


def unpatch() -> None:
    if _FINDER in sys.meta_path:
        sys.meta_path.remove(_FINDER)
        _rename_in_imported(_NAMESPACE, "akarin")


def _is_jetpack(module: object) -> bool:
    return isinstance(module, str) and module.partition(".")[0] in _PACKAGES


def _renamed(code: CodeType, old: str, new: str) -> CodeType:
    return code.replace(
        co_names=tuple(new if name == old else name for name in code.co_names),
        co_consts=tuple(_renamed(item, old, new) if isinstance(item, CodeType) else item for item in code.co_consts),
    )


def _rename_in_imported(old: str, new: str) -> None:
    # Only the collector knows every function: many are hidden behind decorators.
    for item in gc.get_objects():
        if type(item) is FunctionType and _is_jetpack(item.__globals__.get("__name__")):
            code = _renamed(item.__code__, old, new)
            if code != item.__code__:
                item.__code__ = code
    # It remembers which operators the plugin has.
    if version := getattr(sys.modules.get("vsexprtools.util"), "_get_akarin_expr_version", None):
        version.cache_clear()


class _Loader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType | None:
        code = super().get_code(fullname)
        return code and _renamed(code, "akarin", _NAMESPACE)


class _Finder:
    """Patches the modules of vs-jetpack that are imported later."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target) if _is_jetpack(name) else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(spec.loader.name, spec.loader.path)
        return spec


_FINDER = _Finder()
