"""The console scripts. They run inside the plugin's library, so that the wheel holds LLVM once."""

import os
import signal
import sys

from ._library import c_strings, library


def _run(program: bytes) -> int:
    # Python would put Ctrl-C off until the command had finished.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return int(library.mlirexpr_main(program, *c_strings([os.fsencode(word) for word in sys.argv[1:]])))


def mlirexpr() -> int:
    if sys.argv[1:2] == ["compare"]:
        from ._compare import main

        return main(sys.argv[2:])
    return _run(b"mlirexpr")


def mlirexpr_opt() -> int:
    return _run(b"mlirexpr-opt")


def infix2postfix() -> int:
    return _run(b"infix2postfix")
