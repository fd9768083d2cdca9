"""The shared library, which is also the plugin. Its entry points are in tools/library."""

import ctypes
from collections.abc import Sequence
from pathlib import Path

from ._platform import LIBRARY

PATH = Path(__file__).parent.parent / "vapoursynth" / "plugins" / "mlirexpr" / LIBRARY

library = ctypes.CDLL(str(PATH))


def c_strings(strings: Sequence[bytes]) -> tuple[ctypes.Array[ctypes.c_char_p], ctypes.c_size_t]:
    """A list of strings as C takes it: an array and its length."""
    return (ctypes.c_char_p * len(strings))(*strings), ctypes.c_size_t(len(strings))
