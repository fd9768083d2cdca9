"""Random infix programs, with calls, loops and early exits, against the same programs written in Python."""

import itertools
import random
import textwrap
from typing import Any

import numpy as np
import pytest
import vapoursynth as vs

from support import gray, planes

# The same text in infix and in Python.
type Twin = tuple[str, str]

VARIABLES = ["a", "b", "total"]


def combine(infix: str, python: str, *parts: Twin) -> Twin:
    return infix.format(*(part[0] for part in parts)), python.format(*(part[1] for part in parts))


class Writer:
    """Every value stays a small whole number, so that float32 and Python agree exactly."""

    def __init__(self, seed: int) -> None:
        self.random, self.names = random.Random(seed), itertools.count()
        self.functions: list[str] = []

    def expression(self, depth: int = 2) -> Twin:
        if depth == 0 or self.random.random() < 0.2:
            leaf = self.random.choice([*VARIABLES, str(self.random.randint(-3, 9))])
            return leaf, leaf
        forms = [
            ("(({} + {}) % 23)", "fmod({} + {}, 23)"),
            ("(({} - {} * {}) % 17)", "fmod({} - {} * {}, 17)"),
            ("({} < {})", "int({} < {})"),
            ("({} != {})", "int({} != {})"),
            ("({} && {})", "all([{}, {}])"),
            ("({} || !{})", "any([{}, not {}])"),
            ("({} ? {} : {})", "choose({}, {}, {})"),
            *((f"{name}({{}}, {{}})",) * 2 for name in self.functions),
        ]
        infix, python = self.random.choice(forms)
        return combine(infix, python, *(self.expression(depth - 1) for _ in range(infix.count("{}"))))

    def statement(self, depth: int, loop: int | None) -> Twin:
        kind = self.random.randrange(8 if depth else 5)
        if kind == 0:
            return combine("if ({}) {{ return {} }}", "if {}: return {}", self.expression(), self.expression(1))
        if kind == 1 and loop is not None:
            label, jump = self.random.choice([("end", "break"), ("next", "continue")])
            return combine(f"if ({{}}) {{{{ goto {label}{loop} }}}}", f"if {{}}: {jump}", self.expression())
        if kind < 5:
            assignment = self.random.choice(VARIABLES) + " = {}"
            return combine(assignment, assignment, self.expression())
        if kind < 7:
            parts = [part for _ in range(2) for part in (self.expression(), self.block(depth - 1, loop))]
            infix, python = "if ({}) {{\n{}\n}} else if ({}) {{\n{}\n}}", "if {}:\n{}\nelif {}:\n{}"
            if kind == 6:
                infix, python = infix + " else {{\n{}\n}}", python + "\nelse:\n{}"
            return combine(infix, python, *parts, self.block(depth - 1, loop))
        n = next(self.names)
        return combine(
            f"{{{{ i{n} = 0\nwhile (i{n} < 4 && {{}}) {{{{\ni{n} = i{n} + 1\n{{}}\nnext{n}:\n}}}} }}}}\nend{n}:",
            f"i{n} = 0\nwhile all([i{n} < 4, {{}}]):\n    i{n} += 1\n{{}}",
            self.expression(1),
            self.block(depth - 1, n),
        )

    def block(self, depth: int, loop: int | None = None) -> Twin:
        infix, python = zip(*(self.statement(depth, loop) for _ in range(self.random.randint(1, 3))), strict=True)
        return "\n".join(infix), textwrap.indent("\n".join(python), "    ")

    def function(self, name: str, depth: int) -> Twin:
        twin = combine(
            f"<global<total>>\nfunction {name}(a, b) {{{{\n{{}}\nreturn {{}}\n}}}}\n",
            f"def {name}(a, b):\n    global total\n{{}}\n    return {{}}\n",
            self.block(depth),
            self.expression(1),
        )
        self.functions.append(name)
        return twin


@pytest.mark.parametrize("seed", range(20))
def test_random_program(seed: int) -> None:
    writer = Writer(seed)
    infix, python = combine("{}{}", "{}{}", writer.function("inner", 1), writer.function("outer", 2))
    infix += "total = 1\nRESULT = outer($x, $y) + 100 * total"
    scope: dict[str, Any] = {"fmod": np.fmod, "choose": lambda test, then, otherwise: then if test else otherwise}
    exec(python, scope)

    def reference(a: int, b: int) -> Any:
        scope["total"] = 1
        return scope["outer"](a, b) + 100 * scope["total"]

    first, second = np.mgrid[-3:6, -9:12]
    expected = np.vectorize(reference, otypes=[float])(first, second)
    for backend in ("interpreter", "cranelift", "llvm"):
        clip = vs.core.mlirexpr.Expr([gray(first), gray(second)], infix, infix=1, backend=backend)
        np.testing.assert_array_equal(planes(clip)[0], expected, f"{backend}\n{infix}")
