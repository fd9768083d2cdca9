"""Other plugins' functions, written as mlirexpr programs.

A translation takes the original's arguments by name, and gives a clip or raises UnmatchedError. The original is its
specification: edges, rounding, defaults and properties. It may assume that the original accepts the arguments.
"""

from .._arguments import UnmatchedError
from . import blurs, depths, expressions, gradients, merges, morphology, planes, pointwise, remove_grain, tables
from .table import TABLE, Doubt, Kind, Translated, Translation

__all__ = ["TABLE", "Doubt", "Kind", "Translated", "Translation", "UnmatchedError"]

# Importing each of these fills in its part of the table.
_SUBJECTS = blurs, depths, expressions, gradients, merges, morphology, planes, pointwise, remove_grain, tables
