"""Runs the fenced blocks of the Markdown pages, each by itself in a copy of the checkout, and checks their links."""

import os
import re
from urllib.parse import unquote, urlsplit

import pytest

from pages import COOKBOOK, PAGES, TUTORIAL, anchors, blocks, check_transcript, links
from support import ROOT, copy_checkout, python, run

PROSE = {"text", "mlir", "asm", "llvm", "rust", "toml", "json", "coq", "lua"}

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
    "xtask bench"*) python -m benchmark "${@:3}" --quick --only 'average.GRAY8|grade.GRAYS|^sbr|Merge.GRAY8|the same' ;;
    *) (cd "$CHECKOUT" && command cargo "$@") ;;
    esac
}
# test_wheel.py installs from both kinds of source, into environments of its own.
pip() { [[ $1 == install && ($2 == git+* || -e $2) ]]; }
"""


def separate_blocks():
    """The blocks of the tutorial and of the cookbook build on each other, and have tests of their own."""
    for page in sorted(set(PAGES) - {TUTORIAL, COOKBOOK}):
        for language, code, line in blocks(page):
            if language not in PROSE:
                yield pytest.param(language, code, id=f"{page.relative_to(ROOT)}:{line}")


@pytest.mark.parametrize(("language", "code"), list(separate_blocks()))
def test_block(language, code, tmp_path):
    copy_checkout(tmp_path)
    search = os.pathsep.join(filter(None, [str(tmp_path / "tools"), os.environ.get("PYTHONPATH")]))
    options = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": search, "CHECKOUT": str(ROOT)}, "timeout": 900}
    match language:
        case "python":
            python(f"input_text = {code!r}{PYTHON}", **options)
        case "sh":
            run("bash", "-c", SHELL + code, input="", **options)
        case "console":
            check_transcript(code, **options)
        case "diff":
            run("git", "apply", "--check", "--unidiff-zero", input=code, **options)
        case "postfix" | "infix" | "classic":
            (tmp_path / "program").write_text(code, encoding="utf-8")
            run("mlirexpr", "check", "-f", "program", "--syntax", language, **options)
        case _:
            pytest.fail(f"mark the block with a language that this test runs, or as one of {PROSE}")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_within_the_project_lead_somewhere(page):
    for link in links(page):
        parts = urlsplit(link)
        if not parts.scheme:
            target = page.parent / unquote(parts.path) if parts.path else page
            assert target.exists(), link
            assert not parts.fragment or unquote(parts.fragment) in anchors(target), link


def test_the_readme_lists_every_page():
    listed = {ROOT / urlsplit(link).path for link in links(ROOT / "README.md")}
    assert not set(ROOT.glob("docs/**/*.md")) - listed


def test_the_table_of_passes_is_the_pipeline():
    page = (ROOT / "docs/internals/passes.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `([\w-]+)` \| `(\w+)` \|", page, re.MULTILINE)
    assert [name for name, _ in rows] == [line.split()[0] for line in run("mlirexpr-opt", "--list-passes").splitlines()]
    for name, folder in rows:
        assert (ROOT / "passes/tests" / folder / name).is_dir() or (ROOT / "backends/src" / folder).is_dir(), name
