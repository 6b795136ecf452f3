"""The market of Theorem 1, for an unknown formula (section 3)."""

from functools import partial
from itertools import combinations, combinations_with_replacement
from typing import Any

import z3

from closura_spec.paper.hardness import Formula as Clauses
from closura_spec.prover.kernel import Kernel
from closura_spec.prover.logic import (
    Agent,
    Formula,
    Kind,
    Kinds,
    Relation,
    both,
    either,
    every,
    iff,
    implies,
    no,
    some,
)
from closura_spec.prover.universes import Bounded, Unbounded
from closura_spec.symbolic.world import World, is_true

PLACES = "123"

_LISTS = {
    "d1": {"h1": 0},
    "d2": {"t": 0, "f": 0, "h1": 1},
    "p1": {"s1": 0, "t": 1, "f": 1, "q1": 2},
    "p2": {"s2": 0, "t": 1, "f": 1, "q2": 2},
    "p3": {"s3": 0, "t": 1, "f": 1, "q2": 2},
    "p4": {"q1": 0, "q2": 0},
    "p5": {"q1": 0, "q3": 0},
}
"""Each kind of doctor's ranks. Of t and f, p(t,j) lists only its literal's."""


class Construction(World):
    """Any clauses of three literals, their market, any matching μ of it, and any assignment ϕ."""

    def __init__(self, size: tuple[int, int] | Kernel) -> None:
        self.size = size if isinstance(size, tuple) else (0, 0)
        self.u: Any = Bounded(0) if isinstance(size, tuple) else Unbounded(size)
        self.variables, self.clauses = V, C = [self.u.sort(count) for count in self.size]
        self.D = Kinds(
            dict.fromkeys(["d1", "d2"], V) | dict.fromkeys([f"p{j}" for j in "12345"], C)
        )
        self.H = Kinds(
            dict.fromkeys(["h1", "t", "f"], V)
            | dict.fromkeys([x + j for x in "sq" for j in PLACES], C)
        )
        self.mentions = {j: self.u.relation(f"mentions{j}", C, V) for j in PLACES}
        """The j-th literal of the clause is the variable, or its negation."""
        self.is_positive = {j: self.u.relation(f"positive{j}", C) for j in PLACES}
        self.phi = self.u.relation("phi", V)
        self._mu = {
            (d, h): self.u.relation(f"mu {d} {h}", self.D[d], self.H[h])
            for d in _LISTS
            for h in _LISTS[d]
        }
        self.edge, self.closable = self._edge, lambda h: h.kind[0] in "tfs"
        self.doctor_likes = lambda d, h, g: (
            _LISTS[d.kind].get(h.kind, 3) <= _LISTS[d.kind].get(g.kind, 3)
        )
        self.hospital_likes = lambda h, d, c: h.kind not in "tf" or d.kind != "d2" or c.kind == "d2"

    def _edge(self, d: Agent, h: Agent) -> Formula:
        if h.kind not in _LISTS[d.kind]:
            return False
        if d.kind[0] == "p" and h.kind in "tf":
            positive = self.is_positive[d.kind[1]](d.of)
            return both(
                self.mentions[d.kind[1]](d.of, h.of), positive if h.kind == "t" else no(positive)
            )
        return d.of == h.of

    def mu(self, d: Agent, h: Agent) -> Formula:
        """Any set of edges."""
        return (edge := self.edge(d, h)) is not False and both(
            edge, self._mu[d.kind, h.kind](d.of, h.of)
        )

    def premises(self) -> dict[str, Formula]:
        """What makes the unknowns a formula and a matching."""
        V = self.variables

        def one(mentions: Relation, t: Agent) -> Formula:
            unique = every(V, V, lambda i, k: implies(both(mentions(t, i), mentions(t, k)), i == k))
            return both(some(V, lambda i: mentions(t, i)), unique)

        return {
            "a literal has one variable": every(
                self.clauses, lambda t: both(*(one(m, t) for m in self.mentions.values()))
            ),
            "μ is a matching": self.is_matching(self.mu),
        }

    def holds(self, i: Agent, kind: str) -> Formula:
        """μ gives dᵢ,₂ the hospital tᵢ, or fᵢ."""
        return self.mu(Kind("d2", i), Kind(kind, i))

    def selects(self, t: Agent, j: str) -> Formula:
        """μ has the edge from p(t,j) to q*(t,j)."""
        return self.mu(Kind(f"p{j}", t), Kind("q1" if j == "1" else "q2", t))

    def is_true(self, phi: Relation, t: Agent, j: str) -> Formula:
        """The j-th literal of the clause is true under an assignment."""
        positive = self.is_positive[j](t)
        return every(
            self.variables, lambda i: implies(self.mentions[j](t, i), iff(phi(i), positive))
        )

    def satisfies(self, phi: Relation) -> Formula:
        """Each clause has a true literal."""
        return every(self.clauses, lambda t: either(*(self.is_true(phi, t, j) for j in PLACES)))

    def built(self, d: Agent, h: Agent) -> Formula:
        """The matching for ϕ, which picks the first true literal of each clause."""
        if (edge := self.edge(d, h)) is False or d.kind[0] == "d":
            return edge is not False and both(
                edge, {"t": no(self.phi(d.of)), "f": self.phi(d.of)}.get(h.kind, d.kind == "d1")
            )
        first, second = (self.is_true(self.phi, d.of, j) for j in "12")
        picked = {"p1": first, "p2": both(no(first), second), "p3": both(no(first), no(second))}
        if d.kind in picked:
            return both(edge, {"q": picked[d.kind], "s": no(picked[d.kind])}.get(h.kind[0], False))
        return both(edge, {"p4q1": no(first), "p4q2": first}.get(d.kind + h.kind, h.kind == "q3"))

    def ranks_closable_first(self) -> Formula:
        """Every doctor prefers each closable hospital to each other one."""

        def in_order(d: Agent, h: Agent, g: Agent) -> Formula:
            mixed = both(self.edge(d, h), self.edge(d, g), self.closable(h), no(self.closable(g)))
            return implies(mixed, no(self.doctor_likes(d, g, h)))

        return every(self.D, self.H, self.H, in_order)

    def lists_three(self, v: Agent) -> Formula:
        """The vertex has at most three edges; tᵢ or fᵢ if its literal occurs at most twice."""
        if v.kind in self.D:
            return _at_most(3, self.H, lambda h: self.edge(v, h))
        twice = v.kind not in "tf" or _at_most(
            2, self.D, lambda d: d.kind[0] == "p" and self.edge(d, v)
        )
        return implies(twice, _at_most(3, self.D, lambda d: self.edge(d, v)))

    def has_degree_three(self) -> Formula:
        """Every vertex has."""
        return both(every(self.D, self.lists_three), every(self.H, self.lists_three))

    def formula_in(self, model: z3.ModelRef) -> Clauses:
        """The formula that a model of a bounded world stands for."""

        def literal(t: int, j: str) -> int:
            variable: int = 1 + next(
                i for i in self.variables if is_true(model, self.mentions[j](t, i))
            )
            return variable if is_true(model, self.is_positive[j](t)) else -variable

        return tuple((literal(t, "1"), literal(t, "2"), literal(t, "3")) for t in self.clauses)


def _at_most(count: int, sort: Kinds, member: Relation) -> Formula:
    """No more than so many of the sort are members."""
    kinds = [kind for kind, own in sort.items() if some(Kinds({kind: own}), member) is not False]

    def are_distinct_members(choice: tuple[str, ...], *values: Agent) -> Formula:
        chosen = list(map(Kind, choice, values))
        return both(*map(member, chosen), *(no(x == y) for x, y in combinations(chosen, 2)))

    return no(
        either(
            *(
                some(*map(sort.get, choice), partial(are_distinct_members, choice))
                for choice in combinations_with_replacement(kinds, count + 1)
            )
        )
    )
