"""The largest and the doctor-optimal stable matching, each by a series of checked questions."""

from dataclasses import replace

from closura.answers.search import Method, Search
from closura_impl.cover import covering_hospitals
from closura_spec.certificates import size_bound
from closura_spec.demands import Demands
from closura_spec.model import Matching


def enlarged(search: Search, method: Method, demands: Demands, matching: Matching) -> Matching:
    """A largest stable matching that meets the demands, starting from one that does."""
    bound = size_bound(search.reduction, covering_hospitals(search.reduction, search.deadline))
    while len(matching) < bound:
        larger = search.decide(method, replace(demands, size=len(matching) + 1))
        if not isinstance(larger, frozenset):
            break
        matching = larger
    return matching


def improved_for_doctors(
    search: Search, method: Method, demands: Demands, matching: Matching
) -> tuple[Matching, bool]:
    """A stable matching that none improves on for all doctors, and whether it is optimal.

    If some doctor does better in another, then no doctor-optimal one exists: it would have
    improved on this one.
    """
    while True:
        elsewhere = replace(demands, somewhere_better_than=matching)
        better = search.decide(method, replace(elsewhere, no_worse_than=matching))
        if not isinstance(better, frozenset):
            return matching, not isinstance(search.decide(method, elsewhere), frozenset)
        matching = better
