"""The largest and the doctor-optimal stable matching, each by a series of questions."""

from dataclasses import replace

from closura_impl.cover import covering_hospitals
from closura_impl.search import Method, Search
from closura_spec.certificates import Refutation, size_bound
from closura_spec.demands import Demands
from closura_spec.model import Hospital, Matching


def enlarged(
    search: Search, method: Method, demands: Demands, matching: Matching
) -> tuple[Matching, Refutation | frozenset[Hospital]]:
    """A largest stable matching that meets the demands, with a cover or a proof that it is."""
    cover = covering_hospitals(search.reduction, search.deadline)
    bound = size_bound(search.reduction, cover)
    while len(matching) < bound:
        larger = search.decide(replace(demands, size=len(matching) + 1), method)
        if not isinstance(larger, frozenset):
            return matching, larger
        matching = larger
    return matching, cover


def improved_for_doctors(
    search: Search, method: Method, demands: Demands, matching: Matching
) -> tuple[Matching, Refutation]:
    """A stable matching that none improves on for all doctors, and the proof of that."""
    while True:
        better = search.decide(
            replace(demands, no_worse_than=matching, somewhere_better_than=matching), method
        )
        if not isinstance(better, frozenset):
            return matching, better
        matching = better
