"""Infix to postfix text, for filters that read only postfix."""

import ctypes
import warnings
from collections.abc import Mapping
from typing import Literal

from ._library import c_strings, library

_Receiver = ctypes.CFUNCTYPE(None, ctypes.c_int, ctypes.c_void_p, ctypes.c_size_t)
_RESULT, _WARNING, _ERROR = range(3)


def _call(function: str, *arguments: object) -> str:
    """Call an entry point that answers with pieces of text."""
    replies: list[tuple[int, str]] = []
    library[function](
        *arguments, _Receiver(lambda kind, *text: replies.append((kind, ctypes.string_at(*text).decode())))
    )
    for kind, text in replies:
        if kind == _ERROR:
            raise ValueError(text)
        if kind == _WARNING:
            warnings.warn(text, SyntaxWarning, stacklevel=3)
    return dict(replies)[_RESULT]


def infix2postfix(
    code: str | bytes,
    *,
    mode: Literal["expr", "single"] = "expr",
    syntax: Literal["infix", "classic"] = "infix",
    target: Literal["mlirexpr", "akarin", "std"] = "mlirexpr",
    defines: Mapping[str, object] | None = None,
    force_std: bool = False,
) -> str:
    """Translate an infix program into postfix that `target`'s filter can run.

    Args:
        code: The program, or the bytes of its file.
        mode: Whether it is for `Expr` or for `SingleExpr`.
        syntax: Which infix language it is in.
        target: The plugin that will read the result. llvmexpr reads what mlirexpr does.
        defines: Macros, by name. A value of None defines one as 1, like `-D NAME`.
        force_std: The same as `target="std"`.

    Raises:
        ValueError: The program is wrong, or the target cannot express it. The message marks the place.
    """
    words: list[str] = [mode, syntax, "std" if force_std else target]
    for name, value in (defines or {}).items():
        words += [name, "1" if value is None else str(int(value) if isinstance(value, bool) else value)]
    if any("\0" in word for word in words):
        raise ValueError("an argument holds a null character")
    source = code.encode() if isinstance(code, str) else code
    options = c_strings([word.encode() for word in words])
    return _call("mlirexpr_infix2postfix", source, ctypes.c_size_t(len(source)), *options)


math_functions: str = _call("mlirexpr_math_functions")
"""The maths library of classic infix, to put in front of a program."""
