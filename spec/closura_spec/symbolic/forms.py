"""The conclusions of the statements as Z3 constraints, under the same names.

Each is written once. The bounded method expands it, and the proofs for every size conclude it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, get_args

from closura_spec.extension.notions import Notion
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
from closura_spec.symbolic.digraph import Components
from closura_spec.symbolic.envy import Houses
from closura_spec.symbolic.groups import Grouped
from closura_spec.symbolic.hardness import PLACES, Construction
from closura_spec.symbolic.notions import Strictness
from closura_spec.symbolic.paper import HYPOTHESES, Paper
from closura_spec.symbolic.runs import Algorithm
from closura_spec.symbolic.vacancies import Building

__all__ = ["FORMS", "HYPOTHESES", "Form", "Paper"]

Constraint = Callable[[Any], Formula]


@dataclass(frozen=True)
class Form:
    """A statement's conclusion, about the unknowns of a `world`."""

    conclusion: Constraint
    subject: Constraint = lambda _: True
    """There is something for the conclusion to speak of."""
    printed: "Form | None" = None
    one_turn: Constraint | None = None
    """What gives the conclusion by induction over Algorithm 2, and speaks of one turn only.

    If it holds in a bounded world, the conclusion need not be unrolled.
    """
    world: Callable[[Any], Any] = Paper
    given: tuple[str, ...] = ()
    """Hypotheses on R and μ, where the plain statement ranges over those by itself."""
    says_more: bool = False
    """It speaks of every matching like the paper's σ, so it may fail where the statement holds."""


# Section 3


def _of_stable(claim: Constraint) -> Form:
    return Form(
        lambda g: implies(g.is_stable(g.mu), claim(g)),
        lambda g: g.is_stable(g.mu),
        world=Construction,
    )


def one_value(g: Construction) -> Formula:
    return every(g.variables, lambda i: iff(g.holds(i, "t"), no(g.holds(i, "f"))))


def is_true_if_selected(g: Construction, t: Agent, j: str, i: Agent) -> Formula:
    positive = g.is_positive[j](t)
    held = both(implies(positive, g.holds(i, "f")), either(positive, g.holds(i, "t")))
    return implies(both(g.selects(t, j), g.mentions[j](t, i)), held)


def selected_are_true(g: Construction) -> Formula:
    return every(
        g.clauses,
        g.variables,
        lambda t, i: both(*(is_true_if_selected(g, t, j, i) for j in PLACES)),
    )


def one_selected(g: Construction) -> Formula:
    def one(a: Formula, b: Formula, c: Formula) -> Formula:
        return both(either(a, b, c), no(either(both(a, b), both(a, c), both(b, c))))

    return every(g.clauses, lambda t: one(*(g.selects(t, j) for j in PLACES)))


def _theorem_one(g: Construction) -> Formula:
    return both(
        implies(g.is_stable(g.mu), g.satisfies(lambda i: g.holds(i, "f"))),
        implies(g.satisfies(g.phi), both(g.is_matching(g.built), g.is_stable(g.built))),
        g.ranks_closable_first(),
        g.has_degree_three(),
    )


# Sections 4 and 5


def is_flat(s: Paper) -> Formula:
    L = s.chosen
    return s.within(
        L, lambda d, h: both(s.as_good_for_doctor(L, d, h), s.as_good_for_hospital(L, d, h))
    )


def _can_go_on(s: Paper) -> Formula:
    """∅ is safe, and a safe R that is not settled is part of a larger safe one."""
    R = s.removed

    def stays_safe(more: Relation) -> Formula:
        larger = s.u.set(s.D, s.H, lambda d, h: either(R(d, h), more(d, h)))
        return both(no(s.within(larger, R)), s.is_safe(larger))

    pruned = some(s.doctor_sets, lambda n: stays_safe(s.algorithm.pruned(R, n)))
    emptied = some(s.H, lambda g: stays_safe(lambda d, h: both(s.chosen(d, h), h == g)))
    start = s.is_safe(s.u.set(s.D, s.H, lambda *_: False))
    return both(start, implies(s.is_safe(R), either(s.is_settled(R), pruned, emptied)))


