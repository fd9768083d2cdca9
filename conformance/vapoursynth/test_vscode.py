"""The grammars, in VS Code's own tokenizer, and the packed extension."""

import json
import re
import zipfile
from pathlib import Path

import pytest

from benchmark.language_client import language_server
from support import ROOT, run

EXTENSION = ROOT / "tools/vscode"

# A scope, and texts of which the part in «» must be one piece with that scope. With no «», it is the whole text.
INFIX = {
    "comment": ["v = 1 «# größe 😀 if (»", "@error stop «# why»"],
    "constant.numeric": ["12", ".5", "5.", "1e-3", "0xFF", "0x1.8p1", "inf", "2 -«1»"],
    "keyword.control.stage": ["a = 1\n«---»\nb = 2", "RESULT = 1 «---» RESULT = 2"],
    "keyword.control.directive": ["  «@define» K 1", "«@ifdef» K", "@endif"],
    "keyword.control": ["} «else» {", "«goto» done"],
    "keyword.operator": ["a «**» b", "a «!=» b", "a «-» b", "c ? a «:» b", "a «@@» b"],
    "entity.name.function": ["function «blur»(Clip c) {", "«minimum»(1)", "@define «K»(v) v"],
    "entity.name.label": ["«done»:", "goto «done»"],
    "entity.name.namespace": ["@requires «std»"],
    "support.function": ["«nth_12»(", "«scale8_y» (4)", "«set_propai»("],
    "support.constant": ["$X", "$plane_max_src3", "__INPUT_WIDTH_2__"],
    "storage.type": ["f(«Literal» k)"],
    "storage.modifier": ["<global<a><b>>", "<global.all>", "$x[1, 0]«:m»"],
    "variable.language": ["$x", "$src12", "«$buf0»[0, 1]", "RESULT"],
    "variable.other.property": ["$x.«_Range»"],
    "variable.other": ["iffy", "«min» = 1", "x1", "$xy", "f(a,\n«unclosed»"],
}
POSTFIX = {
    "constant.numeric": ["-0.25", "+1", ".5", "1E3", "-0x10", "0X1p4", "NaN", "x«[-1, 0]»", "x^0« []»"],
    "keyword.control.stage": ["x «##» buf0", "---"],
    "keyword.control": ["again#", "^exit^"],
    "keyword.operator": ["1 2 «-»", "**", "1\u3000«>=»\u00a02"],
    "keyword.other.stack": ["dup", "swap12", "argsort3"],
    "entity.name.label": ["#again", "x «#größe» 1"],
    "support.function": ["@[]^2", "scale8_y"],
    "support.constant": ["N", "y:height^1", "neutral_src3"],
    "storage.modifier": ["x[1,0,-1]«:m»", "x[]«:b»"],
    "variable.language": ["x", "src12", "«x^1»[0,1]", "buf0", "«y».Gain"],
    "variable.other.property": ["x«._Range?»", "Corner$ai", "Total$sum"],
    "variable.other": ["größe😀!", "x@", "min!", "a{}^16", "a{}^", "a{}@"],
    "source": ["sqr", "xy", "1,5", "x+"],
}


def tokenize(language: str, texts: list[str]) -> list[list[list[str]]]:
    script = EXTENSION / "test/tokenize.js"
    return json.loads(run("node", script, f"mlirexpr-{language}", input=json.dumps(texts)))


def scopes(language: str, marked: list[str]) -> list[str | None]:
    """The scope of each text's marked part, if that is one piece."""
    found = []
    for text, pieces in zip(marked, tokenize(language, [re.sub("[«»]", "", text) for text in marked]), strict=True):
        before, part = re.match(r"(?s)(?:(.*)«)?([^»]*)", text).groups("")
        start, scope = 0, None
        for piece, name in pieces:
            if (start, piece) == (len(before.replace("\n", "")), part):
                scope = name
            start += len(piece)
        found.append(scope)
    return found


@pytest.mark.parametrize(("language", "table"), [("infix", INFIX), ("postfix", POSTFIX)])
def test_each_kind_of_token_has_its_scope(language: str, table: dict[str, list[str]]) -> None:
    cases = [(text, scope) for scope, texts in table.items() for text in texts]
    found = scopes(language, [text for text, _ in cases])
    assert [
        (text, got) for (text, scope), got in zip(cases, found, strict=True) if not f"{got}".startswith(scope)
    ] == []


def offered(uri: str, text: str) -> list[str]:
    with language_server() as client:
        client.open(uri, text)
        return [item["label"] for item in client.ask("completion", uri, 0, len(text))["result"]["items"]]


def test_the_grammars_know_every_word_of_the_compiler() -> None:
    words = offered("untitled:a.rpn", "")
    found = dict(zip(words, scopes("postfix", words), strict=True))
    assert len(found) > 70
    assert [word for word, scope in found.items() if not f"{scope}".endswith(".mlirexpr")] == []

    words = offered("untitled:a.expr", "") + offered("untitled:a.expr", "@")
    settings = {"global": "«<global.all>»", **{name: f"«{name}» a" for name in ("Value", "Literal", "Clip", "Array")}}
    found = dict(zip(words, scopes("infix", [settings.get(word, f"«{word}»(") for word in words]), strict=True))
    assert len(found) > 100
    own = ("support.", "keyword.", "storage.", "variable.language.")
    assert [word for word, scope in found.items() if not f"{scope}".startswith(own)] == []


def test_only_brackets_and_separators_are_left_plain_in_the_examples() -> None:
    files = [*ROOT.glob("examples/*.expr"), *ROOT.glob("stdlib/libraries/*.expr")]
    pieces = tokenize("infix", [file.read_text(encoding="utf-8") for file in files])
    plain = "".join(piece for file in pieces for piece, scope in file if scope.startswith("source."))
    assert set(plain) == set(" (){}[],;")


def test_the_packed_extension_holds_all_that_it_needs(tmp_path: Path) -> None:
    zipfile.ZipFile(ROOT / "dist/mlirexpr.vsix").extractall(tmp_path)
    packed = tmp_path / "extension"
    manifest = json.loads((packed / "package.json").read_text())
    assert run("mlirexpr", "--version").split() == ["mlirexpr", manifest["version"]]
    parts = manifest["contributes"]
    named = [
        manifest["main"],
        *(it["path"] for it in parts["grammars"]),
        *(it["configuration"] for it in parts["languages"]),
    ]
    assert [name for name in named if not (packed / name).is_file()] == []
    run("node", "--check", packed / manifest["main"])
    run("npm", "ls", "--omit=dev", "--all", cwd=packed)
