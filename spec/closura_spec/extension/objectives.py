"""What makes one stable matching better than another."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from closura_spec.paper.model import (
    UNMATCHED,
    Doctor,
    Edge,
    Hospital,
    Instance,
    Matching,
    doctor_rank,
)

Name = Literal["size", "rank-sum", "doctor-rank-sum", "regret", "weight"]


@dataclass(frozen=True)
class Objective:
    """A score for each matching, higher being better. What is to be least counts negatively."""

    name: Name
    weights: Mapping[Edge, int] = field(default_factory=dict, hash=False)
    scale: int = 1
    """Weights are whole numbers here: each is what the user gave, times this."""

    def __post_init__(self) -> None:
        if self.scale < 1 or (self.scale > 1 and self.name != "weight"):
            raise ValueError("only weights have a scale, and it is positive")

    def worth(self, instance: Instance, doctor: Doctor, hospital: Hospital) -> int:
        """The score of one pair. Here the first tie of a list has rank 1."""
        if self.name in ("size", "weight"):
            return 1 if self.name == "size" else self.weights.get((doctor, hospital), 0)
        mine = instance.doctors[doctor][hospital] + 1
        theirs = instance.hospitals[hospital][doctor] + 1
        if self.name == "regret":
            return -max(mine, theirs)
        return -mine - theirs if self.name == "rank-sum" else -mine

    def score(self, instance: Instance, matching: Matching) -> int:
        """Regret goes by the worst pair, and the others by the sum."""
        worths = [self.worth(instance, *edge) for edge in matching]
        return min(worths, default=0) if self.name == "regret" else sum(worths)

    def value(self, score: int) -> Fraction:
        """A score as users count it."""
        return Fraction(score, self._points)

    def score_of(self, value: Fraction) -> Fraction:
        """The score that a value stands for."""
        return value * self._points

    @property
    def _points(self) -> int:
        """What the score gains when the value rises by 1."""
        return self.scale if self.name in ("size", "weight") else -1


SIZE, REGRET = Objective("size"), Objective("regret")


def held_ranks(instance: Instance, matching: Matching) -> dict[Hospital, list[int]]:
    """The ranks of each hospital's doctors, best first. A group counts as one, under its head."""
    quotas = {hospital: instance.quota(hospital) for _, hospital in matching}
    held: dict[Hospital, list[int]] = {instance.head(h): [] for h in instance.hospitals}
    for doctor, hospital in matching:
        held[instance.head(hospital)].append(quotas[hospital].ranks[doctor])
    return {head: sorted(ranks) for head, ranks in held.items()}


def hospitals_better_off(instance: Instance, matching: Matching, than: Matching) -> list[str]:
    """The hospitals or groups whose k-th best doctor, or ∅, is better in `matching` for some k."""
    new, old = held_ranks(instance, matching), held_ranks(instance, than)
    return [
        instance.quota(head).name
        for head in new
        if any(a < b for a, b in zip(new[head], [*old[head], UNMATCHED], strict=False))
    ]


def better_off(instance: Instance, matching: Matching, than: Matching) -> list[str]:
    """The doctors who strictly prefer `matching` to `than`."""
    new, old = doctor_rank(instance, matching), doctor_rank(instance, than)
    return [doctor for doctor in instance.doctors if new[doctor] < old[doctor]]
