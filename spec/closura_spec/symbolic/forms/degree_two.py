"""Section 6: doctors with at most two edges."""

from collections.abc import Callable
from dataclasses import replace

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
from closura_spec.symbolic.digraph import Components
from closura_spec.symbolic.forms.form import Form, if_sigma_is_stable, whenever
from closura_spec.symbolic.paper import Paper
from closura_spec.symbolic.vacancies import Building

OfComponent = Callable[[Components, Agent], Formula]
OfEdge = Callable[[Paper, Agent, Agent], Formula]


def _each_component(kind: OfComponent, claim: OfComponent) -> Form:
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


def _has_source(s: Paper) -> Formula:
    return some(s.H, s.x.is_source)


def _for_a_source(claim: Callable[[Paper, Agent], Formula]) -> Form:
    """A claim inside the proof of Lemma 13, where σ is stable and r is in V⁺."""
    return if_sigma_is_stable(
        lambda s: every(s.H, lambda r: implies(s.x.is_source(r), claim(s, r))), _has_source
    )


def _is_acyclic(s: Paper, among: Relation) -> Formula:
    """No arc that σ takes from these hospitals is on a cycle of such arcs."""
    x = s.x
    return no(some(s.H, s.H, lambda g, h: both(among(g), x.is_taken(g, h), x.taken_path(h, g))))


def _construction_is_moved(s: Building) -> Formula:
    return both(s.is_matching(s.choices.sigma), s.x.is_moved(s.choices.sigma))


def _theorem_three(s: Paper) -> Formula:
    has_paths = s.x.has_paths
    return both(implies(s.sigma_is_stable, has_paths), implies(has_paths, s.has_stable_matching()))


def _case_three(case: OfEdge, claim: OfEdge) -> Form:
    def crossing(s: Paper, d: Agent, h: Agent) -> Formula:
        return both(s.x.crosses(s.sigma, d, h), case(s, d, h))

    return whenever(
        lambda s: s.x.is_moved(s.sigma),
        lambda s: every(s.D, s.H, lambda d, h: implies(crossing(s, d, h), claim(s, d, h))),
        lambda s: some(s.D, s.H, lambda d, h: crossing(s, d, h)),
        says_more=True,
    )


def _in_3a_or_3b(s: Paper, d: Agent, h: Agent) -> Formula:
    inside = both(s.has_hospital(s.chosen, h), s.has_hospital(s.sigma, h))
    return both(inside, s.as_good_for_doctor(s.mu, d, h), no(s.removed(d, h)))


def _in_3c_or_3d(s: Paper, d: Agent, h: Agent) -> Formula:
    return both(no(s.has_hospital(s.chosen, h)), s.as_good_for_doctor(s.mu, d, h))


FORMS = {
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
    "lemma-12": whenever(lambda s: s.has_critical(), lambda s: s.has_stable_matching()),
    "lemma-13": if_sigma_is_stable(lambda s: s.x.has_paths, _has_source),
    "theorem-3": Form(_theorem_three),
    "construction-has-properties": whenever(
        lambda s: s.choices.are_made(),
        _construction_is_moved,
        _has_source,
        world=Building,
        says_more=True,
    ),
    "construction-is-stable": whenever(
        lambda s: s.x.is_moved(s.sigma), lambda s: s.sigma_is_stable, says_more=True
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
}
