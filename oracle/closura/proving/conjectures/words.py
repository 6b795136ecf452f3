"""Claims, agents and numbers. Each has its value in a world, and keeps how it was written."""

import operator
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

from closura_spec.prover import logic
from closura_spec.prover.logic import both, either, implies, no

AND, OR, IMPLIES, IFF, NOT = "({} ∧ {})", "({} ∨ {})", "({} → {})", "({} ↔ {})", "¬{}"


class Word:
    """Anything in the vocabulary: a form in mathematical notation, and the parts that fill it."""

    def __init__(self, form: str, *parts: object) -> None:
        self.form, self.parts = form, parts

    def __repr__(self) -> str:
        return self.form.format(*self.parts)

    def __iter__(self) -> NoReturn:
        raise TypeError(f"a loop cannot go through {self}; use every, some or count")

    def __bool__(self) -> NoReturn:
        raise TypeError("use & | ~ >> and brackets; `and`, `or`, `not` and `if` see no unknowns")


def words_in(part: object) -> Iterator[Word]:
    """A word, and all that it is made of."""
    if isinstance(part, Word):
        yield part
        for own in part.parts:
            yield from words_in(own)


class Truth(Word):
    """A claim that may be about unknowns. Combine with `&`, `|`, `~`, `>>` (implies) and `==`."""

    def __init__(self, formula: logic.Formula, form: str, *parts: object) -> None:
        self.formula, self.form, self.parts = formula, form, parts

    def __and__(self, other: "Truth") -> "Truth":
        return Truth(both(self.formula, formula_in(other)), AND, self, other)

    def __or__(self, other: "Truth") -> "Truth":
        return Truth(either(self.formula, formula_in(other)), OR, self, other)

    def __rshift__(self, other: "Truth") -> "Truth":
        return Truth(implies(self.formula, formula_in(other)), IMPLIES, self, other)

    def __invert__(self) -> "Truth":
        return Truth(no(self.formula), NOT, self)

    def __eq__(self, other: Any) -> Any:
        return Truth(logic.iff(self.formula, formula_in(other)), IFF, self, other)

    def __ne__(self, other: Any) -> Any:
        return ~(self == other)


def formula_in(value: object) -> logic.Formula:
    """The formula of a claim. A bare True or False would be something other than was written."""
    if not isinstance(value, Truth):
        raise TypeError(f"expected a claim in the vocabulary, not {value!r:.60}")
    return value.formula


class Agent(Word):
    """A doctor or a hospital. It can only be compared with another of its side."""

    def __init__(self, side: str, value: logic.Agent, name: str) -> None:
        super().__init__("{}", name)
        self._side, self._value = side, value

    def __eq__(self, other: Any) -> Any:
        return Truth(self._value == value_of(self._side, other), "({} = {})", self, other)

    def __ne__(self, other: Any) -> Any:
        return ~(self == other)


def value_of(side: str, agent: object) -> logic.Agent:
    """What stands for an agent in the world. The agent must be of this side."""
    if not isinstance(agent, Agent) or agent._side != side:
        raise TypeError(f"expected a {side}, not {agent!r:.60}")
    return agent._value


COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "({} ≤ {})": operator.le,
    "({} < {})": operator.lt,
    "({} ≥ {})": operator.ge,
    "({} > {})": operator.gt,
    "({} = {})": operator.eq,
    "({} ≠ {})": lambda a, b: no(a == b),
}


def _comparing(form: str) -> Callable[["Number", Any], Any]:
    compare = COMPARISONS[form]
    return lambda self, other: Truth(compare(self.value, _number(other)), form, self, other)


class Number(Word):
    """A size. Add or compare it with sizes and whole numbers from 0, or multiply it by those."""

    def __init__(self, value: Any, form: str, *parts: object) -> None:
        self.value, self.form, self.parts = value, form, parts

    def __add__(self, other: "Number | int") -> "Number":
        return Number(self.value + _number(other), "({} + {})", self, other)

    def __mul__(self, factor: int) -> "Number":
        if isinstance(factor, Number):
            raise TypeError("a size can be multiplied only by a constant")
        return Number(_number(factor) * self.value, "{}·{}", factor, self)

    __radd__, __rmul__ = __add__, __mul__
    __le__, __lt__, __ge__, __gt__, __eq__, __ne__ = map(_comparing, COMPARISONS)

    def __bool__(self) -> NoReturn:
        raise TypeError("a size is not a claim; compare it, as in size > 0")


def _number(value: object) -> Any:
    if isinstance(value, Number):
        return value.value
    if type(value) is not int or value < 0:
        raise TypeError(f"expected a size or a whole number from 0, not {value!r:.60}")
    return value
