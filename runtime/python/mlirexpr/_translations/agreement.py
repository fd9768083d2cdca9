"""Reads another plugin's postfix program, to find how closely our result must agree with that plugin's.

The other plugins reorder sums, fuse products and divide approximately. None of that matters while every value is
exact, and it matters little until a rounded value is compared, or a function meets the edge of its domain.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .._arguments import UnmatchedError
from .program import EXACT, float32


class Language(NamedTuple):
    """The tokens that a plugin accepts, and that mean the same to us."""

    operators: Mapping[str, int]
    """With the number of operands of each."""
    literal: re.Pattern[str]
    is_extended: bool
    """Whether it has variables, coordinates, properties, neighbours, `srcN`, `drop` and `sort`."""
    rounds_to_even: bool = False
    """Whether its `round` differs from that of the mode we run it in."""
    cancels_divisors: bool = False


class Value(NamedTuple):
    size: float
    """A bound on the value, and on its partial results in any order. Float samples count as 1."""
    grain: float = 0
    """A power of two that it is a multiple of, if that is known and it is exact."""
    is_exact: bool = False
    """Whether every plugin computes the same bits."""
    constant: float | None = None
    origin: int = 0
    """Values that are computed alike have the same number here."""
    factors: frozenset[int] = frozenset()
    divisors: frozenset[int] = frozenset()
    is_property: bool = False


@dataclass
class Reading:
    result: Value = Value(0)
    is_doubtful: bool = False
    """Whether a difference could grow beyond the last bits."""
    literals: set[float] = field(default_factory=set)
    properties: set[str] = field(default_factory=set)
    reach: int = 0
    """The largest offset of a neighbour."""


_TRUTH = Value(1, 1, True)
_CHOICES = {"min", "max", "abs", "clip", "clamp"}
_TESTS = {"<", ">", "=", "<=", ">="}
_LOGIC = {"and", "or", "xor", "not"}
_ROUNDINGS = {"floor", "trunc", "round"}
_BITWISE = {"bitand", "bitor", "bitxor", "bitnot"}
_COUNTED = re.compile(r"(dup|swap|drop|sort)(0|[1-9][0-9]*)?")
_VARIABLE = re.compile(r"([A-Za-z_][A-Za-z0-9_]*)([!@])")
_CLIP = re.compile(
    r"(?P<clip>[a-z]|src(0|[1-9][0-9]*))"
    r"(\.(?P<property>[A-Za-z_][A-Za-z0-9_]*)|(?P<computed>\[\])"
    r"|\[(?P<dx>0|-?[1-9][0-9]*),(?P<dy>0|-?[1-9][0-9]*)\](:[cm])?)?"
)


def read(text: str, language: Language, clips: Sequence[Value], coordinates: Mapping[str, Value]) -> Reading:
    """Raises UnmatchedError for a mistake, and for a token that is not known to mean the same to us."""
    reader = _Reader(language, clips, coordinates)
    for token in re.findall(r"[^ \t\r\n]+", text):
        reader.step(token)
    if len(reader.stack) != 1:
        raise UnmatchedError("its program does not leave one value")
    reader.reading.result = reader.stack[0]
    return reader.reading


def literal(value: float) -> Value:
    numerator, denominator = value.as_integer_ratio()
    return Value(abs(value), (numerator & -numerator or EXACT) / denominator, True, value)


class _Reader:
    def __init__(self, language: Language, clips: Sequence[Value], coordinates: Mapping[str, Value]) -> None:
        self.language, self.clips, self.coordinates = language, clips, coordinates
        self.reading = Reading()
        self.stack: list[Value] = []
        self.variables: dict[str, Value] = {}
        self.origins: dict[tuple[object, ...], int] = {}

    def step(self, token: str) -> None:
        language = self.language
        if token in language.operators:
            operands = self._pop(language.operators[token])
            self._push(self._apply(token, operands), token, operands)
        elif language.literal.fullmatch(token):
            self._push(self._literal(token), token)
        elif (access := _CLIP.fullmatch(token)) and (language.is_extended or len(token) == 1):
            self._push(self._access(access), token)
        elif (counted := _COUNTED.fullmatch(token)) and (language.is_extended or counted[1] in ("dup", "swap")):
            self._rearrange(counted[1], None if counted[2] is None else int(counted[2]))
        elif language.is_extended and token in self.coordinates:
            self._push(self.coordinates[token], token)
        elif language.is_extended and (variable := _VARIABLE.fullmatch(token)):
            self._use_variable(*variable.groups())
        else:
            raise UnmatchedError(f"{token!r} may mean something else to the original")

    def _pop(self, count: int) -> list[Value]:
        if count > len(self.stack):
            raise UnmatchedError("its program runs out of values")
        return [self.stack.pop() for _ in range(count)][::-1]

    def _push(self, value: Value, token: str, operands: Sequence[Value] = ()) -> None:
        if self.language.cancels_divisors:
            value = self._track_factors(value, token, operands)
        self.stack.append(value)

    def _track_factors(self, value: Value, token: str, operands: Sequence[Value]) -> Value:
        origin = self.origins.setdefault((token, *sorted(each.origin for each in operands)), len(self.origins))
        factors, divisors = frozenset([origin] if value.constant is None else []), frozenset[int]()
        if token in ("*", "/") and not (token == "/" and operands[0].origin == operands[1].origin):
            left, right = operands
            above, below = (right.factors, right.divisors) if token == "*" else (right.divisors, right.factors)
            factors, divisors = left.factors | above, left.divisors | below
            if factors & divisors:
                raise UnmatchedError("the original cancels a divisor that may be 0")
        return value._replace(origin=origin, factors=factors, divisors=divisors)

    def _literal(self, token: str) -> Value:
        written = float(int(token, 16)) if token.startswith("0x") else float(token)
        value = float32(written)
        if written and abs(value) < 2**-126:
            raise UnmatchedError(f"{token!r} is too small for a normal float32")
        self.reading.literals.add(value)
        # akarin takes some whole numbers beyond this as int32.
        return literal(value) if abs(value) <= EXACT else Value(abs(value), constant=value)

    def _access(self, access: re.Match[str]) -> Value:
        name = access["clip"]
        index = int(name[3:]) if len(name) > 1 else (ord(name) - ord("x")) % 26
        if index >= len(self.clips):
            raise UnmatchedError("its program names a clip that it was not given")
        if access["property"]:
            self.reading.properties.add(access["property"])
            self.reading.is_doubtful = True
            return Value(math.inf, is_exact=True, is_property=True)
        if access["computed"]:
            self._require_exact(self._pop(2))
        elif access["dx"]:
            self.reading.reach = max(self.reading.reach, abs(int(access["dx"])), abs(int(access["dy"])))
        return self.clips[index]

    def _use_variable(self, name: str, action: str) -> None:
        if name in self.language.operators or _COUNTED.fullmatch(name):
            raise UnmatchedError(f"the original may not take {name!r} as a variable")
        if action == "!":
            self.variables[name] = self._pop(1)[0]
        elif name in self.variables:
            self.stack.append(self.variables[name])
        else:
            raise UnmatchedError("its program reads a variable too soon")

    def _rearrange(self, action: str, count: int | None) -> None:
        if (action == "sort" and (count or 0) < 2) or (action != "dup" and count == 0):
            raise UnmatchedError(f"the original may not take this count for `{action}`")
        count = int(action != "dup") if count is None else count
        values = self._pop(count + (action in ("dup", "swap")))
        if action == "dup":
            self.stack += [*values, values[0]]
        elif action == "swap":
            self.stack += [values[-1], *values[1:-1], values[0]]
        elif action == "sort":
            self.stack += [_one_of(values)] * count

    def _require_exact(self, operands: Sequence[Value]) -> None:
        self.reading.is_doubtful |= not all(operand.is_exact for operand in operands)

    def _apply(self, operator: str, operands: list[Value]) -> Value:
        if operator in ("+", "-", "*", "/") and (operator != "/" or operands[1].constant):
            return _arithmetic(operator, *operands)
        if operator in _CHOICES:
            return _one_of(operands)
        if operator in _TESTS:
            self._require_exact(operands)
            return _TRUTH
        if operator in _LOGIC or operator == "?":
            conditions = operands[:1] if operator == "?" else operands
            if any(condition.is_property for condition in conditions):
                raise UnmatchedError("the original takes a missing property as true, and we would not")
            self._require_exact(conditions)
            return _one_of(operands[1:]) if operator == "?" else _TRUTH
        if operator in _ROUNDINGS or operator in _BITWISE:
            self._require_exact(operands)
            meets_ties = self.language.rounds_to_even and any(operand.grain < 1 for operand in operands)
            size = max(operand.size for operand in operands) * (2 if operator in _BITWISE else 1) + 1
            if size <= EXACT and not (meets_ties and operator not in ("floor", "trunc")):
                return Value(size, 1, True)
        self.reading.is_doubtful = True
        return Value(math.inf)


def _one_of(values: Sequence[Value]) -> Value:
    size, grain = max(value.size for value in values), min(value.grain for value in values)
    is_property = any(value.is_property for value in values)
    return Value(size, grain, all(value.is_exact for value in values), is_property=is_property)


def _arithmetic(operator: str, left: Value, right: Value) -> Value:
    if operator == "/":
        assert right.constant
        inverse = 1 / right.constant
        is_power_of_two = right.is_exact and right.grain == right.size
        operator, right = "*", literal(inverse) if is_power_of_two else Value(abs(inverse), constant=inverse)
    constant = None
    if left.constant is not None and right.constant is not None:
        a, b = left.constant, right.constant
        constant = float32(a * b if operator == "*" else a + b if operator == "+" else a - b)
    if operator == "*":
        size, grain = left.size * right.size, left.grain * right.grain
    else:
        size, grain = left.size + right.size, min(left.grain, right.grain)
    if grain > 2**-100 and size <= min(grain, 1) * EXACT:
        return Value(size, grain, True) if constant is None else literal(constant)
    return Value(size, constant=constant)
