"""Each assertion as the claims that it stands for. A function raises if one of them is wrong."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from typing import assert_never

from closura.answers.advocacy.plea import Plea
from closura_spec.checker import Refused, paced, require
from closura_spec.checker.steps.trees import DratProof, Tree
from closura_spec.extension.changes import restricted
from closura_spec.extension.demands import Side, unmet
from closura_spec.extension.objectives import SIZE, Objective
from closura_spec.paper.model import Instance, Matching
from closura_spec.rewriting import assertions
from closura_spec.rewriting.assertions import Assertion, Figure
from closura_spec.rewriting.certificates import Refutation
from closura_spec.rewriting.rulings import Counterexample, Objected, Score


def shows(plea: Plea, assertion: Assertion) -> bool:
    """Whether the judge establishes all the claims that an assertion stands for."""
    match assertion:
        case assertions.Stable(pairs, avoided):
            if clash := avoided & plea.solution(pairs):
                raise Refused("The answer both uses and removes {}–{}.".format(*min(clash)))
            return True
        case assertions.Unsolvable():
            return plea.proves(("unsolvable",), plea.certificate.refutation)
        case assertions.Listing(matchings, is_complete):
            return _is_listing(plea, matchings, is_complete)
        case assertions.Scores():
            return _has_scores(plea, assertion)
        case assertions.Optimal(matching, share):
            return _is_optimal(plea, plea.solution(matching), plea.question.objectives, share)
        case assertions.Costs():
            return _has_cost(plea, assertion)
        case assertions.Largest(matching):
            return _is_optimal(plea, plea.solution(matching), [SIZE], Fraction(1))
        case assertions.SideOptimal(side, matching):
            claim = "side_optimal", side, plea.solution(matching)
            return plea.proves(claim, plea.support(f"{side}-optimal").refutation)
        case assertions.NoSideOptimum(side):
            return _has_no_optimum(plea, side)
        case assertions.EnvyFree(matching):
            return plea.proves(("envy_free", plea.solution(matching)))
        case assertions.NoEnvyFree():
            return plea.proves(("no_envy_free",))
        case assertions.Removed(pairs):
            plea.grounds()
            are_all = pairs == set(plea.replayed.reduction.removed)
            require(are_all, "The pairs under 'removed' are not those that the log removes.")
            return plea.proves(("removed", pairs, plea.replayed.number))
        case assertions.Core(part):
            return _is_core(plea, part)
    assert_never(assertion)


def _is_listing(plea: Plea, matchings: Sequence[Matching], is_complete: bool) -> bool:
    listed = [plea.solution(matching) for matching in paced(matchings, plea.tick)]
    require(len(set(listed)) == len(listed), "A matching is listed twice.")
    if is_complete:
        refutation = plea.support("complete").refutation
        plea.has_all_solutions = plea.proves(("complete", listed), refutation)
    return plea.has_all_solutions or not is_complete


def _is_bound(
    plea: Plea,
    matching: Matching,
    objectives: Sequence[Objective],
    bound: int,
    refutation: Refutation | None = None,
) -> bool:
    """No solution scores more by the last objective, and as well as this one by the others."""
    plea.grounds()
    *earlier, last = objectives
    return plea.proves(("bound", matching, earlier, last, last.value(bound)), refutation, last)


def _is_optimal(
    plea: Plea, matching: Matching, objectives: Sequence[Objective], share: Fraction
) -> bool:
    shown = []
    for count, objective in enumerate(objectives, start=1):
        bound = floor(objective.score(plea.instance, matching) / share)
        shown.append(_is_bound(plea, matching, objectives[:count], bound))
    return all(shown)


def _has_scores(plea: Plea, claimed: assertions.Scores) -> bool:
    matching, objectives, scores = plea.solution(claimed.matching), plea.question.objectives, []
    refutations = dict(enumerate(plea.certificate.bounds.refutations))
    entries = zip(objectives, claimed.values, claimed.bounds, strict=True)
    for index, (objective, value, bound) in enumerate(entries):
        score = objective.score(plea.instance, matching)
        name, true = objective.name, objective.value(score)
        if score not in _scores_within(objective, value):
            raise Refused(f"The matching's {name} is {true}, and not what is claimed.")
        if claimed.is_optimal and score not in _scores_within(objective, bound):
            raise Refused("The status is stable, but a value has not met its bound.")
        plea.hearing.rule(("value", matching, objective, true))
        within = _scores_within(objective, Figure(true, true) if claimed.is_optimal else bound)
        so_far, refutation = objectives[: index + 1], refutations.get(index)
        if (shown := _bound_within(plea, matching, so_far, within, refutation)) is None:
            return False
        scores.append(Score(objective, score, shown))
    plea.scores = tuple(scores)
    return True


def _bound_within(
    plea: Plea,
    matching: Matching,
    objectives: Sequence[Objective],
    within: range,
    refutation: Refutation | None,
) -> int | None:
    """One of the scores that a rounded figure stands for, once it is shown to be a bound."""
    loosest = within.stop - 1
    # A DRAT proof fits one bound only, and a rounded figure does not say which.
    if isinstance(refutation, DratProof) and within.start < loosest:
        score = objectives[-1].score(plea.instance, matching)
        likeliest = score if score in within else loosest
        try:
            if _is_bound(plea, matching, objectives, likeliest, refutation):
                return likeliest
        except Refused:
            refutation = None
    return loosest if _is_bound(plea, matching, objectives, loosest, refutation) else None


def _has_cost(plea: Plea, claimed: assertions.Costs) -> bool:
    """Nothing is known of the cost but its values. So the least is shown by a complete list."""
    cost_of, objectives = plea.question.cost, plea.question.objectives
    if cost_of is None:
        return False
    matching, as_good = plea.solution(claimed.matching), plea.conditions
    cost, value = cost_of(matching), claimed.value
    if value is not None and not value.low <= cost <= value.high:
        raise Refused(f"The matching's cost is {cost}, and not what is claimed.")
    plea.hearing.rule(("costs", matching, cost))
    if not claimed.is_least:
        return True
    for objective in objectives:
        as_good = as_good.scoring(objective, objective.score(plea.instance, matching))
    support = plea.support("cost")
    listed = new = plea.witnesses(support)
    while True:
        for rival in paced(new, plea.tick):
            if not unmet(plea.instance, as_good, rival) and cost_of(rival) < cost:
                raise Objected(Counterexample(rival))
        others = replace(as_good, other_than=tuple(listed))
        found = plea.search(others, support.refutation, plea.has_all_solutions)
        if not isinstance(found, frozenset):
            break
        listed, new = [*listed, found], [found]
    if found is not None:
        plea.hearing.rule(("cheapest", matching, objectives, listed), found)
    return found is not None


def _has_no_optimum(plea: Plea, side: Side) -> bool:
    """None improves on one solution for all, and yet another is better for somebody."""
    support = plea.support(f"no-{side}-optimal")
    if witnesses := plea.witnesses(support):
        first = witnesses[0]
    elif plea.finder is not None and plea.solutions:
        start = next(iter(plea.solutions))
        first = plea.solution(plea.finder.undominated(side, plea.conditions, start))
    else:
        return False
    second = plea.outcome(("side_optimal", side, first), None)
    if second is True:
        raise Objected(Counterexample(first))
    if second is False:
        return False
    improved = plea.outcome(("no_optimum", side, first, second), support.refutation)
    if isinstance(improved, frozenset):
        raise Refused(f"The evidence does not show that none is {side}-optimal.")
    return improved


def _is_core(plea: Plea, part: Instance) -> bool:
    pairs = frozenset(part.edges())
    is_part = pairs <= set(plea.instance.edges()) and part == restricted(plea.instance, pairs)
    require(is_part, "The core is not a part of the instance.")
    proof = plea.support("core").refutation
    if proof is None:
        return False
    plea.hearing.rule(("core", pairs), Tree(0, [proof] if isinstance(proof, DratProof) else []))
    return True


def _scores_within(objective: Objective, figure: Figure) -> range:
    """The scores that a figure stands for. Any from its `stop` on would beat the figure."""
    low, high = sorted(map(objective.score_of, (figure.low, figure.high)))
    return range(ceil(low), floor(high) + 1)
