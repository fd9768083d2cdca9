"""Helpers for the mlirexpr VapourSynth plugin. The filters themselves are in `core.mlirexpr`."""

from ._jetpack import patch_jetpack
from ._stand_in import stand_in

__all__ = ["patch_jetpack", "stand_in"]
