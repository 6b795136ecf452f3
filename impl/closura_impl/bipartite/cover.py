"""König's bound on the size of a matching."""

from functools import cache

from closura_impl.bipartite.deficient_sets import deficient_sets
from closura_impl.processes.deadline import Deadline
from closura_spec.checker.steps.prices import need
from closura_spec.extension.demands import Demands
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Doctor, Hospital, Matching


def cover(
    reduction: Reduction, notion: Notion, demands: Demands, deadline: Deadline
) -> tuple[dict[Hospital, int], Matching]:
    """König's cover, as prices of 1 for the hospitals that can all be filled; and its matching."""
    instance, placed = reduction.instance, dict[Doctor, Hospital]()

    @cache
    def wishes(hospital: Hospital) -> tuple[int, list[Doctor]]:
        _, able = need(reduction, notion, hospital)
        return instance.seats(hospital), [d for d in able if demands.allow(instance, d, hospital)]

    short = set[Hospital]().union(*deficient_sets(instance.hospitals, wishes, placed, deadline))
    return {h: 1 for h in instance.hospitals if h not in short}, frozenset(placed.items())
