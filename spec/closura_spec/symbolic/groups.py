"""A world in which hospitals share seats.

Every hospital is in one *quota* q: its group, or else a group of its own with the same seats, which
changes nothing. A bounded world numbers a quota by its first hospital.
"""

from itertools import product

import z3

from closura_spec.enumeration.small_instances import with_groups
from closura_spec.paper.model import GroupRanks, Instance
from closura_spec.prover.kernel import Kernel
from closura_spec.prover.logic import (
    Agent,
    Formula,
    Relation,
    both,
    either,
    every,
    iff,
    implies,
    no,
    some,
)
from closura_spec.prover.universes import Set
from closura_spec.symbolic.notions import Gain, Seated, Values
from closura_spec.symbolic.world import is_true, rank_in, value_in


class Grouped(Seated):
    """Any seats, any closures and any groups."""

    def __init__(
        self, size: tuple[int, int] | Kernel, capacities: bool = True, values: Values | None = None
    ) -> None:
        super().__init__(size, capacities, values)
        self.Q = Q = self.u.sort(self.size[1])
        self.inside = self.u.relation("inside", self.H, Q)
        self.shared = self.u.numbers("shared", Q)
        """A quota's seats."""
        self.quota_likes = self.hospital_likes
        """The quota likes d at least as well as c, of q, d and c."""
        if isinstance(size, Kernel):
            self.quota_likes = self.u.relation("quota_likes", Q, self.D, self.D)
        self.joined = self.u.family([self.edge_sets, Q], self.D, self._has_joined)
        """The doctors of a quota in a set of edges."""

    @classmethod
    def _values(cls, instance: Instance) -> Values:
        hs = list(instance.hospitals)
        heads = [instance.head(h) for h in hs]
        quotas = [heads.index(head) for head in heads]
        return super()._values(instance) | {
            "inside": lambda h, q: quotas[h] == q,
            "shared": lambda q: instance.quota(hs[q]).seats if quotas[q] == q else 0,
        }

    def _has_joined(self, m: Set, q: Agent, d: Agent) -> Formula:
        return some(self.H, lambda h: both(self.inside(h, q), m(d, h)))

    def premises(self) -> dict[str, Formula]:
        D, H, Q, inside = self.D, self.H, self.Q, self.inside

        def alike(h: Agent, q: Agent, d: Agent, c: Agent) -> Formula:
            same = iff(self.hospital_likes(h, d, c), self.quota_likes(q, d, c))
            return implies(inside(h, q), same)

        at_most_one = every(
            H, Q, Q, lambda h, q, r: implies(both(inside(h, q), inside(h, r)), q == r)
        )
        premises = super().premises() | {
            "each hospital is in a quota": every(H, lambda h: some(Q, lambda q: inside(h, q))),
            "no hospital is in two quotas": at_most_one,
            "a hospital ranks as its quota does": every(H, Q, D, D, alike),
            "shared seats are not negative": every(Q, lambda q: self.shared(q) >= 0),
        }
        if isinstance(Q, range):
            premises["it is written as a known instance is"] = self._is_canonical()
        return premises

    def _is_canonical(self) -> Formula:
        """What makes a bounded world's model the same as the world `of` its instance."""
        parts = []
        for q in self.Q:
            parts += [implies(self.inside(h, q), h >= q and self.inside(q, q)) for h in self.H]
            parts.append(either(self.inside(q, q), self.shared(q) == 0))
            for d, c in product(self.D, self.D):
                last = _is_last(self.quota_likes, q, d, c, self.joined(self.edge, q))
                parts.append(implies(self.inside(q, q), last))
        for d, h, g in product(self.D, self.H, self.H):
            parts.append(_is_last(self.doctor_likes, d, h, g, lambda f, d=d: self.edge(d, f)))
        return both(*parts)

    def is_alone(self, h: Agent) -> Formula:
        """The hospital is in no group."""

        def is_own(q: Agent) -> Formula:
            no_other = every(self.H, lambda g: implies(self.inside(g, q), g == h))
            return both(self.inside(h, q), self.shared(q) == self.seats(h), no_other)

        return some(self.Q, is_own)

    def is_matching(self, m: Set) -> Formula:
        room = every(self.Q, lambda q: self.joined(m, q).size <= self.shared(q))
        return both(super().is_matching(m), room)

    def quota_gain(self, m: Set, d: Agent, q: Agent) -> Gain:
        """How the quota would fare by the doctor, once they have left their seat."""
        joined = self.joined(m, q)
        is_free = either(joined.size < self.shared(q), joined(d))
        no_better = some(self.D, lambda c: both(joined(c), self.quota_likes(q, d, c)))
        worse = some(self.D, lambda c: both(joined(c), no(self.quota_likes(q, c, d))))
        return Gain(either(is_free, no_better), either(is_free, worse))

    def hospital_gain(self, m: Set, d: Agent, h: Agent) -> Gain:
        """The lesser of the hospital's own gain and its quota's."""
        own = self.own_gain(m, d, h)
        keeps = self.of_quota(h, lambda q: self.quota_gain(m, d, q).keeps)
        gains = self.of_quota(h, lambda q: self.quota_gain(m, d, q).gains)
        return Gain(both(own.keeps, keeps), both(own.gains, gains))

    def of_quota(self, h: Agent, claim: Relation) -> Formula:
        """Something holds of the hospital's quota."""

        def if_inside(q: Agent) -> Formula:
            inside = self.inside(h, q)
            return inside is False or implies(inside, claim(q))

        return every(self.Q, if_inside)

    def instance_in(self, model: z3.ModelRef) -> Instance:
        plain, (ds, hs) = super().instance_in(model), self.names()
        groups: dict[str, GroupRanks] = {}
        for q in self.Q:
            members = [h for j, h in enumerate(hs) if is_true(model, self.inside(j, q))]
            if members and not is_true(model, self.is_alone(q)):
                ranks = {
                    d: rank_in(model, self.quota_likes, q, i, self.D) for i, d in enumerate(ds)
                }
                groups[f"g{len(groups) + 1}"] = members, value_in(model, self.shared(q)), ranks
        return with_groups(plain, groups)


def _is_last(
    likes: Relation, agent: Agent, first: Agent, second: Agent, lists: Relation
) -> Formula:
    """If the first is not listed, the agent likes it as well as the second only if neither is."""
    unlisted = both(
        likes(agent, second, first), iff(likes(agent, first, second), no(lists(second)))
    )
    return either(lists(first), unlisted)
