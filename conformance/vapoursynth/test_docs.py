"""Runs the fenced blocks of every Markdown page, each by itself in a copy of the checkout."""

import os
import re
import textwrap

import pytest

from support import ROOT, copy_checkout, python, run

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/**/*.md")])
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
PROSE = {"text", "mlir", "asm", "llvm", "rust", "toml", "json", "coq"}

PYTHON = """
from benchmark.pictures import Size, photograph
names = {"vs": vs, "core": core, "clip": photograph("YUV420P8", Size(320, 180))[:100]}
exec(input_text, names)
for value in names.values():
    if isinstance(value, vs.VideoNode):
        value.get_frame(0)
"""

# A few commands cannot simply run inside the tests.
SHELL = """
set -euo pipefail
cargo() {
    case "$*" in
    "xtask test" | "xtask lint") ;; # .ci/run is running these.
    "xtask wheel") mkdir -p dist && ln -s "$CHECKOUT"/dist/*.whl dist ;; # `cargo xtask test` has run this.
    "xtask demo"*) python -m demo "${@:3}" ;; # The wheel is installed already.
    "xtask bench"*) python -m benchmark "${@:3}" --quick --only average.GRAY8 ;;
    *) (cd "$CHECKOUT" && command cargo "$@") ;;
    esac
}
# test_wheel.py installs from both kinds of source, into environments of its own.
pip() { [[ $1 == install && ($2 == git+* || -e $2) ]]; }
"""


def blocks():
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        for block in FENCE.finditer(text):
            if block[2] not in PROSE:
                line = text.count("\n", 0, block.start()) + 1
                yield pytest.param(block[2], textwrap.dedent(block[3]), id=f"{page.relative_to(ROOT)}:{line}")


@pytest.mark.parametrize(("language", "code"), list(blocks()))
def test_block(language, code, tmp_path):
    copy_checkout(tmp_path)
    search = os.pathsep.join(filter(None, [str(tmp_path / "tools"), os.environ.get("PYTHONPATH")]))
    options = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": search, "CHECKOUT": str(ROOT)}, "timeout": 900}
    match language:
        case "python":
            python(f"input_text = {code!r}{PYTHON}", **options)
        case "sh":
            run("bash", "-c", SHELL + code, input="", **options)
        case "postfix" | "infix" | "classic":
            (tmp_path / "program").write_text(code, encoding="utf-8")
            run("mlirexpr", "check", "-f", "program", "--syntax", language, **options)
        case _:
            pytest.fail(f"mark the block as python, sh, postfix, infix or classic to run it, or as one of {PROSE}")
