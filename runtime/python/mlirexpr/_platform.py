"""What differs by operating system. The wheel's build hook reads this file too."""

import sys

LIBRARY = {"darwin": "libmlirexpr.dylib", "win32": "mlirexpr.dll"}.get(sys.platform, "libmlirexpr.so")
"""The name that Cargo gives the shared library."""
