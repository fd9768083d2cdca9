"""Follows the tutorial in an empty folder. Its pictures are the files that its own commands write."""

import numpy as np
from PIL import Image

from pages import TUTORIAL, blocks, check_transcript
from support import run

# test_wheel.py installs the wheel into a new environment, so the one that runs the tests serves here.
SHELL = """
set -euo pipefail
python3() { [[ $* == "-m venv venv" ]] && mkdir -p venv/bin && touch venv/bin/activate; }
pip() { [[ $1 == install && $2 == *.whl ]]; }
"""


def test_following_the_tutorial_gives_its_pictures(tmp_path):
    session = SHELL
    for language, code, _ in blocks(TUTORIAL):
        match language:
            case "python":
                session += f"cat >> tutorial.vpy <<'END'\n{code}END\n"
            case "sh":
                session += code
            case "console":
                check_transcript(code, cwd=tmp_path, timeout=120)
            case _:
                assert language == "text"
    run("bash", "-c", session, input="", cwd=tmp_path)

    shown = sorted(TUTORIAL.with_suffix("").iterdir())
    assert [path.name for path in shown] == sorted(path.name for path in tmp_path.glob("*.png"))
    for path in shown:
        made = tmp_path / path.name
        assert np.array_equal(Image.open(made), Image.open(path)), f"if {made} is right, copy it to {path}"
