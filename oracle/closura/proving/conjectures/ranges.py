"""Quantifiers, and the sets that they make. One mechanism serves agents, matchings and lies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

from closura.inquiry import spend
from closura.proving.conjectures.counted_sets import Definitions
from closura.proving.conjectures.parameters import names_in
from closura.proving.conjectures.words import Agent, Number, Truth, Word, formula_in, value_of
from closura_spec.prover import logic
from closura_spec.prover.logic import Formula, both, iff, implies
from closura_spec.symbolic.notions import Seated

EVERY, SOME, THOSE = "(∀{} ∈ {}: {})", "(∃{} ∈ {}: {})", "{{{} ∈ {}: {}}}"
LOAD = "load({}, {})"

Claim = Callable[..., Truth]


class Context:
    """What a market shares with those that are made from it."""

    def __init__(self, world: Seated) -> None:
        self.world, self.definitions = world, Definitions(world)
        self.names = ["m"]
        """Those of the variables that are in use."""
        self.ranges_over_matchings = False
        self.changed: set[str] = set()
        """The words by which markets were made."""

    def sorts(self, sides: Sequence[str]) -> list[logic.Sort]:
        return [self.world.D if side == "doctor" else self.world.H for side in sides]

    def agents(self, sides: Sequence[str], values: Sequence[logic.Agent]) -> list[Agent]:
        """For the steps of a proof, which are not shown as formulas."""
        self.definitions.quantify(*values)
        return list(map(Agent, sides, values, sides))

    def relation(self, sides: Sequence[str], claim: Claim) -> logic.Relation:
        return lambda *x: formula_in(claim(*self.agents(sides, x)))


@dataclass(frozen=True)
class Variable:
    """A kind of variable: its usual name, its sort, and its word for a value and a name."""

    name: str
    sort: Callable[[], logic.Sort]
    word: Callable[[Any, str], Word]


class Body(Word):
    """A quantifier's claim. It is `tried` for some values of the variables, and reads as one."""

    def __init__(self) -> None:
        super().__init__("…")
        self.variables = Word("…")
        self.tried: list[Truth] = []

    def show(self, variables: Sequence[Word], claim: Truth) -> None:
        """In a known market the last that is shown is the one that decided, if one did."""
        self.variables = Word("{}" if len(variables) == 1 else "({}, {})", *variables)
        self.form, self.parts = "{}", (claim,)


class Range(Word):
    """What a quantifier ranges over. Each method takes a function of one member."""

    def __init__(
        self, context: Context, name: Word, guard: logic.Relation, *variables: Variable
    ) -> None:
        super().__init__("{}", name)
        self._context, self._guard, self._variables = context, guard, variables

    def every(self, claim: Claim) -> Truth:
        """The claim holds of all."""
        body = Body()
        formula = logic.every(*self._sorts, self._relation(implies, claim, body))
        return Truth(formula, EVERY, body.variables, self, body)

    def some(self, claim: Claim) -> Truth:
        """It holds of at least one."""
        body = Body()
        formula = logic.some(*self._sorts, self._relation(both, claim, body))
        return Truth(formula, SOME, body.variables, self, body)

    def count(self, claim: Claim | None = None) -> Number:
        """Of how many it holds; by default, how many there are."""
        members, written = self._set(claim)
        return Number(members.size, "|{}|", written)

    @property
    def _sorts(self) -> list[logic.Sort]:
        return [variable.sort() for variable in self._variables]

    def _set(self, claim: Claim | None) -> tuple[Any, Word]:
        define, body = self._context.definitions.set, Body()
        if claim is None:
            return define(*self._sorts, self._guard), self
        members = define(*self._sorts, self._relation(both, claim, body))
        return members, Word(THOSE, body.variables, self, body)

    def _relation(self, join: logic.Relation, claim: Claim, body: Body) -> logic.Relation:
        """That the values are in the range, joined with the claim about them."""
        in_use = self._context.names
        names = names_in(claim, [variable.name for variable in self._variables], in_use)

        def holds(*values: Any) -> Formula:
            spend(1)
            if (is_member := self._guard(*values)) is False and body.parts:
                return join(False, False)
            self._context.definitions.quantify(*values)
            words = [v.word(x, n) for v, x, n in zip(self._variables, values, names, strict=True)]
            in_use.extend(names)
            truth = claim(*words)
            del in_use[-len(names) :]
            formula = join(is_member, formula_in(truth))
            body.show(words, truth)
            if is_member is True:
                body.tried.append(truth)
            return formula

        return holds


class Agents(Range):
    """The doctors, the hospitals, or the pairs."""

    def __init__(self, context: Context, name: Word, guard: logic.Relation, *sides: str) -> None:
        def variable(side: str, sort: logic.Sort) -> Variable:
            return Variable(side[0], lambda: sort, lambda value, name: Agent(side, value, name))

        super().__init__(context, name, guard, *map(variable, sides, context.sorts(sides)))
        self._sides = sides

    def those(self, claim: Claim | None = None) -> "Members":
        """The set of those of whom the claim holds; by default, of all."""
        members, written = self._set(claim)
        if len(self._sides) == 2:
            return Pairs(self._context, members, "{}", written)
        return Members(self._context, self._sides, members, "{}", written)


class Members(Word):
    """A set of doctors, of hospitals or of pairs. Calling it tests for a member."""

    def __init__(
        self, context: Context, sides: Sequence[str], members: Any, form: str, *parts: object
    ) -> None:
        super().__init__(form, *parts)
        self._context, self._sides, self._set = context, sides, members

    def __call__(self, *agents: Agent) -> Truth:
        if len(agents) != len(self._sides):
            raise TypeError(f"expected a {' and a '.join(self._sides)}")
        form = "({} ∈ {})" if len(agents) == 1 else "(({}, {}) ∈ {})"
        return Truth(self._set(*map(value_of, self._sides, agents)), form, *agents, self)

    def __eq__(self, other: Any) -> Any:
        if not isinstance(other, Members) or other._sides != self._sides:
            raise TypeError("expected a set of the same kind")
        spend(prod(self._context.world.size) // 4)
        sorts = self._context.sorts(self._sides)
        formula = logic.every(*sorts, lambda *x: iff(self._set(*x), other._set(*x)))
        return Truth(formula, "({} = {})", self, other)

    def __ne__(self, other: Any) -> Any:
        return ~(self == other)

    @property
    def size(self) -> Number:
        """How many members it has."""
        return Number(self._set.size, "|{}|", self)


class Pairs(Members):
    """A matching, or any set of pairs."""

    def __init__(self, context: Context, pairs: Any, form: str, *parts: object) -> None:
        super().__init__(context, ("doctor", "hospital"), pairs, form, *parts)

    def __call__(self, doctor: Agent, hospital: Agent) -> Truth:  # type: ignore[override]
        return super().__call__(doctor, hospital)

    def places(self, doctor: Agent) -> Truth:
        """The doctor has a pair."""
        formula = self._context.world.has_doctor(self._set, value_of("doctor", doctor))
        return Truth(formula, "places({}, {})", self, doctor)

    def doctors_of(self, hospital: Agent) -> Members:
        """The set of the hospital's doctors."""
        held = self._context.world.held(self._set, value_of("hospital", hospital))
        return Members(self._context, ("doctor",), held, "{}({})", self, hospital)

    def load(self, hospital: Agent) -> Number:
        """How many pairs the hospital has."""
        return Number(self.doctors_of(hospital).size.value, LOAD, self, hospital)
