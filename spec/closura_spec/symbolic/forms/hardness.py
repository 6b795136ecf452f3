"""Section 3: the problem is NP-complete."""

from closura_spec.prover.logic import Agent, Formula, both, either, every, iff, implies, no
from closura_spec.symbolic.forms.form import Constraint, Form, whenever
from closura_spec.symbolic.hardness import PLACES, Construction


def _of_stable(claim: Constraint) -> Form:
    return whenever(lambda g: g.is_stable(g.mu), claim, world=Construction)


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


FORMS = {
    "lemma-1": _of_stable(one_value),
    "lemma-2": _of_stable(selected_are_true),
    "lemma-3": _of_stable(one_selected),
    "theorem-1": Form(_theorem_one, lambda g: g.satisfies(g.phi), world=Construction),
}
