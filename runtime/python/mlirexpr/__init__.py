"""Helpers for the mlirexpr VapourSynth plugin. The filters themselves are in `core.mlirexpr`."""

from ._accelerate import accelerate, explain
from ._jetpack import patch_jetpack
from ._stand_in import stand_in
from ._transpile import infix2postfix, math_functions

__all__ = ["accelerate", "explain", "infix2postfix", "math_functions", "patch_jetpack", "stand_in"]
