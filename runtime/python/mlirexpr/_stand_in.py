"""Offering the plugin under another plugin's name."""

from typing import Literal

from ._library import PATH, library

_IDENTIFIER = "org.mlirexpr.{}"


def stand_in(name: Literal["llvmexpr", "akarin"]) -> None:
    """Offer `core.<name>` and `clip.<name>` in the current core, with that plugin's argument order.

    Raises RuntimeError if the real plugin holds the name. Calling this twice does no harm.
    """
    if name not in ("llvmexpr", "akarin"):
        raise ValueError(f"mlirexpr can stand in for 'llvmexpr' or 'akarin', not {name!r}")
    offer(name, namespace=name)


def offer(name: str, namespace: str) -> None:
    """Load the plugin once more, at `namespace`, with the functions of the plugin called `name`."""
    # The commands import this package too, and should not pay for VapourSynth.
    from vapoursynth import core

    identifier = _IDENTIFIER.format(namespace)
    for plugin in core.plugins():
        if plugin.identifier == identifier:
            return
        if plugin.namespace == namespace:
            cure = f"Uninstall it, or change core.{name} to core.mlirexpr in the script."
            if name == "akarin":
                cure += " For vs-jetpack, call mlirexpr.patch_jetpack(), which works beside akarin."
            raise RuntimeError(f"the real {name} plugin ({plugin.plugin_path}) holds core.{name}. {cure}")

    library.mlirexpr_load_as(name.encode())
    try:
        core.std.LoadPlugin(str(PATH), forcens=namespace, forceid=identifier)
    finally:
        library.mlirexpr_load_as(b"mlirexpr")
