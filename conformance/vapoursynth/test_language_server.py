"""`mlirexpr lsp`, with Neovim as its client. What no real editor sends comes from a client of our own."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import pytest

from benchmark.language_client import language_server
from commands import fail
from neovim import Neovim
from support import ROOT


@pytest.fixture(scope="module")
def running(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Neovim]:
    folder = tmp_path_factory.mktemp("editor") / "[Größe] 100% 动画"
    folder.mkdir()
    editor = Neovim(folder)
    yield editor
    # Neovim leaves without an answer.
    with suppress(EOFError, OSError):
        editor.nvim.command("qall!")
    editor.nvim.close()


@pytest.fixture
def editor(running: Neovim) -> Neovim:
    running.nvim.command("%bwipeout!")
    running.call("Forget")
    return running


@pytest.mark.parametrize("example", sorted((ROOT / "examples").glob("*.expr")), ids=lambda path: path.name)
def test_the_examples_are_clean(editor: Neovim, example: Path) -> None:
    editor.open(example.name, example.read_text(encoding="utf-8"))
    assert editor.call("Diagnostics") == []


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("empty.rpn", ""),
        ("clips.rpn", "x src900 + w^2 + y[0,0,-1] + neutral_z + a.Gain +"),
        ("single.rpn", "0 0 y^2[] Corner$i"),
        ("clips.expr", "RESULT = $src40 + plane($w, 2) + __INPUT_BITDEPTH_40__"),
        ("floats.expr", "@if __OUTPUT_SAMPLETYPE__\nRESULT = $x\n@else\n@error needs floats\n@endif"),
        ("pair.expr", "static_assert(__INPUT_NUM__ == 2, two clips)\nRESULT = $x + $y"),
        ("size.expr", "@if __WIDTH__ != 720\n@error for DVDs\n@endif\nRESULT = $x"),
        ("chroma.expr", "k = 2\n@if __PLANE_NO__ > 0\nRESULT = k\n@else\nRESULT = $x\n@endif"),
    ],
)
def test_nothing_is_said_of_the_clips(editor: Neovim, name: str, text: str) -> None:
    editor.open(name, text)
    assert editor.call("Diagnostics") == []


@pytest.mark.parametrize(
    ("name", "text", "marked", "severity", "words"),
    [
        ("a.rpn", "x 2 sqr", "sqr", "ERROR", "did you mean `sqrt`?"),
        ("a.rpn", "1 😀größe! 😀größe@ 𝑥!\u3000+", "+", "ERROR", "needs 2 values"),
        ("a.rpn", "\ufeffx\r\n1 é! è@ +\r\n", "è@", "ERROR", "never assigned"),
        ("a.rpn", "x[0,0,200]", "x[0,0,200]", "ERROR", "128 frames"),
        ("a.expr", "# 动画 😀\nRESULT = $x \u2212 1", "\u2212", "ERROR", "-"),
        ("a.expr", "spare = 1 # é\nRESULT = $x", "spare", "WARN", "unused variable"),
        ("a.expr", "@error not finished\nRESULT = 1", "@error", "ERROR", "not finished"),
        ("a.expr", "static_assert(__OUTPUT_SAMPLETYPE__, floats)\nRESULT = oops", "oops", "ERROR", "not defined"),
        ("a.expr", "@requires meta\nERROR(stop)\nRESULT = 1", "ERROR(stop)", "ERROR", "stop"),
    ],
)
def test_a_mistake_is_marked(editor: Neovim, name: str, text: str, marked: str, severity: str, words: str) -> None:
    editor.open(name, text)
    (found,) = editor.call("Diagnostics")
    assert found[:2] == [marked, severity]
    assert words in found[2]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("typed.rpn", "x[-1, 0] größe😀! #l 0 l# größe😀@ dup sort2 + ## buf0"),
        ("typed.expr", "@requires std\n@define K(v) (v) # é😀\nfunction f(a) { return a }\nRESULT = f(K($x[1, 0]))"),
    ],
)
def test_a_program_is_followed_as_it_is_typed(editor: Neovim, name: str, text: str) -> None:
    editor.open(name, "")
    unfinished = 0
    for length in range(1, len(text) + 1):
        editor.replace(text[:length])
        editor.call("Ask", "completion")
        editor.call("Ask", "definition")
        messages = [message for _, _, message in editor.call("Diagnostics")]
        assert not any("internal error" in message for message in messages), text[:length]
        unfinished += bool(messages)
    assert unfinished > len(text) // 3
    assert messages == []


@pytest.mark.parametrize(
    ("name", "text", "parts"),
    [
        ("a.rpn", "1 😀! 😀@ x y - abs 3 ¦> oops", ["a b >", "1 if `a` is greater", "\nabs(x - y) > 3\n😀@\n"]),
        ("a.rpn", "1 ```! ¦```@", ["````text\n```@\n````"]),
        ("a.expr", "RESULT = cl¦amp($x, ", ["clamp(v, low, high)", "limited to the range"]),
        ("a.expr", "RESULT = $x *¦* 2", ["a ** b", "to the power"]),
        ("a.expr", "RESULT = $plane_max_¦y", ["clip 1"]),
        ("a.expr", "@if¦def A", ["@ifdef NAME"]),
        ("a.expr", "# Größe 😀\nfunction f(Clip c) {\nRESULT = ¦f(", ["# Größe 😀\nfunction f(Clip c)\n"]),
        ("a.expr", "@requires algorithms\n¦sort(", ["function sort(Array a, begin, end)", "`algorithms`"]),
    ],
)
def test_hover(editor: Neovim, name: str, text: str, parts: list[str]) -> None:
    editor.open(name, text)
    shown = editor.call("Ask", "hover")["contents"]["value"]
    assert all(part in shown for part in parts), shown


@pytest.mark.parametrize(
    ("name", "text", "label", "line"),
    [
        ("a.rpn", "1 größe😀! x 2 grö¦ +", "größe😀@", "1 größe😀! x 2 größe😀@ +"),
        ("a.expr", "RESULT = min($neu¦", "$neutral", "RESULT = min($neutral"),
        ("a.expr", "@req¦", "@requires", "@requires"),
        ("a.expr", "@requires algorithms\nif (1) { find¦", "find_kth_smallest", "if (1) { find_kth_smallest"),
    ],
)
def test_completion(editor: Neovim, name: str, text: str, label: str, line: str) -> None:
    editor.open(name, text)
    assert editor.call("Accept", label) == line


def test_a_definition_in_the_program(editor: Neovim) -> None:
    editor.open("a.rpn", "1 😀! 2 größe! 😀@ ¦größe@")
    assert editor.call("Follow").startswith("größe! ")


def test_a_definition_in_a_library_opens_a_copy_of_it(editor: Neovim) -> None:
    library = (ROOT / "stdlib/libraries/std.expr").read_text(encoding="utf-8")
    editor.open("a.expr", "@requires std\nRESULT = ¦get_width(0) +")
    assert editor.call("Follow") == "get_width(plane) {"
    copy = Path(editor.nvim.current.buffer.name)
    assert copy.is_relative_to(editor.folder / "cache")
    assert copy.read_text(encoding="utf-8") == library
    assert editor.call("Diagnostics") == []

    editor.nvim.command("%bwipeout!")
    copy.write_text("spoilt")
    editor.open("b.expr", "@requires ¦std")
    assert editor.call("Follow") == library.splitlines()[0]


PAST_LIMITS = {
    "bytes of source": ("a.expr", ("#" * 99 + "\n") * 50_000),
    "operations": ("a.rpn", "x\n" + ("1 + " * 50 + "\n") * 3_000),
    "levels of nesting": ("a.expr", "{\n" * 2_000),
    "steps of macro expansion|infix tokens": (
        "a.expr",
        "@define D(n) (n < 1 ? $x : D(n - 1) + D(n - 1))\nRESULT = D(50)",
    ),
}


@pytest.mark.parametrize("limits", PAST_LIMITS)
def test_a_file_past_a_limit_gets_a_diagnostic(editor: Neovim, limits: str) -> None:
    name, text = PAST_LIMITS[limits]
    editor.open(name, text)
    ((_, severity, message),) = editor.call("Diagnostics")
    assert severity == "ERROR"
    assert "past the limit" in message and any(limit in message for limit in limits.split("|"))
    editor.replace("x" if name == "a.rpn" else "RESULT = $x")
    assert editor.call("Diagnostics") == []


def test_bad_messages_leave_the_server_running() -> None:
    uri = "untitled:a.rpn"
    with language_server() as client:
        assert client.request("textDocument/rename", {})["error"]["code"] == -32601
        assert client.request("textDocument/hover", {"position": 1})["error"]["code"] == -32602
        assert "is not open" in client.ask("hover", uri, 0, 0)["error"]["message"]
        client.notify("textDocument/didOpen", {})
        (found,) = client.open(uri, "1 😀!\rx oops")
        assert found["range"] == {"start": {"line": 1, "character": 2}, "end": {"line": 1, "character": 6}}
        # In the middle of a surrogate pair, past the end of a line, and past the end of the file.
        for line, character in [(0, 3), (0, 99), (99, 99)]:
            assert "items" in client.ask("completion", uri, line, character)["result"]
        client.notify("textDocument/didClose", {"textDocument": {"uri": uri}})
        assert client.receive()["params"]["diagnostics"] == []


def test_starting_it_by_hand_is_explained() -> None:
    assert "an editor must start" in fail("mlirexpr", "lsp", given=b"hello\n")
