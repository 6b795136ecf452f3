"""The words in which a conjecture is written once, for every method."""

import operator
from collections.abc import Callable, Sequence
from typing import Any, NoReturn, get_args

from closura.errors import require_one_of
from closura.proving.conjectures.counted_sets import Definitions
from closura_spec.extension.notions import Notion
from closura_spec.prover import logic
from closura_spec.prover.logic import both, either, implies, no
from closura_spec.symbolic.notions import Seated


class _Word:
    """Anything in the vocabulary. Python must not decide for itself whether it is true."""

    def __bool__(self) -> NoReturn:
        raise TypeError("use & | ~ >> and brackets; `and`, `or`, `not` and `if` see no unknowns")


class Truth(_Word):
    """A claim that may be about unknowns. Combine with `&`, `|`, `~`, `>>` (implies) and `==`."""

    def __init__(self, formula: logic.Formula) -> None:
        self.formula = formula

    def __and__(self, other: "Truth") -> "Truth":
        return Truth(both(self.formula, formula_in(other)))

    def __or__(self, other: "Truth") -> "Truth":
        return Truth(either(self.formula, formula_in(other)))

    def __rshift__(self, other: "Truth") -> "Truth":
        return Truth(implies(self.formula, formula_in(other)))

    def __invert__(self) -> "Truth":
        return Truth(no(self.formula))

    def __eq__(self, other: Any) -> Any:
        return Truth(logic.iff(self.formula, formula_in(other)))

    def __ne__(self, other: Any) -> Any:
        return ~(self == other)


def formula_in(value: object) -> logic.Formula:
    """The formula of a claim. A bare True or False would be something other than was written."""
    if not isinstance(value, Truth):
        raise TypeError(f"expected a claim in the vocabulary, not {value!r:.60}")
    return value.formula


class Agent(_Word):
    """A doctor or a hospital. It can only be compared with another of its side."""

    def __init__(self, side: str, value: logic.Agent) -> None:
        self._side, self._value = side, value

    def __eq__(self, other: Any) -> Any:
        return Truth(self._value == _of(self._side, other))

    def __ne__(self, other: Any) -> Any:
        return ~(self == other)


def _of(side: str, agent: object) -> logic.Agent:
    if not isinstance(agent, Agent) or agent._side != side:
        raise TypeError(f"expected a {side}")
    return agent._value


def _pair(doctor: Agent, hospital: Agent) -> tuple[logic.Agent, logic.Agent]:
    return _of("doctor", doctor), _of("hospital", hospital)


def _comparing(compare: Callable[[Any, Any], Any]) -> Callable[["Number", Any], Any]:
    return lambda self, other: Truth(compare(self.value, _number(other)))


class Number(_Word):
    """A size. Add or compare it with sizes and whole numbers from 0, or multiply it by those."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __add__(self, other: "Number | int") -> "Number":
        return Number(self.value + _number(other))

    def __mul__(self, factor: int) -> "Number":
        if isinstance(factor, Number):
            raise TypeError("a size can be multiplied only by a constant")
        return Number(_number(factor) * self.value)

    __radd__, __rmul__ = __add__, __mul__
    __le__, __lt__, __ge__, __gt__ = map(
        _comparing, (operator.le, operator.lt, operator.ge, operator.gt)
    )
    __eq__ = _comparing(operator.eq)
    __ne__ = _comparing(lambda a, b: no(a == b))

    def __bool__(self) -> NoReturn:
        raise TypeError("a size is not a claim; compare it, as in size > 0")


def _number(value: object) -> Any:
    if isinstance(value, Number):
        return value.value
    if type(value) is not int or value < 0:
        raise TypeError(f"expected a size or a whole number from 0, not {value!r:.60}")
    return value


class Range(_Word):
    """What a quantifier ranges over. Each method takes a function of one member."""

    def __init__(self, market: "Vocabulary", sides: tuple[str, ...], guard: logic.Relation) -> None:
        self._market, self._sides, self._guard = market, sides, guard
        self._sorts = market._sorts(sides)

    def every(self, claim: Callable[..., Truth]) -> Truth:
        """The claim holds of all."""
        return ~self.some(lambda *agents: Truth(no(formula_in(claim(*agents)))))

    def some(self, claim: Callable[..., Truth]) -> Truth:
        """It holds of at least one."""
        return Truth(logic.some(*self._sorts, self._meeting(claim)))

    def those(self, claim: Callable[..., Truth] | None = None) -> "Members":
        """The set of those of whom it holds; by default, of all."""
        members = self._market._definitions.set(*self._sorts, self._meeting(claim))
        if len(self._sides) == 2:
            return Pairs(self._market, members)
        return Members(self._market, self._sides, members)

    def count(self, claim: Callable[..., Truth] | None = None) -> Number:
        """The size of that set."""
        return self.those(claim).size

    def _meeting(self, claim: Callable[..., Truth] | None) -> logic.Relation:
        if claim is None:
            return self._guard
        relation = self._market._relation(self._sides, claim)
        return lambda *x: both(self._guard(*x), relation(*x))


class Matchings(_Word):
    """All the market's matchings, stable or not. Each method takes a function of one."""

    def __init__(self, market: "Vocabulary") -> None:
        self._market, self.is_used = market, False

    def every(self, claim: Callable[["Pairs"], Truth]) -> Truth:
        """The claim holds of all."""
        self.is_used = True

        def holds(pairs: Any) -> logic.Formula:
            self._market._definitions.quantify(pairs)
            return formula_in(claim(Pairs(self._market, pairs)))

        return Truth(self._market._world.every_matching(holds))

    def some(self, claim: Callable[["Pairs"], Truth]) -> Truth:
        """It holds of at least one."""
        return ~self.every(lambda pairs: Truth(no(formula_in(claim(pairs)))))


