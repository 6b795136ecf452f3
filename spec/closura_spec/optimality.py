"""Judging the claim that a stable matching is the best, or how far from it."""

from collections.abc import Callable

from closura_spec.certificates import Bounds, Certificate, Refutation, check_none
from closura_spec.demands import Demands
from closura_spec.invariants import Reduction, best_rank
from closura_spec.model import Matching
from closura_spec.notions import Notion
from closura_spec.objectives import Objective, held_ranks
from closura_spec.offers import replay_offers
from closura_spec.prices import ceiling
from closura_spec.removals import Refused, replay_from


def narrowed(reduction: Reduction, notion: Notion, bounds: Bounds) -> Reduction:
    """Check the further removals, and return what they leave."""
    if bounds.log:
        reduction = replay_from(reduction, bounds.log, notion)
    return replay_offers(reduction, bounds.offers, notion) if bounds.offers else reduction


def check_bound(
    reduction: Reduction,
    notion: Notion,
    demands: Demands,
    objective: Objective,
    bound: int,
    refutation: Refutation | None,
    tick: Callable[[], None] = lambda: None,
) -> None:
    """Refuse unless no stable matching that meets the demands scores more than the bound."""
    if bound >= ceiling(reduction, objective):
        return
    if refutation is None:
        raise Refused(f"The bound on {objective.name} comes with no evidence.")
    better = demands.scoring(reduction.instance, objective, bound + 1)
    check_none(reduction, notion, Certificate(refutation=refutation), better, tick)


def is_best_for_doctors(reduction: Reduction, matching: Matching) -> bool:
    """Whether no doctor has anything better left. By (R1), such a stable matching is optimal."""
    left = reduction.remaining
    all_placed = len(matching) == sum(map(bool, left.values()))
    return all_placed and all(left[d].get(h) == best_rank(left[d]) for d, h in matching)


def is_best_for_hospitals(reduction: Reduction, matching: Matching) -> bool:
    """Whether each hospital has the best remaining doctors for its seats."""
    instance, held = reduction.instance, held_ranks(reduction.instance, matching)
    return all(
        held[h] == [k for d, k in ranks.items() if h in reduction.remaining[d]][: instance.seats(h)]
        for h, ranks in instance.hospitals.items()
    )
