"""A world with the other notions of stability, and with any number of seats."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, Self

import z3

from closura_spec.enumeration.small_instances import with_seats
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import UNMATCHED, Instance
from closura_spec.prover.kernel import Kernel
from closura_spec.prover.logic import (
    Agent,
    Formula,
    Relation,
    both,
    either,
    every,
    implies,
    no,
    some,
)
from closura_spec.prover.universes import Arithmetic, Given, Set
from closura_spec.symbolic.world import World, value_in

Values = dict[str, Callable[..., Any]]


class Gain(NamedTuple):
    """How one side would fare by a pair."""

    keeps: Formula
    """It would be no worse off."""
    gains: Formula
    """It would be better off."""


class Strictness(NamedTuple):
    """A notion, which may be unknown. It is strong stability unless it is one of these."""

    is_weak: Formula
    is_super: Formula

    @classmethod
    def of(cls, notion: Notion) -> Self:
        """A known one."""
        return cls(notion == "weak", notion == "super")

    def is_enough(self, first_gains: Formula, second_gains: Formula) -> Formula:
        """Where neither side loses, these gains make a pair block."""
        one = both(no(self.is_weak), either(first_gains, second_gains))
        return either(self.is_super, one, both(first_gains, second_gains))


class Seated(World):
    """With `capacities` a hospital has any number of seats, even in a bounded world."""

    def __init__(
        self, size: tuple[int, int] | Kernel, capacities: bool, values: Values | None = None
    ) -> None:
        super().__init__(size, Arithmetic() if values is None else Given(values))
        self.capacities = capacities
        self.known: Instance | None = None
        self.seats: Any = self.u.numbers("seats", self.H) if capacities else lambda _: 1
        self.held = self.u.family([self.edge_sets, self.H], self.D, lambda m, h, d: m(d, h))
        """The doctors of a hospital in a set of edges."""

    @classmethod
    def of(cls, instance: Instance, **more: Callable[..., Any]) -> Self:
        """The world of one known instance, in which every formula is True or False."""
        size = len(instance.doctors), len(instance.hospitals)
        world = cls(size, capacities=True, values=cls._values(instance) | more)
        world.known = instance
        return world

    @classmethod
    def _values(cls, instance: Instance) -> Values:
        """Those who are not listed tie for last. A hospital in a group ranks all whom that does."""
        ds, hs = list(instance.doctors), list(instance.hospitals)
        mine = [[instance.doctors[d].get(h, UNMATCHED) for h in hs] for d in ds]
        theirs = [[instance.quota(h).ranks.get(d, UNMATCHED) for d in ds] for h in hs]
        return {
            "E": lambda d, h: mine[d][h] != UNMATCHED,
            "S": lambda h: hs[h] in instance.closable,
            "doctor_likes": lambda d, h, g: mine[d][h] <= mine[d][g],
            "hospital_likes": lambda h, d, c: theirs[h][d] <= theirs[h][c],
            "seats": lambda h: instance.seats(hs[h]),
        }

    def names(self) -> tuple[list[str], list[str]]:
        if self.known is None:
            return super().names()
        return list(self.known.doctors), list(self.known.hospitals)

    def _roomiest(self) -> Instance:
        if self.known is not None:
            return self.known
        complete = super()._roomiest()
        seats = dict.fromkeys(complete.hospitals, self.size[0]) if self.capacities else {}
        return replace(complete, capacities=seats)

    def premises(self) -> dict[str, Formula]:
        """What makes the unknowns an instance."""
        natural = every(self.H, lambda h: self.seats(h) >= 0)
        return {
            "preferences are preorders": self.has_preorders(),
            "seats are not negative": natural,
        }

    def is_matching(self, m: Set) -> Formula:
        if not self.capacities:
            return super().is_matching(m)
        room = every(self.H, lambda h: self.held(m, h).size <= self.seats(h))
        return both(self.within(m, self.edge), self.places_once(m), room)

    def own_gain(self, m: Set, d: Agent, h: Agent) -> Gain:
        """The hospital has a free seat, or a doctor whom it likes no more than d; or less."""
        if self.capacities:
            is_free = self.held(m, h).size < self.seats(h)
        else:
            is_free = no(self.has_hospital(m, h))
        no_better = some(self.D, lambda c: both(m(c, h), self.hospital_likes(h, d, c)))
        worse = some(self.D, lambda c: both(m(c, h), no(self.hospital_likes(h, c, d))))
        return Gain(either(is_free, no_better), either(is_free, worse))

    def hospital_gain(self, m: Set, d: Agent, h: Agent) -> Gain:
        """How the hospitals' side would fare. Without groups, that is the hospital alone."""
        return self.own_gain(m, d, h)

    def tempts(self, notion: Strictness, m: Set, d: Agent, h: Agent) -> Formula:
        """(d, h) blocks the matching, unless h is closed."""
        would_move = both(self.edge(d, h), no(m(d, h)), self.as_good_for_doctor(m, d, h))
        if would_move is False:
            return False
        hospital = self.hospital_gain(m, d, h)
        enough = notion.is_enough(self.better_for_doctor(m, d, h), hospital.gains)
        return both(would_move, hospital.keeps, enough)

    def blocks_under(self, notion: Notion | Strictness, m: Set, d: Agent, h: Agent) -> Formula:
        """(d, h) blocks the matching."""
        strictness = notion if isinstance(notion, Strictness) else Strictness.of(notion)
        is_open = implies(self.closable(h), self.has_hospital(m, h))
        return both(is_open, self.tempts(strictness, m, d, h))

    def is_stable_with(self, notion: Strictness, m: Set, closable: Relation) -> Formula:
        """No pair blocks the matching, where just these hospitals may close."""

        def is_harmless(d: Agent, h: Agent) -> Formula:
            is_closed = both(closable(h), no(self.has_hospital(m, h)))
            return either(is_closed, no(self.tempts(notion, m, d, h)))

        return every(self.D, self.H, is_harmless)

    def instance_in(self, model: z3.ModelRef) -> Instance:
        plain = super().instance_in(model)
        seats = {h: value_in(model, self.seats(j)) for j, h in enumerate(plain.hospitals)}
        return with_seats(plain, seats)
