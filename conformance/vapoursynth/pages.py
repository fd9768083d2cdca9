"""Reading the Markdown pages, and running their transcripts."""

import doctest
import re
import subprocess
from collections.abc import Iterator
from itertools import count, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from markdown_it import MarkdownIt
from markdown_it.token import Token

from support import ROOT, run

PAGES = [
    ROOT / name
    for name in run("git", "ls-files", "--cached", "--others", "--exclude-standard", "*.md", cwd=ROOT).splitlines()
]
TUTORIAL = ROOT / "docs/guide/tutorial.md"
COOKBOOK = ROOT / "docs/guide/cookbook.md"


class Block(NamedTuple):
    language: str
    code: str
    line: int


def tokens(page: Path) -> list[Token]:
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


def blocks(page: Path) -> list[Block]:
    return [Block(token.info, token.content, token.map[0] + 1) for token in tokens(page) if token.type == "fence"]


def links(page: Path) -> Iterator[str]:
    """Where each link and each picture points."""
    for token in tokens(page):
        for child in token.children or []:
            if child.type in ("link_open", "image"):
                yield str(child.attrs.get("href") or child.attrs["src"])


def anchors(page: Path) -> set[str]:
    """The name that GitHub gives each heading. A repeated name gets a number."""
    found: set[str] = set()
    for opening, content in pairwise(tokens(page)):
        if opening.type == "heading_open":
            title = "".join(child.content for child in content.children)
            name = re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")
            names = (f"{name}-{number}" if number else name for number in count())
            found.add(next(each for each in names if each not in found))
    return found


def check_transcript(transcript: str, **options: Any) -> None:
    """Each command after a `$ ` prints the lines below it, in which `...` stands for any text."""
    before, *steps = re.split(r"^\$ ", transcript, flags=re.MULTILINE)
    assert steps and not before, "a transcript starts with `$ `"
    for step in steps:
        command, _, expected = step.partition("\n")
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        printed = subprocess.run(["bash", "-c", command], encoding="utf-8", check=False, **streams, **options).stdout
        is_same = doctest.OutputChecker().check_output(expected.rstrip(), printed.rstrip(), doctest.ELLIPSIS)
        assert is_same, f"$ {command}\n{printed}"
