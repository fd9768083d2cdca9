"""Fills the corpus of each text target with the programs of the conformance cases."""

import tomllib
from pathlib import Path

HERE = Path(__file__).parent
TARGETS = {"postfix": ["postfix"], "infix": ["infix", "preprocessor"], "classic": ["classic"]}

for path in (HERE.parents[1] / "conformance/cases").glob("*/*.toml"):
    case = tomllib.loads(path.read_text(encoding="utf-8"))
    text = case["expr"] if isinstance(case["expr"], str) else case["expr"][0]
    for target in TARGETS[case.get("syntax", "postfix")]:
        corpus = HERE / "corpus" / target
        corpus.mkdir(parents=True, exist_ok=True)
        (corpus / f"{path.parent.name}-{path.stem}").write_text(text, encoding="utf-8")
