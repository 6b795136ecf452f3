"""An instance whose edges, closable hospitals and preferences are all unknown (section 2).

Doctors are d and c, and hospitals are h and g.
"""

from functools import cache
from itertools import product

import z3

from closura_spec import small_instances
from closura_spec.brute_force import matchings
from closura_spec.model import Edge, Instance
from closura_spec.symbolic.logic import (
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
    unknown,
)


class World:
    """All instances of one size, which include the smaller ones; or, without a size, all."""

    def __init__(self, size: tuple[int, int] | None) -> None:
        self.size = size
        self.definitions: list[Formula] = []
        self.D: Sort = range(size[0]) if size else z3.DeclareSort("Doctor")
        self.H: Sort = range(size[1]) if size else z3.DeclareSort("Hospital")
        self.edge = unknown("E", self.D, self.H)
        self.closable = unknown("S", self.H)
        self.doctor_likes = unknown("doctor_likes", self.D, self.H, self.H)
        """(d, h) ≿_d (d, g), of d, h and g."""
        self.hospital_likes = unknown("hospital_likes", self.H, self.D, self.D)
        """(d, h) ≿_h (c, h), of h, d and c."""

    def defined(self, relation: Relation) -> Relation:
        """A set of edges given by a formula, which is then built only once.

        In a world of every size it gets a name and a definition, which Z3 can instantiate.
        """
        if self.size:
            return cache(relation)
        named = unknown(f"defined{len(self.definitions)}", self.D, self.H)
        self.definitions.append(every(self.D, self.H, lambda d, h: named(d, h) == relation(d, h)))
        return named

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

    def is_matching(self, m: Relation) -> Formula:
        """A set of edges has at most one at each vertex."""
        D, H = self.D, self.H
        return both(
            self.within(m, self.edge),
            every(D, H, H, lambda d, h, g: implies(both(m(d, h), m(d, g)), h == g)),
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

    def doctors_choice(self, edges: Relation) -> Relation:
        """Ch_D(F)."""
        return self.defined(lambda d, h: both(edges(d, h), self.as_good_for_doctor(edges, d, h)))

    def hospitals_choice(self, edges: Relation) -> Relation:
        """Ch_H(F)."""
        return self.defined(lambda d, h: both(edges(d, h), self.as_good_for_hospital(edges, d, h)))

    def block(self, flat: Relation) -> Relation:
        """block(F)."""
        return self.defined(
            lambda d, h: both(self.has_hospital(flat, h), self.improves_on(flat, d, h))
        )

    def is_separated(self) -> Formula:
        """(⋆)."""

        def in_order(d: Agent, h: Agent, g: Agent) -> Formula:
            mixed = both(self.edge(d, h), self.edge(d, g), self.closable(h), no(self.closable(g)))
            return implies(mixed, no(self.doctor_likes(d, h, g)))

        return every(self.D, self.H, self.H, in_order)

    def has_degree_two(self) -> Formula:
        """No doctor has three edges."""

        def not_three(d: Agent, f: Agent, g: Agent, h: Agent) -> Formula:
            edges = both(self.edge(d, f), self.edge(d, g), self.edge(d, h))
            return either(f == g, g == h, f == h, no(edges))

        return every(self.D, self.H, self.H, self.H, not_three)

    def has_stable_matching(self) -> Formula:
        """Some matching is stable. Only a bounded world can list them."""
        ds, hs = self.names()
        complete = Instance.from_ranks(
            {d: dict.fromkeys(hs, 0) for d in ds}, {h: dict.fromkeys(ds, 0) for h in hs}
        )
        known = map(self.constant, matchings(complete))
        return either(*(both(self.within(m, self.edge), self.is_stable(m)) for m in known))

    def names(self) -> tuple[list[str], list[str]]:
        """The names of a bounded world's doctors and hospitals."""
        return small_instances.names(*self.size or (0, 0))

    def constant(self, edges: frozenset[Edge]) -> Relation:
        """A known set of edges in a bounded world."""
        ds, hs = self.names()
        return lambda d, h: (ds[d], hs[h]) in edges

    def edges_in(self, model: z3.ModelRef, relation: Relation) -> frozenset[Edge]:
        """The value of a relation in a model of a bounded world."""
        pairs = product(*map(enumerate, self.names()))
        return frozenset((d, h) for (i, d), (j, h) in pairs if _true(model, relation(i, j)))

    def instance_in(self, model: z3.ModelRef) -> Instance:
        """The instance that a model of a bounded world stands for."""
        (ds, hs), edges = self.names(), self.edges_in(model, self.edge)

        def beaten_by(likes: Relation, agent: int, partner: int, count: int) -> int:
            return sum(not _true(model, likes(agent, partner, other)) for other in range(count))

        doctors: dict[str, dict[str, int]] = {d: {} for d in ds}
        hospitals: dict[str, dict[str, int]] = {h: {} for h in hs}
        for d, h in sorted(edges):
            i, j = ds.index(d), hs.index(h)
            doctors[d][h] = beaten_by(self.doctor_likes, i, j, len(hs))
            hospitals[h][d] = beaten_by(self.hospital_likes, j, i, len(ds))
        closable = [h for j, h in enumerate(hs) if _true(model, self.closable(j))]
        return Instance.from_ranks(doctors, hospitals, closable)


def _true(model: z3.ModelRef, formula: Formula) -> bool:
    return formula if isinstance(formula, bool) else z3.is_true(model.eval(formula, True))
