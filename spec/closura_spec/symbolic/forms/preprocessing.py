"""Sections 4 and 5: what (R1)-(R5) give, also for separated preferences and for houses."""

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
from closura_spec.symbolic.envy import Houses
from closura_spec.symbolic.forms.form import Form, if_sigma_is_stable
from closura_spec.symbolic.paper import Paper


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

    return s.within(s.sigma, lambda d, h: either(s.closable(h), in_d_plus(d)))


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


FORMS = {
    "choice-is-flat": Form(is_flat),
    "lemma-4": Form(
        lambda s: some(s.edge_sets, lambda r: both(s.is_safe(r), s.is_settled(r))),
        one_turn=_can_go_on,
    ),
    "lemma-5": Form(_lemma_five),
    "lemma-6": Form(lambda s: both(s.is_stable(s.mu), mu_is_best(s))),
    "claim-1": Form(mu_is_best, lambda s: s.sigma_is_stable),
    "lemma-7": Form(lambda s: no(s.sigma_is_stable)),
    "claim-2": if_sigma_is_stable(
        _claim_two, lambda s: no(s.within(s.sigma, lambda _, h: s.closable(h)))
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
}