class Members(_Word):
    """A set of doctors, of hospitals or of pairs. Calling it tests for a member."""

    def __init__(self, market: "Vocabulary", sides: tuple[str, ...], members: Any) -> None:
        self._market, self._sides, self._set = market, sides, members

    def __call__(self, *agents: Agent) -> Truth:
        if len(agents) != len(self._sides):
            raise TypeError(f"expected a {' and a '.join(self._sides)}")
        return Truth(self._set(*map(_of, self._sides, agents)))

    def __eq__(self, other: Any) -> Any:
        everybody = Range(self._market, self._sides, lambda *_: True)
        return everybody.every(lambda *agents: self(*agents) == other(*agents))

    def __ne__(self, other: Any) -> Any:
        return ~(self == other)

    @property
    def size(self) -> Number:
        """How many members it has."""
        return Number(self._set.size)


class Pairs(Members):
    """A matching, or any set of pairs."""

    def __init__(self, market: "Vocabulary", pairs: Any) -> None:
        super().__init__(market, ("doctor", "hospital"), pairs)

    def __call__(self, doctor: Agent, hospital: Agent) -> Truth:  # type: ignore[override]
        return super().__call__(doctor, hospital)

    def places(self, doctor: Agent) -> Truth:
        """The doctor has a pair."""
        return self._market.hospitals.some(lambda hospital: self(doctor, hospital))

    def doctors_of(self, hospital: Agent) -> Members:
        """The set of the hospital's doctors."""
        held = self._market._world.held(self._set, _of("hospital", hospital))
        return Members(self._market, ("doctor",), held)

    def load(self, hospital: Agent) -> Number:
        """How many pairs the hospital has."""
        return self.doctors_of(hospital).size


class Vocabulary:
    """The market that a stated conjecture speaks of. See the manual's table of its words.

    Attributes:
        doctors: Has `every`, `some`, `count` and `those`, which take a function of a doctor.
        hospitals: The same for the hospitals.
        pairs: The same for the acceptable pairs, with a function of a doctor and a hospital.
        matchings: Has `every` and `some`, which take a function of a matching, stable or not.
    """

    def __init__(self, world: Seated, notion: Notion) -> None:
        self._world, self._notion = world, notion
        self._definitions = Definitions(world)
        self.doctors = Range(self, ("doctor",), lambda _: True)
        self.hospitals = Range(self, ("hospital",), lambda _: True)
        self.pairs = Range(self, ("doctor", "hospital"), world.edge)
        self.matchings = Matchings(self)

    def acceptable(self, doctor: Agent, hospital: Agent) -> Truth:
        """They list each other."""
        return Truth(self._world.edge(*_pair(doctor, hospital)))

    def closable(self, hospital: Agent) -> Truth:
        """It closes if left empty."""
        return Truth(self._world.closable(_of("hospital", hospital)))

    def seats(self, hospital: Agent) -> Number:
        """Its capacity."""
        return Number(self._world.seats(_of("hospital", hospital)))

    def prefers(self, agent: Agent, first: Agent, second: Agent) -> Truth:
        """The agent strictly prefers the first partner. Those who are not listed tie for last."""
        w = self._world
        if getattr(agent, "_side", None) == "doctor":
            (d, h), (_, g) = _pair(agent, first), _pair(agent, second)
            return Truth(both(w.edge(d, h), no(both(w.edge(d, g), w.doctor_likes(d, g, h)))))
        (d, h), (c, _) = _pair(first, agent), _pair(second, agent)
        return Truth(both(w.edge(d, h), no(both(w.edge(c, h), w.hospital_likes(h, c, d)))))

    def better_off(self, doctor: Agent, first: Pairs, second: Pairs) -> Truth:
        """The doctor strictly prefers their place in the first matching to that in the second."""

        def beats(h: Agent) -> Truth:
            return self.hospitals.every(lambda g: second(doctor, g) >> self.prefers(doctor, h, g))

        return self.hospitals.some(lambda h: first(doctor, h) & beats(h))

    def those(self, claim: Callable[[Agent, Agent], Truth]) -> Pairs:
        """The set of the acceptable pairs of which the claim holds."""
        return Pairs(self, self.pairs.those(claim)._set)

    def blocks(
        self, matching: Pairs, doctor: Agent, hospital: Agent, notion: Notion | None = None
    ) -> Truth:
        """The pair blocks the matching; by default under the conjecture's notion."""
        require_one_of("notion", notion := notion or self._notion, get_args(Notion))
        return Truth(self._world.blocks_under(notion, matching._set, *_pair(doctor, hospital)))

    def is_stable(self, pairs: Pairs, notion: Notion | None = None) -> Truth:
        """The pairs are a matching, and no pair blocks it."""
        is_blocked = self.pairs.some(lambda d, h: self.blocks(pairs, d, h, notion))
        return Truth(self._world.is_matching(pairs._set)) & ~is_blocked

    def _sorts(self, sides: Sequence[str]) -> list[logic.Sort]:
        return [self._world.D if side == "doctor" else self._world.H for side in sides]

    def _agents(self, sides: Sequence[str], values: Sequence[logic.Agent]) -> list[Agent]:
        self._definitions.quantify(*values)
        return list(map(Agent, sides, values))

    def _relation(self, sides: Sequence[str], claim: Callable[..., Truth]) -> logic.Relation:
        return lambda *x: formula_in(claim(*self._agents(sides, x)))