def _lemma_five(s: Paper) -> Formula:
    return both(s.covers(s.mu, s.chosen), s.covers(s.chosen, s.left), s.covers(s.mu, s.left))


def mu_is_best(s: Paper) -> Formula:
    no_gain = s.within(s.sigma, lambda d, h: no(s.better_for_doctor(s.mu, d, h)))
    return implies(s.sigma_is_stable, no_gain)


def _claim_two(s: Paper) -> Formula:
    def in_d_plus(d: Agent) -> Formula:
        closable = some(s.H, lambda g: both(s.top(d, g), s.closable(g)))
        return both(s.has_doctor(s.top, d), no(closable))

    placed = s.within(s.sigma, lambda d, h: either(s.closable(h), in_d_plus(d)))
    return implies(s.sigma_is_stable, placed)


def _theorem_two(s: Paper) -> Formula:
    critical = s.has_critical()
    return both(implies(critical, no(s.sigma_is_stable)), either(critical, s.is_stable(s.mu)))


def envy_is_blocking(s: Houses, m: Relation) -> Formula:
    same = every(s.D, s.H, lambda d, h: iff(s.envies(m, d, h), s.blocks(m, d, h)))
    return implies(s.houses_all(m), same)


def _envy_free_equivalence(s: Houses) -> Formula:
    return both(
        no(s.has_critical()),
        implies(s.is_envy_free(s.sigma), s.houses_all(s.mu)),
        implies(s.houses_all(s.mu), s.is_envy_free(s.mu)),
    )


# Section 6

Clause = Callable[[Components, Agent], Formula]


def _each_component(kind: Clause, claim: Clause) -> Form:
    return Form(
        lambda s: every(s.H, lambda r: implies(kind(s.x, r), claim(s.x, r))),
        lambda s: some(s.H, lambda r: kind(s.x, r)),
    )


def spans(x: Components, r: Agent) -> Formula:
    return x.hospitals(r).size + x.leaves(r).size <= x.doctors(r).size + 1


def is_tree(x: Components, r: Agent) -> Formula:
    s = x.s

    def has_two(d: Agent) -> Formula:
        def only(h: Agent, g: Agent) -> Formula:
            return every(s.H, lambda f: iff(s.chosen(d, f), either(f == h, f == g)))

        return some(s.H, s.H, lambda h, g: both(h != g, only(h, g)))

    two = every(s.D, lambda d: implies(x.doctors(r)(d), has_two(d)))
    return both(two, x.hospitals(r).size == x.doctors(r).size + 1)


def spares(x: Components, r: Agent, xi: Relation) -> Formula:
    """ξ lies in L(D_X), leaves the hospital r empty, and places all of D_X."""
    s, inside = x.s, x.doctors(r)
    return both(
        s.within(xi, lambda d, h: both(s.chosen(d, h), inside(d))),
        no(s.has_hospital(xi, r)),
        every(s.D, lambda d: implies(inside(d), s.has_doctor(xi, d))),
    )


def _one_arc_enters(s: Paper) -> Formula:
    x = s.x

    def enters(g: Agent, h: Agent) -> Formula:
        return some(s.D, lambda d: x.arc(d, g, h))

    def is_only(g: Agent, h: Agent, f: Agent, e: Agent) -> Formula:
        return implies(both(enters(g, h), enters(f, e), x.joined(h, e)), x.joined(g, f))

    no_source = every(s.H, s.H, lambda g, h: implies(enters(g, h), no(x.is_source(h))))
    return both(every(s.H, s.H, s.H, s.H, is_only), no_source)


def _for_a_source(claim: Callable[[Paper, Agent], Formula]) -> Form:
    """A claim inside the proof of Lemma 13, where σ is stable and r is in V⁺."""
    return Form(
        lambda s: implies(
            s.sigma_is_stable, every(s.H, lambda r: implies(s.x.is_source(r), claim(s, r)))
        ),
        lambda s: both(s.sigma_is_stable, some(s.H, s.x.is_source)),
    )


