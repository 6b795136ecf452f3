"""A world with the other notions of stability, and with any number of seats."""

from typing import Any

import z3

from closura_spec.model import Instance
from closura_spec.notions import STRICT_GAINS, Notion
from closura_spec.symbolic.kernel import Kernel
from closura_spec.symbolic.logic import (
    Agent,
    Count,
    Formula,
    both,
    either,
    every,
    implies,
    no,
    some,
)
from closura_spec.symbolic.universes import Set
from closura_spec.symbolic.world import World, is_true


class Seated(World):
    """A bounded one has up to one seat more than there are doctors, which stands for any more."""

    def __init__(self, size: tuple[int, int] | Kernel, capacities: bool) -> None:
        super().__init__(size)
        self.capacities, self.u.most = capacities, self.size[0]
        self.seats: Any = self.u.numbers("seats", self.H) if capacities else lambda _: 1
        self.held = self.u.family([self.edge_sets, self.H], self.D, lambda m, h, d: m(d, h))

    @classmethod
    def of(cls, instance: Instance) -> "Seated":
        """The world of one known instance, in which every formula is True or False."""
        world = cls((len(instance.doctors), len(instance.hospitals)), capacities=True)
        ds, hs = list(instance.doctors), list(instance.hospitals)
        mine, theirs = list(instance.doctors.values()), list(instance.hospitals.values())
        world.edge = lambda d, h: hs[h] in mine[d]
        world.closable = lambda h: hs[h] in instance.closable
        world.doctor_likes = lambda d, h, g: mine[d].get(hs[h], 0) <= mine[d].get(hs[g], 0)
        world.hospital_likes = lambda h, d, c: theirs[h].get(ds[d], 0) <= theirs[h].get(ds[c], 0)
        world.seats = lambda h: Count([True] * (1 + min(instance.seats(hs[h]), 1000)))
        return world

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
        one = every(self.D, self.H, self.H, lambda d, h, g: implies(both(m(d, h), m(d, g)), h == g))
        room = every(self.H, lambda h: self.held(m, h).size <= self.seats(h))
        return both(self.within(m, self.edge), one, room)

    def blocks_under(self, notion: Notion, m: Set, d: Agent, h: Agent) -> Formula:
        """(d, h) blocks the matching."""
        is_free = (
            self.held(m, h).size < self.seats(h) if self.capacities else no(self.has_hospital(m, h))
        )
        keeps = either(is_free, some(self.D, lambda c: both(m(c, h), self.hospital_likes(h, d, c))))
        gains = either(
            is_free, some(self.D, lambda c: both(m(c, h), no(self.hospital_likes(h, c, d))))
        )
        strictly = self.better_for_doctor(m, d, h), gains
        enough = True, either(*strictly), both(*strictly)
        is_open = implies(self.closable(h), self.has_hospital(m, h))
        nobody_loses = both(self.as_good_for_doctor(m, d, h), keeps)
        return both(
            self.edge(d, h), no(m(d, h)), is_open, nobody_loses, enough[STRICT_GAINS[notion]]
        )

    def instance_in(self, model: z3.ModelRef) -> Instance:
        plain = super().instance_in(model)
        tallies = {
            h: self.seats(j).tally[1:] for j, h in enumerate(plain.hospitals) if self.capacities
        }
        seats = {h: sum(is_true(model, digit) for digit in tally) for h, tally in tallies.items()}
        return Instance.from_ranks(plain.doctors, plain.hospitals, plain.closable, seats)
