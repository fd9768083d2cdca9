"""The plugin gives each message that the troubleshooting page quotes, for the mistake that the page describes."""

import re

import pytest
import vapoursynth as vs

from support import ROOT, noise

# A quotation, and a program that is given two gray clips of different sizes.
MISTAKES = {
    "this looks like infix": {"expr": "RESULT = $x + 1"},
    "needs 2 values on the stack": {"expr": "x 1 + *"},
    "the program ends with 2 values on the stack": {"expr": "x 1"},
    "there is no clip 2": {"expr": "x z +"},
    "more expressions (2) than GRAY8 has planes": {"expr": ["x 1 +", ""]},
    "the clips differ in size": {"expr": "x y +"},
    "is not defined": {"expr": "if ($x > 9) { v = 1 } else { v = 2 }; RESULT = v", "infix": 1},
    "expected a literal": {"expr": "dx = 1; RESULT = $x[dx, 0]", "infix": 1},
    "postfix has no": {"expr": "x ymin -"},
    "past the limit of": {"expr": "x ## " * 64 + "x"},
    "this loop passed loop_limit": {"expr": "v = $X; while (v < 10) { v = v * 2 }; RESULT = v", "infix": 1},
    "this write to array … is out of range": {"expr": "a = new(4); a[$x] = 1; RESULT = a[0]", "infix": 1},
}


def quotations():
    page = (ROOT / "docs/guide/troubleshooting.md").read_text(encoding="utf-8")
    tables = re.findall(r"^\| The message says .*?\n\n", page, re.MULTILINE | re.DOTALL)
    return re.findall(r"^\| `(.*?)` \|", "".join(tables), re.MULTILINE)


def test_each_quotation_has_a_mistake():
    assert quotations() == list(MISTAKES)


@pytest.mark.parametrize("quotation", MISTAKES)
def test_the_mistake_gives_the_message(quotation):
    with pytest.raises(vs.Error, match=".*".join(map(re.escape, quotation.split("…")))):
        vs.core.mlirexpr.Expr([noise(), noise(width=8)], **MISTAKES[quotation]).get_frame(0)