def _is_acyclic(s: Paper, among: Relation) -> Formula:
    """No arc that σ takes from these hospitals is on a cycle of such arcs."""
    x = s.x
    return no(some(s.H, s.H, lambda g, h: both(among(g), x.is_taken(g, h), x.taken_path(h, g))))


def _construction_is_moved(s: Building) -> Formula:
    built = s.choices.sigma
    return implies(s.choices.are_made(), both(s.is_matching(built), s.x.is_moved(built)))


def _lemma_thirteen(s: Paper) -> Formula:
    return implies(s.sigma_is_stable, s.x.has_paths)


def _case_three(
    case: Callable[[Paper, Agent, Agent], Formula], claim: Callable[[Paper, Agent, Agent], Formula]
) -> Form:
    def crossing(s: Paper, d: Agent, h: Agent) -> Formula:
        return both(s.x.crosses(s.sigma, d, h), case(s, d, h))

    return Form(
        lambda s: implies(
            s.x.is_moved(s.sigma),
            every(s.D, s.H, lambda d, h: implies(crossing(s, d, h), claim(s, d, h))),
        ),
        lambda s: both(s.x.is_moved(s.sigma), some(s.D, s.H, lambda d, h: crossing(s, d, h))),
        says_more=True,
    )


def _in_3a_or_3b(s: Paper, d: Agent, h: Agent) -> Formula:
    inside = both(s.has_hospital(s.chosen, h), s.has_hospital(s.sigma, h))
    return both(inside, s.as_good_for_doctor(s.mu, d, h), no(s.removed(d, h)))


def _in_3c_or_3d(s: Paper, d: Agent, h: Agent) -> Formula:
    return both(no(s.has_hospital(s.chosen, h)), s.as_good_for_doctor(s.mu, d, h))


# Section 7


AtTurn = Callable[[Any, Any], Formula]


