"""Bounds by linear programming duality, in whole numbers. König's cover is the simplest."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from closura_spec.demands import Demands
from closura_spec.invariants import Reduction
from closura_spec.model import Doctor, Hospital
from closura_spec.notions import Notion
from closura_spec.objectives import Objective
from closura_spec.removals import Refused
from closura_spec.shortage import need


@dataclass(frozen=True)
class Prices:
    """A price for each hospital's seats, 0 if absent, and a factor for each of `Demands.sums`."""

    seats: Mapping[Hospital, int]
    factors: Sequence[int]


def ceiling(reduction: Reduction, objective: Objective) -> int:
    """No stable matching scores more than if each doctor took their worthiest edge, or none."""
    instance, lists = reduction.instance, reduction.remaining.items()
    return sum(max([0, *(objective.worth(instance, d, h) for h in left)]) for d, left in lists)


def surplus(reduction: Reduction, notion: Notion, demands: Demands, prices: Prices) -> int:
    """The most by which a stable matching can exceed the demanded sums, each times its factor.

    If that is negative, none meets the demands. Each doctor pays for their seat and keeps the
    rest of the pair's worth. A seat with a negative price counts only if it must be filled.
    """
    instance, sums = reduction.instance, demands.sums
    if len(prices.factors) != len(sums) or min(prices.factors) < 0:
        raise Refused("The prices need a factor, 0 or more, for each sum.")
    terms = [(factor, *term) for factor, term in zip(prices.factors, sums, strict=True) if factor]
    total = -sum(factor * least for factor, _, least in terms)
    kept: dict[Doctor, int] = {}
    for hospital in instance.hospitals:
        price, (must, able) = prices.seats.get(hospital, 0), need(reduction, notion, hospital)
        if price > 0:
            total += price * instance.seats(hospital)
        elif hospital not in instance.closable:
            total += price * must
        for doctor in able:
            if (doctor, hospital) not in demands.forbidden:
                worth = sum(
                    f * objective.worth(instance, doctor, hospital) for f, objective, _ in terms
                )
                kept[doctor] = max(kept.get(doctor, 0), worth - price)
    return total + sum(kept.values())
