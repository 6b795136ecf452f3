"""The optima of a side that the remaining pairs show at once."""

from itertools import islice

from closura_spec.extension.demands import Demands
from closura_spec.extension.objectives import held_ranks
from closura_spec.paper.invariants import Reduction, best_rank
from closura_spec.paper.model import UNMATCHED, Matching, doctor_rank


def is_best_for_doctors(reduction: Reduction, matching: Matching) -> bool:
    """Whether no doctor has anything better left. By (R1), such a stable matching is optimal."""
    held = doctor_rank(reduction.instance, matching)
    return all(best_rank(left) >= held[doctor] for doctor, left in reduction.remaining.items())


def is_best_for_hospitals(reduction: Reduction, matching: Matching) -> bool:
    """Whether no hospital or group has a better doctor left for any of its seats."""
    instance, lists = reduction.instance, reduction.remaining
    for head, held in held_ranks(instance, matching).items():
        quota, best = instance.quota(head), list[int]()
        for hospital in quota.hospitals:
            left = (quota.ranks[d] for d in instance.hospitals[hospital] if hospital in lists[d])
            best += islice(left, instance.seats(hospital))
        seats = [*held, UNMATCHED][: quota.seats]
        if any(rank < taken for rank, taken in zip(sorted(best), seats, strict=False)):
            return False
    return True


def leaves_nothing_better(reduction: Reduction, demands: Demands) -> bool:
    """Whether the demands ask that somebody do better, and no remaining pair would let them."""
    rival = demands.somewhere_better_than
    if rival is not None and is_best_for_doctors(reduction, rival):
        return True
    rival = demands.somewhere_better_for_hospitals_than
    return rival is not None and is_best_for_hospitals(reduction, rival)