def _every_run(
    claim: AtTurn, invariant: AtTurn, subject: Constraint = lambda _: True, counted: bool = False
) -> Form:
    def one_turn(s: Paper) -> Formula:
        a = s.algorithm
        kept = implies(a.takes_turn(0, counted), both(claim(a, 0), invariant(a, 1)))
        return both(implies(a.starts(counted), invariant(a, 0)), implies(invariant(a, 0), kept))

    return Form(
        lambda s: implies(
            s.algorithm.runs(counted), s.u.every_turn(lambda t: claim(s.algorithm, t))
        ),
        lambda s: both(s.algorithm.runs(counted), subject(s)),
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
    return Form(
        lambda s: implies(s.sigma_is_stable, avoided(s, s.sigma)),
        lambda s: both(s.sigma_is_stable, no(avoided(s, s.edge))),
    )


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


# Beyond the paper


def is_classic(s: Grouped, notion: Notion, m: Set, closed: Relation) -> Formula:
    """C ⊆ S, and the matching is stable in the market less C, where no hospital can close."""

    def is_harmless(d: Agent, h: Agent) -> Formula:
        return either(closed(h), no(s.tempts(Strictness.of(notion), m, d, h)))

    are_gone = every(
        s.H, lambda h: implies(closed(h), both(s.closable(h), no(s.has_hospital(m, h))))
    )
    return both(are_gone, every(s.D, s.H, is_harmless))


def is_a_case(s: Grouped, notion: Notion, m: Set) -> Formula:
    is_stable = s.is_stable_with(Strictness.of(notion), m, s.closable)
    return iff(is_stable, some(s.u.sets(s.H), lambda closed: is_classic(s, notion, m, closed)))


def _closures_are_cases(s: Grouped) -> Formula:
    sigma = s.u.unknown("sigma", s.D, s.H)
    return both(*(is_a_case(s, notion, sigma) for notion in get_args(Notion)))


FORMS = {
    "lemma-1": _of_stable(one_value),
    "lemma-2": _of_stable(selected_are_true),
    "lemma-3": _of_stable(one_selected),
    "theorem-1": Form(_theorem_one, lambda g: g.satisfies(g.phi), world=Construction),
    "choice-is-flat": Form(is_flat),
    "lemma-4": Form(
        lambda s: some(s.edge_sets, lambda r: both(s.is_safe(r), s.is_settled(r))),
        one_turn=_can_go_on,
    ),
    "lemma-5": Form(_lemma_five),
    "lemma-6": Form(lambda s: both(s.is_stable(s.mu), mu_is_best(s))),
    "claim-1": Form(mu_is_best, lambda s: s.sigma_is_stable),
    "lemma-7": Form(lambda s: no(s.sigma_is_stable)),
    "claim-2": Form(
        _claim_two,
        lambda s: both(s.sigma_is_stable, no(s.within(s.sigma, lambda _, h: s.closable(h)))),
    ),
    "theorem-2": Form(_theorem_two),
    "envy-is-blocking": Form(
        lambda s: envy_is_blocking(s, s.sigma),
        lambda s: every(s.D, lambda d: s.has_doctor(s.sigma, d)),
        world=Houses,
    ),
    "envy-free-equivalence": Form(
        _envy_free_equivalence, world=Houses, given=("R1", "R2", "R3", "R4", "R5")
    ),
    "lemma-8": _each_component(
        lambda x, r: x.s.has_hospital(x.s.chosen, r),
        lambda x, r: x.doctors(r).size <= x.hospitals(r).size,
    ),
    "inequality-1": _each_component(lambda x, r: either(x.in_p(r), x.in_q(r)), spans),
    "lemma-9": _each_component(lambda x, r: x.in_p(r), lambda x, r: x.leaves(r).size <= 1),
    "lemma-10": _each_component(lambda x, r: x.in_q(r), is_tree),
    "lemma-11": _each_component(
        lambda x, r: x.in_q(r), lambda x, r: x.s.some_matching(lambda xi: spares(x, r, xi))
    ),
    "one-arc-enters": Form(_one_arc_enters, lambda s: some(s.D, s.H, s.H, s.x.arc)),
    "lemma-12": Form(
        lambda s: implies(s.has_critical(), s.has_stable_matching()), lambda s: s.has_critical()
    ),
    "lemma-13": Form(_lemma_thirteen, lambda s: both(s.sigma_is_stable, some(s.H, s.x.is_source))),
    "theorem-3": Form(
        lambda s: both(_lemma_thirteen(s), implies(s.x.has_paths, s.has_stable_matching()))
    ),
    "construction-has-properties": Form(
        _construction_is_moved,
        lambda s: both(s.choices.are_made(), some(s.H, s.x.is_source)),
        world=Building,
        says_more=True,
    ),
    "construction-is-stable": Form(
        lambda s: implies(s.x.is_moved(s.sigma), s.sigma_is_stable),
        lambda s: s.x.is_moved(s.sigma),
        says_more=True,
    ),
    "claim-3": _case_three(
        lambda *_: True, lambda s, d, _: every(s.H, lambda g: iff(s.sigma(d, g), s.mu(d, g)))
    ),
    "claim-4": _case_three(_in_3a_or_3b, lambda s, d, h: no(s.blocks(s.sigma, d, h))),
    "claim-5": _case_three(_in_3c_or_3d, lambda s, d, h: s.removed(d, h)),
    "reachable-is-acyclic": replace(
        _for_a_source(lambda s, r: _is_acyclic(s, lambda g: s.x.path(r, g))),
        printed=_for_a_source(lambda s, _: _is_acyclic(s, lambda _: True)),
    ),
    "stable-avoids-removed": replace(
        _for_a_source(lambda s, _: s.within(s.sigma, s.left)),
        printed=_for_a_source(lambda s, _: s.disjoint(s.sigma, s.sigma)),
    ),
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
    "closures-are-cases": Form(_closures_are_cases, world=Grouped),
}
