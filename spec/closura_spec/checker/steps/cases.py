"""Cases: some of the stable matchings, singled out by assumptions.

Every rule for removals needs only that a matching is stable and avoids the pairs removed so far,
whatever the reason. So a case may assume pairs away, and the rules go on from there.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from closura_spec.extension.demands import NO_DEMANDS, Demands, is_solution
from closura_spec.extension.notions import Notion
from closura_spec.extension.objectives import held_ranks
from closura_spec.paper.invariants import Reduction, best_rank
from closura_spec.paper.model import (
    UNMATCHED,
    Doctor,
    Edge,
    Hospital,
    Instance,
    Matching,
    Ranking,
    doctor_rank,
    matching_defects,
)


@dataclass(frozen=True)
class Case:
    """The stable matchings that meet the demands, have only remaining pairs, and all the `placed`.

    A hospital that is assumed to be open is not closable in the case's own instance.
    """

    instance: Instance
    left: Mapping[Doctor, Ranking]
    notion: Notion
    demands: Demands = NO_DEMANDS
    placed: frozenset[Doctor] = frozenset()

    @cached_property
    def reduction(self) -> Reduction:
        """The remaining pairs. It does not list the removed ones."""
        return Reduction(self.instance, (), self.left)

    def without(self, pairs: Iterable[Edge]) -> Self:
        """Those of its matchings that have none of these pairs."""
        left, gone = dict(self.left), set(pairs)
        for doctor in {doctor for doctor, _ in gone}:
            left[doctor] = {h: rank for h, rank in left[doctor].items() if (doctor, h) not in gone}
        return replace(self, left=left)

    def placing(self, doctors: Iterable[Doctor]) -> Self:
        """Those that have a pair for each of these doctors."""
        return replace(self, placed=self.placed.union(doctors))

    def opening(self, hospitals: Collection[Hospital]) -> Self:
        """A case with all those in which each of these hospitals has somebody."""
        old, closable = self.instance, self.instance.closable.difference(hospitals)
        if closable == old.closable:
            return self
        new = Instance(old.doctors, old.hospitals, closable, old.capacities, old.groups)
        return replace(self, instance=new)

    def is_exhausted(self) -> bool:
        """A placed doctor has no pair; nobody can do better, as demanded; or the last one fails."""
        if not all(self.left[doctor] for doctor in self.placed):
            return True
        if leaves_nothing_better(self.reduction, self.demands):
            return True
        last = self.only_candidate()
        return last is not None and not is_solution(self.instance, self.notion, last, self.demands)

    def only_candidate(self) -> Matching | None:
        """The remaining pairs, if a matching of the case must have them all.

        It must if each doctor has one pair at most, and is placed. Or if those pairs fit the
        seats: a doctor who stayed out would block with the free seat, unless it could close.
        """
        if any(len(left) > 1 for left in self.left.values()):
            return None
        pairs = frozenset((d, h) for d, left in self.left.items() for h in left)
        may_leave = [hospital for doctor, hospital in pairs if doctor not in self.placed]
        if not self.instance.closable.isdisjoint(may_leave):
            return None
        return None if may_leave and matching_defects(self.instance, pairs) else pairs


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
            left = [quota.ranks[d] for d in instance.hospitals[hospital] if hospital in lists[d]]
            best += left[: instance.seats(hospital)]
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
