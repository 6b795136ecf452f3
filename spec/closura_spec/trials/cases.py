"""Trials of the nodes of a tree, of a side's optimum, and of the clauses."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import product

from closura_spec.brute_force import matchings, subsets
from closura_spec.cases import Case, Choice, Demanded, Exhausted, Removals
from closura_spec.certificates import Split, cases_below, is_solution
from closura_spec.clauses import encode
from closura_spec.demands import NO_DEMANDS, Demands, Side
from closura_spec.drat import check_refutation
from closura_spec.model import Edge
from closura_spec.objectives import REGRET
from closura_spec.optimality import leaves_nothing_better
from closura_spec.removals import Step
from closura_spec.symbolic.notions import Values
from closura_spec.trials.trial import Situation, Trial, accepted, pairs_left, passes, sequences


def _below(at: Situation, case: Case) -> Values:
    return {
        "gone": at.of_pairs(at.left - pairs_left(case.reduction)),
        "seated": at.of_doctors(case.placed - at.case.placed),
        "opened": at.of_hospitals(at.instance.closable - case.instance.closable),
    }


def _division(at: Situation, node: object, pairs: set[Edge], some: Case, none: Case) -> Trial:
    """The case with `none` of the pairs must differ from this one only by its pairs."""
    is_plain = none.placed == at.case.placed and none.instance == at.instance
    avoided = at.of_pairs(at.left - pairs_left(none.reduction)) if is_plain else lambda *_: True
    values = _below(at, some) | {"pairs": at.of_pairs(pairs), "avoided": avoided}
    return Trial(at, node, values, [some, none])


def _logs_of_one_cut(at: Situation) -> list[list[Step]]:
    """The first that removes something, if any does."""
    for doctor, hospital in sorted(at.case.reduction.top):
        log: list[Step] = [("cut", hospital, at.instance.hospitals[hospital][doctor] + 1, [doctor])]
        after = accepted(Removals(log).narrow, at.case, at.notion)
        if after and pairs_left(after.reduction) != at.left:
            return [log]
    return []


def _cases(at: Situation) -> Iterator[Trial]:
    for hospital in at.hospitals:
        if below := accepted(cases_below, at.case, at.notion, Split(hospital, ()), NO_DEMANDS):
            pairs = {edge for edge in at.left if edge[1] == hospital}
            closed, opened = below
            yield _division(at, Split(hospital, ()), pairs, opened, closed)
            for log in _logs_of_one_cut(replace(at, case=closed)):  # `rule-cut` has the closed case
                opened = cases_below(at.case, at.notion, Split(hospital, log), NO_DEMANDS)[1]
                yield _division(at, Split(hospital, log), pairs, opened, closed)
    for doctor, hospitals in at.candidates(at.doctors, list(subsets(at.hospitals)), share=0.1):
        node, pairs = Choice(doctor, hospitals), set(product([doctor], hospitals))
        yield _division(at, node, pairs, *cases_below(at.case, at.notion, node, NO_DEMANDS))


def _demanded(at: Situation) -> Iterator[Trial]:
    few = list(map(frozenset, sequences(at.edges, 1)))
    for forced, forbidden, worst in at.candidates(few, few, [None, 1], share=0.1):
        demands = Demands(forced, forbidden, worst_rank=worst)
        [case] = cases_below(at.case, at.notion, Demanded(), demands)
        allowed = set(at.edges) - forbidden
        allowed -= {
            e for e in allowed if worst and REGRET.score(at.instance, frozenset([e])) < -worst
        }
        values = {"forced": at.of_pairs(forced), "allowed": at.of_pairs(allowed)}
        yield Trial(at, demands, _below(at, case) | values, [case])


def _stuck(at: Situation) -> Iterator[Trial]:
    """Unless somebody is to do better, nothing else can end a case but a candidate that fails."""
    candidate = at.case.only_candidate()
    for demands in NO_DEMANDS, Demands(size=1), Demands(other_than=(frozenset(),)):
        has_failed = candidate is not None and not is_solution(
            at.instance, at.notion, candidate, demands
        )
        if not has_failed and passes(cases_below, at.case, at.notion, Exhausted(), demands):
            yield Trial(at, (Exhausted(), demands), {})


def _exhausted(at: Situation) -> Iterator[Trial]:
    if (candidate := at.case.only_candidate()) is not None:
        yield Trial(at, Exhausted(), {"candidate": at.of_pairs(candidate)})


def _optimal(at: Situation, side: Side) -> Iterator[Trial]:
    for (mu,) in at.candidates(matchings(at.instance), share=0.5):
        if leaves_nothing_better(at.case.reduction, NO_DEMANDS.better_for_one(side, mu)):
            yield Trial(at, sorted(mu), {"mu": at.of_pairs(mu)})


def _clauses(at: Situation) -> Iterator[Trial]:
    """The matchings that the clauses exclude. Every gate follows from the pairs by propagation."""
    every = matchings(at.instance, within=at.left)
    encoded = cache(
        lambda edge, widest: encode(at.case.reduction, at.notion, [edge], widest=widest)
    )
    for edge, widest, mu in at.candidates(at.edges, [None, 0], every, share=0.3):
        encoding = encoded(edge, widest)
        units = [[x if pair in mu else -x] for pair, x in encoding.edge_variables.items()]
        if passes(check_refutation, encoding.variables, encoding.clauses + units, ["0"]):
            values = {"guarded": at.of_pairs([edge]), "mu": at.of_pairs(mu)}
            yield Trial(at, {"guarded": edge, "excluded": sorted(mu)}, values)


CASE_TRIALS = {
    "rule-doctor-optimal": lambda at: _optimal(at, "doctor"),
    "rule-hospital-optimal": lambda at: _optimal(at, "hospital"),
    "rule-cases": _cases,
    "rule-demanded": _demanded,
    "rule-stuck": _stuck,
    "rule-exhausted": _exhausted,
    "rule-clauses": _clauses,
}
