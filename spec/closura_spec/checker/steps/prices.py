"""Bounds by linear programming duality, in whole numbers. König's cover is the simplest."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from closura_spec.checker.steps.combs import Comb, check_comb, comb_pairs
from closura_spec.checker.steps.removals import Refused
from closura_spec.checker.steps.shortage import need, quota_need
from closura_spec.extension.demands import Demands
from closura_spec.extension.notions import Notion
from closura_spec.extension.objectives import Objective
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Doctor, Edge, Hospital


@dataclass(frozen=True)
class Prices:
    """Multipliers for what every solution meets.

    A price for each hospital's seats, 0 if absent; a factor for each of `Demands.sums`; a
    reward for each pair of some combs; and a price for each group's seats.
    """

    seats: Mapping[Hospital, int]
    factors: Sequence[int]
    combs: Sequence[tuple[Comb, int]] = ()
    groups: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Balance:
    """A solution's pairs earn at least `-fixed` together. It has no pair that is absent here."""

    fixed: int
    earnings: Mapping[Edge, int]

    def best(self, placed: Collection[Doctor]) -> dict[Doctor, int]:
        """The most that each doctor can earn. Unless `placed`, they may stay out and earn 0."""
        best: dict[Doctor, int] = {}
        for (doctor, _), earned in self.earnings.items():
            otherwise = earned if doctor in placed else 0
            best[doctor] = max(earned, best.get(doctor, otherwise))
        return best

    def surplus(self, placed: Collection[Doctor]) -> int:
        """The most that a matching can earn beyond what a solution must. If negative: none."""
        best = self.best(placed)
        if any(doctor not in best for doctor in placed):
            return -1
        return self.fixed + sum(best.values())

    def dear(self, placed: Collection[Doctor], slack: int) -> list[Edge]:
        """The pairs that earn more than the slack below their doctor's best."""
        best = self.best(placed)
        return [(d, h) for (d, h), earned in self.earnings.items() if best[d] - earned > slack]


def ceiling(reduction: Reduction, objective: Objective) -> int:
    """No stable matching scores more than if each doctor took their worthiest edge, or none."""
    if objective.name not in ("size", "weight"):  # ranks only cost
        return 0
    instance, lists = reduction.instance, reduction.remaining.items()
    return sum(max([0, *(objective.worth(instance, d, h) for h in left)]) for d, left in lists)


def balance(reduction: Reduction, notion: Notion, demands: Demands, prices: Prices) -> Balance:
    """The sum of the inequalities, each times its multiplier.

    A pair earns its worth and its combs' rewards, and pays for its seat. A seat with a negative
    price counts only if it must be filled.
    """
    instance, sums = reduction.instance, demands.sums
    if len(prices.factors) != len(sums) or min(prices.factors) < 0:
        raise Refused("The prices need a factor, 0 or more, for each sum.")
    fixed = 0
    earnings: dict[Edge, int] = {}
    candidates: dict[Hospital, list[Doctor]] = {}
    members = instance.group_of
    for name, group in instance.groups.items():
        price = prices.groups.get(name, 0)
        fixed += price * (group.seats if price >= 0 else quota_need(reduction, notion, group)[0])
    for hospital in instance.hospitals:
        price, (must, able) = prices.seats.get(hospital, 0), need(reduction, notion, hospital)
        if price > 0:
            fixed += price * instance.seats(hospital)
        elif hospital not in instance.closable and hospital not in members:
            fixed += price * must
        if hospital in members:
            price += prices.groups.get(members[hospital].name, 0)
        candidates[hospital] = [d for d in able if demands.allow(instance, d, hospital)]
        earnings.update(((doctor, hospital), -price) for doctor in candidates[hospital])
    for factor, (objective, least) in zip(prices.factors, sums, strict=True):
        fixed -= factor * least
        for edge in earnings if factor else ():
            earnings[edge] += factor * objective.worth(instance, *edge)
    for comb, reward in prices.combs:
        check_comb(instance, notion, comb)
        if reward < 0:
            raise Refused("A comb's multiplier is negative.")
        fixed -= reward * len(comb.teeth)
        for edge in comb_pairs(reduction, comb, candidates[comb.hospital]):
            if edge in earnings:
                earnings[edge] += reward
    return Balance(fixed, earnings)


def surplus(
    reduction: Reduction,
    notion: Notion,
    demands: Demands,
    prices: Prices,
    placed: Collection[Doctor] = (),
) -> int:
    """If this is negative, no stable matching with all of the `placed` meets the demands."""
    return balance(reduction, notion, demands, prices).surplus(placed)
