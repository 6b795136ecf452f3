"""Conditions that a question may put on a matching, beyond stability."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from closura_spec.extension import objectives
from closura_spec.extension.notions import Notion, blocking_pairs
from closura_spec.extension.objectives import REGRET, SIZE, Objective
from closura_spec.paper.model import Doctor, Edge, Hospital, Instance, Matching, matching_defects

Side = Literal["doctor", "hospital"]


@dataclass(frozen=True)
class Demands:
    """What the matching must also do. The defaults ask nothing."""

    forced: frozenset[Edge] = frozenset()
    forbidden: frozenset[Edge] = frozenset()
    size: int = 0
    """It has at least this many pairs."""
    no_worse_than: Matching = frozenset()
    """No doctor prefers this matching to it."""
    somewhere_better_than: Matching | None = None
    """Some doctor prefers it to this matching."""
    other_than: tuple[Matching, ...] = ()
    hospitals_no_worse_than: Matching = frozenset()
    somewhere_better_for_hospitals_than: Matching | None = None
    totals: tuple[tuple[Objective, int], ...] = ()
    """The sum of its pairs' worths is at least this, for each of these objectives."""
    worst_rank: int | None = None
    """No agent has a partner of a worse rank than this, counted from 1."""

    def __post_init__(self) -> None:
        if any(objective.name == "regret" for objective, _ in self.totals):
            raise ValueError("regret is no sum; it is demanded by `worst_rank`")

    def allow(self, instance: Instance, doctor: Doctor, hospital: Hospital) -> bool:
        """Whether the matching may have this pair."""
        if (doctor, hospital) in self.forbidden:
            return False
        worst = self.worst_rank
        return worst is None or REGRET.worth(instance, doctor, hospital) >= -worst

    def barred(self, instance: Instance) -> frozenset[Edge]:
        """The pairs that are not allowed."""
        if self.worst_rank is None:
            return self.forbidden
        return frozenset(edge for edge in instance.edges() if not self.allow(instance, *edge))

    @cached_property
    def repeats(self) -> frozenset[Matching]:
        """`other_than`, as a set."""
        return frozenset(self.other_than)

    def scoring(self, objective: Objective, least: int) -> "Demands":
        """These demands, and a score of at least so much. For regret that is at most 0."""
        if objective.name == "size":
            return replace(self, size=max(self.size, least))
        if objective.name == "regret":
            before = -least if self.worst_rank is None else self.worst_rank
            return replace(self, worst_rank=min(before, -least))
        return replace(self, totals=(*self.totals, (objective, least)))

    def better_for_one(self, side: Side, than: Matching) -> "Demands":
        """These demands, and some agent of the side does better than in a matching."""
        if side == "doctor":
            return replace(self, somewhere_better_than=than)
        return replace(self, somewhere_better_for_hospitals_than=than)

    def better_for_all(self, side: Side, than: Matching) -> "Demands":
        """The same, and none of the side does worse."""
        if side == "doctor":
            return replace(self.better_for_one(side, than), no_worse_than=than)
        return replace(self.better_for_one(side, than), hospitals_no_worse_than=than)

    @property
    def sums(self) -> list[tuple[Objective, int]]:
        """The size and the totals."""
        return [(SIZE, self.size), *self.totals]


NO_DEMANDS = Demands()


def unmet(instance: Instance, demands: Demands, matching: Matching) -> list[str]:
    """The demands that the matching does not meet, a sentence for each."""
    failures = []
    if not demands.forced <= matching:
        failures.append("A forced pair is missing.")
    if not demands.forbidden.isdisjoint(matching):
        failures.append("A forbidden pair is used.")
    if len(matching) < demands.size:
        failures.append("The matching is too small.")
    if any(total.score(instance, matching) < least for total, least in demands.totals):
        failures.append("A total is too low.")
    if demands.worst_rank is not None and not all(demands.allow(instance, *e) for e in matching):
        failures.append("A rank is too bad.")
    if demands.other_than and matching in demands.repeats:
        failures.append("The matching is a repeat.")
    floor, rival = demands.no_worse_than, demands.somewhere_better_than
    if floor and objectives.better_off(instance, floor, matching):
        failures.append("A doctor is worse off.")
    if rival is not None and not objectives.better_off(instance, matching, rival):
        failures.append("No doctor is better off.")
    floor, rival = demands.hospitals_no_worse_than, demands.somewhere_better_for_hospitals_than
    if floor and objectives.hospitals_better_off(instance, floor, matching):
        failures.append("A hospital is worse off.")
    if rival is not None and not objectives.hospitals_better_off(instance, matching, rival):
        failures.append("No hospital is better off.")
    return failures


def is_solution(
    instance: Instance, notion: Notion, pairs: Matching, demands: Demands = NO_DEMANDS
) -> bool:
    """Whether the pairs are a stable matching that meets the demands."""
    if matching_defects(instance, pairs) or unmet(instance, demands, pairs):
        return False
    return not any(blocking_pairs(instance, pairs, notion))
