"""The matching that is best for a whole side, or two witnesses that there is none."""

from collections.abc import Iterator, Sequence

from closura_impl.search import Method, Search
from closura_spec.checker.steps.cases import is_best_for_doctors, is_best_for_hospitals
from closura_spec.extension.demands import Demands, Side
from closura_spec.extension.objectives import better_off
from closura_spec.paper.model import Instance, Matching
from closura_spec.rewriting.certificates import Support


def climb(
    search: Search, method: Method, demands: Demands, side: Side, matching: Matching
) -> Iterator[Matching | Support]:
    """Ever better matchings for the whole side, and then the evidence about the last."""
    is_best = is_best_for_doctors if side == "doctor" else is_best_for_hospitals
    while not is_best(search.ground.reduction, matching):
        better = search.decide_narrowed(demands.better_for_all(side, matching), method)
        if isinstance(better, frozenset):
            yield (matching := better)
            continue
        rival = search.decide_narrowed(demands.better_for_one(side, matching), method)
        yield Support(better, [matching, rival]) if isinstance(rival, frozenset) else Support(rival)
        return
    yield Support()


def likeliest_optimum(instance: Instance, every: Sequence[Matching]) -> tuple[Matching, Support]:
    """The doctor-optimal one of all the stable matchings; or the first, and witnesses of none."""
    best = every[0]
    for matching in every:
        if better_off(instance, matching, best) and not better_off(instance, best, matching):
            best = matching
    for rival in every:
        if better_off(instance, rival, best):
            return every[0], Support(matchings=[best, rival])
    return best, Support()
