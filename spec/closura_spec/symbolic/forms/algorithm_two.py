"""Section 7: Algorithm 2 ends, and its output meets (R1)-(R5)."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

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
from closura_spec.symbolic.forms.form import Constraint, Form, if_sigma_is_stable, whenever
from closura_spec.symbolic.paper import Paper
from closura_spec.symbolic.runs import Algorithm

AtTurn = Callable[[Any, Any], Formula]


def _every_run(
    claim: AtTurn, invariant: AtTurn, subject: Constraint = lambda _: True, counted: bool = False
) -> Form:
    def one_turn(s: Paper) -> Formula:
        a = s.algorithm
        kept = implies(a.takes_turn(0, counted), both(claim(a, 0), invariant(a, 1)))
        return both(implies(a.starts(counted), invariant(a, 0)), implies(invariant(a, 0), kept))

    return whenever(
        lambda s: s.algorithm.runs(counted),
        lambda s: s.u.every_turn(lambda t: claim(s.algorithm, t)),
        subject,
        one_turn=one_turn,
    )


def counts_are_within(a: Algorithm, t: Any, or_once: bool) -> Formula:
    counts = a.inner(t), a.outer(t)
    return both(*(either(n <= a.s.edges.size, both(or_once, n == 1)) for n in counts))


def _loops_within(or_once: bool) -> Form:
    return _every_run(lambda a, t: counts_are_within(a, t, or_once), counts_are_low, counted=True)


def counts_are_low(a: Algorithm, t: Any) -> Formula:
    """The invariant of Lemma 14."""
    r, i, k, edges = a.removed_at(t), a.inner(t), a.outer(t), a.s.edges.size
    bounded = either(i == 1, i <= edges), either(k == 1, both(k <= r.size, k <= edges))
    return both(a.s.within(r, a.s.edge), r.size >= 0, i <= r.size + 1, *bounded)


def _keeps_r1(a: Algorithm, t: Any) -> Formula:
    return a.s.avoids(a.s.sigma, a.removed_at(t))


def _lemma_fifteen(s: Paper) -> Formula:
    return implies(
        s.within(s.top, s.chosen), s.doctors_of(s.chosen).size == s.doctors_of(s.left).size
    )


def leaves_one_out(s: Paper, f: Relation, n: Set, m: Relation) -> Formula:
    """If the matching meets F(N), a doctor of N has no edge of F in it, and a neighbour has."""

    def in_both(d: Agent, h: Agent) -> Formula:
        return both(m(d, h), f(d, h))

    def left_out(d: Agent, h: Agent) -> Formula:
        return both(n(d), f(d, h), no(s.has_doctor(in_both, d)), s.has_hospital(in_both, h))

    return implies(some(s.D, s.H, lambda d, h: both(n(d), in_both(d, h))), some(s.D, s.H, left_out))


def _every_crowd(s: Paper, f: Set, claim: Callable[[Set], Formula]) -> Formula:
    return every(s.doctor_sets, lambda n: implies(s.algorithm.is_crowd(f, n), claim(n)))


def is_the_crowd(s: Paper, n: Set) -> Formula:
    """N is within every minimal minimiser, and is empty exactly if a matching covers D[E]."""
    is_least = _every_crowd(s, s.edges, lambda other: s.algorithm.subset(n, other))
    is_covered = s.some_matching(lambda m: s.covers(m, s.edges))
    return both(is_least, iff(no(some(s.D, n)), is_covered))


def _has_one_crowd(s: Paper) -> Formula:
    exists = some(s.doctor_sets, lambda n: s.algorithm.is_crowd(s.edges, n))
    return both(exists, _every_crowd(s, s.edges, lambda n: is_the_crowd(s, n)))


def _neighbour_suffices(pairs_of: Callable[[Paper], Relation]) -> Form:
    """For a doctor of N ∖ T who wants a hospital that T has in these pairs."""

    def is_neighbour(s: Paper, n: Set, d: Agent) -> Formula:
        def has_in_t(c: Agent, h: Agent) -> Formula:
            return both(n(c), s.has_doctor(s.sigma, c), pairs_of(s)(c, h), s.edge(d, h))

        return both(n(d), no(s.has_doctor(s.sigma, d)), some(s.D, s.H, has_in_t))

    def each(s: Paper, claim: Relation) -> Formula:
        return _every_crowd(
            s, s.edges, lambda n: every(s.D, lambda d: implies(is_neighbour(s, n, d), claim(d)))
        )

    def wants_a_taken_one(s: Paper, d: Agent) -> Formula:
        return some(s.H, lambda h: both(s.edge(d, h), s.has_hospital(s.sigma, h)))

    return Form(
        lambda s: each(s, lambda d: wants_a_taken_one(s, d)), lambda s: no(each(s, lambda _: False))
    )


def _step(avoided: Callable[[Paper, Relation], Formula]) -> Form:
    """No stable matching meets the edges that a step removes."""
    return if_sigma_is_stable(lambda s: avoided(s, s.sigma), lambda s: no(avoided(s, s.edge)))


def _avoids_crowd(s: Paper, m: Relation) -> Formula:
    return _every_crowd(
        s, s.chosen, lambda n: s.disjoint(m, lambda d, h: both(s.chosen(d, h), n(d)))
    )


def _avoids_blocked(s: Paper, m: Relation) -> Formula:
    return s.disjoint(m, lambda d, h: both(s.chosen(d, h), s.has_hospital(s.blocking, h)))


def _r5_preserved(s: Paper) -> Formula:
    more = s.u.relation("X", s.D, s.H)
    after = s.in_order(lambda d, h: either(s.removed(d, h), more(d, h)))
    return implies(s.within(more, s.top), after)


FORMS = {
    "rho-is-submodular": Form(
        lambda s: every(
            s.doctor_sets, s.doctor_sets, lambda x, y: s.algorithm.is_submodular_at(s.edges, x, y)
        ),
        lambda s: some(s.D, s.H, s.edge),
    ),
    "one-minimal-minimiser": Form(_has_one_crowd),
    "lemma-14": replace(_loops_within(or_once=True), printed=_loops_within(or_once=False)),
    "lemma-15": Form(_lemma_fifteen),
    "undominated-doctors-choose": Form(
        lambda s: both(s.covers(s.chosen, s.left), s.covers(s.left, s.chosen))
    ),
    "lemma-16": _every_run(
        _keeps_r1,
        _keeps_r1,
        lambda s: both(s.sigma_is_stable, some(s.D, s.H, s.algorithm.removed_at(1))),
    ),
    "dominated-step": _step(lambda s, m: s.disjoint(m, s.algorithm.dominated(s.removed))),
    "crowded-step": _step(_avoids_crowd),
    "blocked-step": _step(_avoids_blocked),
    "claim-6": Form(
        lambda s: _every_crowd(s, s.edges, lambda n: leaves_one_out(s, s.edges, n, s.sigma)),
        lambda s: no(_every_crowd(s, s.edges, lambda n: s.within(s.sigma, lambda d, _: no(n(d))))),
    ),
    "claim-6-reduction": replace(
        _neighbour_suffices(lambda s: s.sigma), printed=_neighbour_suffices(lambda s: s.edge)
    ),
    "lemma-17": _every_run(
        lambda a, t: a.s.ends_well(a.removed_at(t), a.crowd_at(t)),
        lambda a, t: a.s.in_order(a.removed_at(t)),
    ),
    "r5-preserved": Form(_r5_preserved),
    "full-size-covers": Form(lambda s: s.covers(s.mu, s.left)),
}
