"""The words in which a conjecture is written once, for every method."""

from collections.abc import Callable
from copy import copy
from functools import cache, partial
from math import prod
from typing import Any, Self, get_args

from closura.errors import require_one_of
from closura.generating.scope import Problem
from closura.inquiry import spend
from closura.proving.conjectures.ranges import Agents, Context, Pairs, Range, Variable
from closura.proving.conjectures.words import Agent, Number, Truth, Word, formula_in, value_of
from closura_spec.extension.notions import Notion
from closura_spec.prover import logic
from closura_spec.prover.logic import Formula, both, every, implies, no, some
from closura_spec.symbolic import changes
from closura_spec.symbolic.notions import Seated

UNDER = "{}[{}]"
"""The form of a word that is given a notion."""

RANKS = "{}({}: {}, {})"
"""That of a word by which an agent compares two things."""


class Vocabulary(Word):
    """The market that a stated conjecture speaks of. See the manual's table of its words."""

    def __init__(self, world: Seated, notion: Notion, problem: Problem = "general") -> None:
        super().__init__("m")
        self._notion, self._problem, self._context = notion, problem, Context(world)
        self._origin: tuple[str, Agent, Vocabulary] | None = None
        """For a changed market: the word that made it, the agent, and the market before."""
        self._enter(world)

    def _enter(self, world: Seated) -> None:
        self._world, context = world, self._context
        self._is_stable = cache(self._stability)
        self.doctors = Agents(context, Word("D"), lambda _: True, "doctor")
        """Has `every`, `some`, `count` and `those`, which take a function of a doctor."""
        self.hospitals = Agents(context, Word("H"), lambda _: True, "hospital")
        """The same for the hospitals."""
        self.pairs = Agents(context, self._own("E"), world.edge, "doctor", "hospital")
        """The same for the acceptable pairs, with a function of a doctor and a hospital."""

    @property
    def matchings(self) -> Range:
        """Has `every`, `some` and `count`, with a function of a matching, stable or not."""
        context, world = self._context, self._world
        context.ranges_over_matchings = True
        variable = Variable("μ", lambda: world.pairings, lambda x, n: Pairs(context, x, "{}", n))
        return Range(context, self._own("all_matchings"), world.is_a_matching, variable)

    def acceptable(self, doctor: Agent, hospital: Agent) -> Truth:
        """They list each other."""
        formula = self._world.edge(*_pair(doctor, hospital))
        return Truth(formula, "(({}, {}) ∈ {})", doctor, hospital, self._own("E"))

    def closable(self, hospital: Agent) -> Truth:
        """It closes if left empty."""
        formula = self._world.closable(value_of("hospital", hospital))
        return Truth(formula, "{}({})", self._own("closable"), hospital)

    def seats(self, hospital: Agent) -> Number:
        """Its capacity."""
        seats = self._world.seats(value_of("hospital", hospital))
        return Number(seats, "{}({})", self._own("seats"), hospital)

    @property
    def has_ties(self) -> Truth:
        """Some list has a tie."""
        return Truth(no(self._world.is_strict()), "{}", self._own("has_ties"))

    def prefers(self, agent: Agent, first: Agent, second: Agent) -> Truth:
        """The agent strictly prefers the first partner. Those who are not listed tie for last."""
        w = self._world
        if getattr(agent, "_side", None) == "doctor":
            formula = self._prefers(*_pair(agent, first), value_of("hospital", second))
        else:
            (d, h), c = _pair(first, agent), value_of("doctor", second)
            formula = both(w.edge(d, h), no(both(w.edge(c, h), w.hospital_likes(h, c, d))))
        return Truth(formula, RANKS, self._own("prefers"), agent, first, second)

    def better_off(self, doctor: Agent, first: Pairs, second: Pairs) -> Truth:
        """The doctor strictly prefers their place in the first matching to that in the second."""
        d, a, b, H = value_of("doctor", doctor), _set(first), _set(second), self._world.H

        def is_better(h: logic.Agent) -> Formula:
            if a(d, h) is False:
                return False
            beats = every(H, lambda g: implies(b(d, g), self._prefers(d, h, g)))
            return both(a(d, h), self._world.edge(d, h), beats)

        word = self._own("better_off")
        return Truth(some(H, is_better), RANKS, word, doctor, first, second)

    def those(self, claim: Callable[[Agent, Agent], Truth]) -> Pairs:
        """The set of the acceptable pairs of which the claim holds."""
        members, written = self.pairs._set(claim)
        return Pairs(self._context, members, "{}", written)

    def implies(self, premise: Truth, consequence: Truth) -> Truth:
        """As `premise >> consequence`, with no need for brackets."""
        formula_in(premise)
        return premise >> consequence

    def blocks(
        self, matching: Pairs, doctor: Agent, hospital: Agent, notion: Notion | None = None
    ) -> Truth:
        """The pair blocks the matching; by default under the conjecture's notion."""
        notion, word = self._under(notion, "blocks")
        formula = self._world.blocks_under(notion, _set(matching), *_pair(doctor, hospital))
        return Truth(formula, "{}({}, {}, {})", word, matching, doctor, hospital)

    def is_stable(self, pairs: Pairs, notion: Notion | None = None) -> Truth:
        """The pairs are a matching, and no pair blocks it."""
        notion, word = self._under(notion, "stable")
        return Truth(self._is_stable(notion, _set(pairs)), "{}({})", word, pairs)

    def is_doctor_optimal(self, pairs: Pairs) -> Truth:
        """The pairs are a stable matching, and no other is better for any doctor."""
        w, a = self._world, _set(pairs)
        is_no_gain = cache(lambda d, h: no(w.better_for_doctor(a, d, h)))

        def is_no_better(b: Any) -> Formula:
            return w.within(b, is_no_gain)

        return Truth(self._is_best(a, is_no_better), "{}({})", self._own("doctor_optimal"), pairs)

    def is_hospital_optimal(self, pairs: Pairs) -> Truth:
        """The pairs are a stable matching, and no other has a better k-th doctor for a hospital."""
        w, a, definitions = self._world, _set(pairs), self._context.definitions

        def as_good(m: Any, c: logic.Agent, h: logic.Agent) -> Any:
            return definitions.set(w.D, lambda d: both(m(d, h), w.hospital_likes(h, d, c))).size

        def is_no_better(b: Any) -> Formula:
            def is_matched(c: logic.Agent, h: logic.Agent) -> Formula:
                definitions.quantify(b, c, h)
                return b(c, h) is False or implies(b(c, h), as_good(b, c, h) <= as_good(a, c, h))

            return every(w.D, w.H, is_matched)

        return Truth(self._is_best(a, is_no_better), "{}({})", self._own("hospital_optimal"), pairs)

    def without(self, agent: Agent) -> Self:
        """The market in which this doctor or hospital has no pair."""
        if getattr(agent, "_side", None) == "doctor":
            return self._changed(
                "without", agent, changes.without_doctor(self._world, agent._value)
            )
        world = changes.without_hospital(self._world, value_of("hospital", agent))
        return self._changed("without", agent, world)

    def with_closable(self, hospital: Agent) -> Self:
        """The market in which the hospital is closable."""
        world = changes.with_closable(self._world, value_of("hospital", hospital))
        return self._changed("with_closable", hospital, world)

    def with_seat(self, hospital: Agent) -> Self:
        """The market in which the hospital has one more seat."""
        world = changes.with_seat(self._world, value_of("hospital", hospital))
        return self._changed("with_seat", hospital, world)

    def lies(self, doctor: Agent) -> Range:
        """Has `every` and `some`, over the markets in which the doctor gives any list.

        It has some of their hospitals, in any order that the conjecture's problem allows.
        """
        w, d = self._world, value_of("doctor", doctor)

        def is_allowed(order: logic.Relation) -> Formula:
            return both(
                self._problem != "strict" or changes.has_no_tie(w, order),
                self._problem != "separated" or changes.has_closable_last(w, order),
                changes.is_list(w, d, order),
            )

        def market(order: logic.Relation, name: str) -> Word:
            new = self._changed("lies", doctor, changes.with_list(w, d, order))
            new.form, new.parts = "{}", (name,)
            return new

        variable = Variable("n", lambda: changes.orders(w, d), market)
        return Range(self._context, Word("{}({})", self._own("lies"), doctor), is_allowed, variable)

    def _changed(self, word: str, agent: Agent, world: Seated) -> Self:
        new = copy(self)
        new.form, new.parts, new._origin = "{}.{}({})", (self, word, agent), (word, agent, self)
        new._enter(world)
        self._context.changed.add(word)
        return new

    def _own(self, name: str) -> Word:
        """A word of this market. That of a changed one says which."""
        return Word(name) if self._origin is None else Word("{}.{}", self, name)

    def _under(self, notion: Notion | None, name: str) -> tuple[Notion, Word]:
        if notion is None:
            return self._notion, self._own(name)
        require_one_of("notion", notion, get_args(Notion))
        return notion, Word(UNDER, self._own(name), notion)

    def _prefers(self, d: logic.Agent, h: logic.Agent, g: logic.Agent) -> Formula:
        w = self._world
        return both(w.edge(d, h), no(both(w.edge(d, g), w.doctor_likes(d, g, h))))

    def _stability(self, notion: Notion, pairs: Any) -> Formula:
        w = self._world
        if (is_matching := w.is_a_matching(pairs)) is False:
            return False
        spend(prod(w.size))
        return both(is_matching, no(some(w.D, w.H, partial(w.blocks_under, notion, pairs))))

    def _is_best(self, pairs: Any, is_no_better: Callable[[Any], Formula]) -> Formula:
        def is_no_rival(other: Any) -> Formula:
            spend(1)
            is_stable = self._is_stable(self._notion, other)
            return is_stable is False or implies(is_stable, is_no_better(other))

        self._context.ranges_over_matchings = True
        is_stable = self._is_stable(self._notion, pairs)
        return is_stable is not False and both(is_stable, every(self._world.pairings, is_no_rival))


def _pair(doctor: Agent, hospital: Agent) -> tuple[logic.Agent, logic.Agent]:
    return value_of("doctor", doctor), value_of("hospital", hospital)


def _set(pairs: Pairs) -> Any:
    if not isinstance(pairs, Pairs):
        raise TypeError("expected a matching, or a set of pairs")
    return pairs._set
