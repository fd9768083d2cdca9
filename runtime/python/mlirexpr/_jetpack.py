"""Sending vs-jetpack's calls of akarin to this plugin.

vs-jetpack spells out `core.akarin` and `clip.akarin`. The real akarin usually holds that name, and without it there
would be no call to take over. So we offer our plugin under another name, and answer with it when vs-jetpack looks the
attribute up. Nobody else's calls change.
"""

import sys
from types import FrameType
from typing import Any

from ._stand_in import offer

_NAMESPACE = "mlirexpr_as_akarin"
_PACKAGES = frozenset(
    f"vs{topic}"
    for topic in (
        *("aa", "deband", "dehalo", "deinterlace", "denoise", "exprtools", "jetpack"),
        *("kernels", "masktools", "rgtools", "scale", "source", "tools"),
    )
)

_patched_cores: set[object] = set()


def patch_jetpack() -> None:
    """Send vs-jetpack's Expr, Select and PropExpr calls to mlirexpr, for as long as the current core lives.

    It may be called before or after vs-jetpack is imported, with or without akarin installed.
    Clips that already exist keep their filters.
    """
    import vapoursynth as vs

    offer("akarin", namespace=_NAMESPACE)
    core = vs.core.core
    if core not in _patched_cores:
        _patched_cores.add(core)
        vs.Core.akarin = vs.VideoNode.akarin = property(_akarin)
        _forget_features()
        # A previewer keeps its modules when it reloads a script, but makes a new core.
        vs.register_on_destroy(lambda: unpatch(core))


def unpatch(core: object = None) -> None:
    import vapoursynth as vs

    core = core or vs.core.core
    if core in _patched_cores:
        _patched_cores.remove(core)
        if not _patched_cores:
            del vs.Core.akarin, vs.VideoNode.akarin
        _forget_features()


def _akarin(owner: object) -> Any:
    """An AttributeError makes VapourSynth look for the plugin as usual."""
    caller: FrameType | None = sys._getframe(1)
    # vs-jetpack lends a proxy of the core to scripts.
    while caller and caller.f_code.co_name == "__getattr__":
        caller = caller.f_back
    if caller and str(caller.f_globals.get("__name__")).partition(".")[0] in _PACKAGES:
        return getattr(owner, _NAMESPACE)
    raise AttributeError("akarin")


def _forget_features() -> None:
    """vs-jetpack remembers which operators the plugin has."""
    if version := getattr(sys.modules.get("vsexprtools.util"), "_get_akarin_expr_version", None):
        version.cache_clear()
