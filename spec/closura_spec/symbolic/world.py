"""An instance whose edges, closable hospitals and preferences are all unknown (section 2).

Doctors are d and c, and hospitals are h and g.
"""

from collections.abc import Callable
from functools import cache, cached_property
from itertools import product
from math import prod
from typing import Any

import z3

from closura_spec.enumeration import small_instances
from closura_spec.enumeration.brute_force import matchings
from closura_spec.paper.model import Edge, Instance
from closura_spec.prover.kernel import Kernel
from closura_spec.prover.logic import (
    Agent,
    Formula,
    Relation,
    Sort,
    both,
    either,
    every,
    implies,
    no,
    some,
)
from closura_spec.prover.universes import MOST_SETS, Bounded, Set, TooLarge, Unbounded


class World:
    """All instances of one size, which include the smaller ones; or, with a kernel, all."""

    def __init__(self, size: tuple[int, int] | Kernel, bounded: Bounded | None = None) -> None:
        self.size = size if isinstance(size, tuple) else (0, 0)
        self.u: Any = Unbounded(size) if isinstance(size, Kernel) else bounded
        self.u = self.u or Bounded(prod(self.size) + 1)
        self.D, self.H = D, H = [self.u.sort(count) for count in self.size]
        self.edge = self.u.relation("E", D, H)
        self.closable = self.u.relation("S", H)
        self.doctor_likes = self.u.relation("doctor_likes", D, H, H)
        """(d, h) ≿_d (d, g), of d, h and g."""
        self.hospital_likes = self.u.relation("hospital_likes", H, D, D)
        """(d, h) ≿_h (c, h), of h, d and c."""
        self.edge_sets, self.doctor_sets = self.u.sets(D, H), self.u.sets(D)

    def has_preorders(self) -> Formula:
        """Every ≿ is total and transitive."""

        def preorder(likes: Relation, own: Sort, other: Sort) -> Formula:
            def transitive(v: Agent, a: Agent, b: Agent, c: Agent) -> Formula:
                return implies(both(likes(v, a, b), likes(v, b, c)), likes(v, a, c))

            total = every(own, other, other, lambda v, a, b: either(likes(v, a, b), likes(v, b, a)))
            return both(total, every(own, other, other, other, transitive))

        D, H = self.D, self.H
        return both(preorder(self.doctor_likes, D, H), preorder(self.hospital_likes, H, D))

    def within(self, part: Relation, whole: Relation) -> Formula:
        """One set of edges is a subset of another."""
        return every(self.D, self.H, lambda d, h: implies(part(d, h), whole(d, h)))

    def disjoint(self, first: Relation, second: Relation) -> Formula:
        """Two sets of edges have none in common."""
        return self.within(first, lambda d, h: no(second(d, h)))

    def has_doctor(self, edges: Relation, d: Agent) -> Formula:
        """F(d) ≠ ∅."""
        return some(self.H, lambda h: edges(d, h))

    def has_hospital(self, edges: Relation, h: Agent) -> Formula:
        """F(h) ≠ ∅."""
        return some(self.D, lambda d: edges(d, h))

    def covers(self, edges: Relation, others: Relation) -> Formula:
        """Every doctor with an edge in the second set has one in the first."""
        return self.within(others, lambda d, _: self.has_doctor(edges, d))

    def places_once(self, m: Relation) -> Formula:
        """No doctor has two of these pairs."""
        D, H = self.D, self.H
        return every(D, H, H, lambda d, h, g: implies(both(m(d, h), m(d, g)), h == g))

    def is_matching(self, m: Relation) -> Formula:
        """A set of edges has at most one at each vertex."""
        D, H = self.D, self.H
        return both(
            self.within(m, self.edge),
            self.places_once(m),
            every(H, D, D, lambda h, d, c: implies(both(m(d, h), m(c, h)), d == c)),
        )

    def as_good_for_doctor(self, edges: Relation, d: Agent, h: Agent) -> Formula:
        """(d, h) ≿_d every edge of F(d)."""
        return every(self.H, lambda g: implies(edges(d, g), self.doctor_likes(d, h, g)))

    def better_for_doctor(self, edges: Relation, d: Agent, h: Agent) -> Formula:
        """(d, h) ≻_d every edge of F(d)."""
        return every(self.H, lambda g: implies(edges(d, g), no(self.doctor_likes(d, g, h))))

    def as_good_for_hospital(self, edges: Relation, d: Agent, h: Agent) -> Formula:
        """(d, h) ≿_h every edge of F(h)."""
        return every(self.D, lambda c: implies(edges(c, h), self.hospital_likes(h, d, c)))

    def better_for_hospital(self, edges: Relation, d: Agent, h: Agent) -> Formula:
        """(d, h) ≻_h every edge of F(h)."""
        return every(self.D, lambda c: implies(edges(c, h), no(self.hospital_likes(h, c, d))))

    def improves_on(self, edges: Relation, d: Agent, h: Agent) -> Formula:
        """(d, h) is outside F, as good as F at both ends, and better at one."""
        return both(
            self.edge(d, h),
            no(edges(d, h)),
            self.as_good_for_doctor(edges, d, h),
            self.as_good_for_hospital(edges, d, h),
            either(self.better_for_doctor(edges, d, h), self.better_for_hospital(edges, d, h)),
        )

    def blocks(self, m: Relation, d: Agent, h: Agent) -> Formula:
        """(d, h) blocks the matching."""
        is_open = implies(self.closable(h), self.has_hospital(m, h))
        return both(is_open, self.improves_on(m, d, h))

    def is_stable(self, m: Relation) -> Formula:
        """No edge blocks the matching."""
        return every(self.D, self.H, lambda d, h: no(self.blocks(m, d, h)))

    def is_separated(self) -> Formula:
        """(⋆)."""

        def in_order(d: Agent, h: Agent, g: Agent) -> Formula:
            mixed = both(self.edge(d, h), self.edge(d, g), self.closable(h), no(self.closable(g)))
            return implies(mixed, no(self.doctor_likes(d, h, g)))

        return every(self.D, self.H, self.H, in_order)

    def is_strict(self) -> Formula:
        """No list has a tie."""

        def untied(listed: Relation, likes: Relation, own: Sort, other: Sort) -> Formula:
            def differ(v: Agent, a: Agent, b: Agent) -> Formula:
                tied = both(listed(v, a), listed(v, b), likes(v, a, b), likes(v, b, a))
                return implies(tied, a == b)

            return every(own, other, other, differ)

        return both(
            untied(self.edge, self.doctor_likes, self.D, self.H),
            untied(lambda h, d: self.edge(d, h), self.hospital_likes, self.H, self.D),
        )

    def is_house_market(self) -> Formula:
        """Every hospital is closable and indifferent (section 5.1)."""

        def indifferent(h: Agent, d: Agent, c: Agent) -> Formula:
            return implies(both(self.edge(d, h), self.edge(c, h)), self.hospital_likes(h, d, c))

        return both(every(self.H, self.closable), every(self.H, self.D, self.D, indifferent))

    def has_at_most_two(self, d: Agent) -> Formula:
        """|E(d)| ≤ 2."""

        def not_three(f: Agent, g: Agent, h: Agent) -> Formula:
            edges = both(self.edge(d, f), self.edge(d, g), self.edge(d, h))
            return either(f == g, g == h, f == h, no(edges))

        return every(self.H, self.H, self.H, not_three)

    def every_matching(self, body: Callable[[Set], Formula]) -> Formula:
        """Something holds of every matching."""
        return every(self.pairings, lambda m: implies(self.is_a_matching(m), body(m)))

    def some_matching(self, body: Callable[[Set], Formula]) -> Formula:
        """Something holds of some matching."""
        return no(self.every_matching(lambda m: no(body(m))))

    def has_stable_matching(self) -> Formula:
        """Some matching is stable."""
        return self.some_matching(self.is_stable)

    @cached_property
    def is_a_matching(self) -> Callable[[Set], Formula]:
        """`is_matching`, built once for each set."""
        return cache(self.is_matching)

    @cached_property
    def pairings(self) -> Sort:
        """A sort of sets that has every matching. A bounded one has only those that can be."""
        if isinstance(self.u, Unbounded):
            return self.edge_sets
        ds, hs = self.names()
        if (len(hs) + 1) ** len(ds) > 100 * MOST_SETS:
            raise TooLarge
        return list(map(self.constant, matchings(self._roomiest())))

    def _roomiest(self) -> Instance:
        """An instance that has every matching that one of a bounded world may have."""
        ds, hs = self.names()
        return Instance.from_ranks(
            {d: dict.fromkeys(hs, 0) for d in ds}, {h: dict.fromkeys(ds, 0) for h in hs}
        )

    def names(self) -> tuple[list[str], list[str]]:
        """The names of a bounded world's doctors and hospitals."""
        return small_instances.names(*self.size)

    def constant(self, edges: frozenset[Edge]) -> Set:
        """A known set of edges in a bounded world."""
        ds, hs = self.names()
        return self.u.set(self.D, self.H, lambda d, h: (ds[d], hs[h]) in edges)

    def edges_in(self, model: z3.ModelRef, relation: Relation) -> frozenset[Edge]:
        """The value of a relation in a model of a bounded world."""
        pairs = product(*map(enumerate, self.names()))
        return frozenset((d, h) for (i, d), (j, h) in pairs if is_true(model, relation(i, j)))

    def instance_in(self, model: z3.ModelRef) -> Instance:
        """The instance that a model of a bounded world stands for."""
        (ds, hs), edges = self.names(), self.edges_in(model, self.edge)
        doctors: dict[str, dict[str, int]] = {d: {} for d in ds}
        hospitals: dict[str, dict[str, int]] = {h: {} for h in hs}
        for d, h in sorted(edges):
            i, j = ds.index(d), hs.index(h)
            doctors[d][h] = rank_in(model, self.doctor_likes, i, j, self.H)
            hospitals[h][d] = rank_in(model, self.hospital_likes, j, i, self.D)
        closable = [h for j, h in enumerate(hs) if is_true(model, self.closable(j))]
        return Instance.from_ranks(doctors, hospitals, closable)


def rank_in(model: z3.ModelRef, likes: Relation, agent: int, partner: int, side: Sort) -> int:
    """How many of the partner's side the agent prefers to them, in a model."""
    return sum(not is_true(model, likes(agent, partner, other)) for other in side)


def value_in(model: z3.ModelRef, term: Any) -> bool | int:
    """The value of a formula or an integer in a model."""
    if isinstance(term, int):
        return term
    return is_true(model, term) if z3.is_bool(term) else int(model.eval(term, True).as_long())


def is_true(model: z3.ModelRef, formula: Formula) -> bool:
    """Whether a formula holds in a model."""
    return formula if isinstance(formula, bool) else z3.is_true(model.eval(formula, True))
