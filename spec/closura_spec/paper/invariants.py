"""Conditions (R1)-(R5) of Lemma 4, and critical hospitals (section 4)."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from closura_spec.paper.choice import block, hospitals_choice
from closura_spec.paper.model import (
    UNMATCHED,
    Doctor,
    Edge,
    Hospital,
    Instance,
    Matching,
    Ranking,
    edge_set,
)


@dataclass(frozen=True)
class Reduction:
    """An instance with a set R of removed edges. `remaining` is E ∖ R, as each doctor's list."""

    instance: Instance
    removed: Collection[Edge]
    remaining: Mapping[Doctor, Ranking]

    @cached_property
    def top(self) -> frozenset[Edge]:
        """Ch_D(E ∖ R)."""
        return edge_set((d, h) for d, ranks in self.remaining.items() for h in best_tie(ranks))

    @cached_property
    def chosen(self) -> frozenset[Edge]:
        """L = Ch(E ∖ R)."""
        return hospitals_choice(self.instance, self.top)


def without(instance: Instance, removed: Iterable[Edge]) -> Reduction:
    """The reduction of an instance by a set of its edges."""
    gone = frozenset(removed)
    remaining = {
        doctor: {h: rank for h, rank in ranks.items() if (doctor, h) not in gone}
        for doctor, ranks in instance.doctors.items()
    }
    return Reduction(instance, gone, remaining)


def best_rank(ranks: Ranking) -> float:
    """The rank at the head of a list, or that of ∅ if the list is empty."""
    return next(iter(ranks.values()), UNMATCHED)


def best_tie(ranks: Ranking) -> list[str]:
    """The partners at the head of a list."""
    best, tie = best_rank(ranks), []
    for partner, rank in ranks.items():
        if rank != best:
            break
        tie.append(partner)
    return tie


def removed_yet_stable(reduction: Reduction, stable: Iterable[Matching]) -> list[Edge]:
    """Against (R1): the edges of R that lie in one of the stable matchings.

    This needs them all. On a large instance, the checker's `replay` proves (R1).
    """
    return sorted({edge for matching in stable for edge in matching if edge in reduction.removed})


def matched_outside_choice(reduction: Reduction, matching: Matching) -> list[Edge]:
    """Against (R2): the edges of μ that are not in Ch(E ∖ R)."""
    return sorted(matching - reduction.chosen)


def unmatched_with_edges_left(reduction: Reduction, matching: Matching) -> list[Doctor]:
    """Against (R3): the doctors of D[E ∖ R] that μ leaves unmatched."""
    matched = {doctor for doctor, _ in matching}
    return [d for d, ranks in reduction.remaining.items() if ranks and d not in matched]


def removed_yet_blocking(reduction: Reduction) -> list[Edge]:
    """Against (R4): R ∩ block(Ch(E ∖ R))."""
    blocking = block(reduction.instance, reduction.chosen)
    return sorted((d, h) for d, h in blocking if h not in reduction.remaining[d])


def removed_out_of_order(reduction: Reduction) -> list[Edge]:
    """Against (R5): the edges of R that their doctor ranks below a remaining edge."""
    offending = []
    for doctor, left in reduction.remaining.items():
        ranks = reduction.instance.doctors[doctor]
        if 0 < len(left) < len(ranks):
            best = best_rank(left)
            offending += [(doctor, h) for h, rank in ranks.items() if rank > best and h not in left]
    return offending


def violations(reduction: Reduction, matching: Matching) -> dict[str, list[Edge] | list[Doctor]]:
    """The witnesses against each of (R2)-(R5) that fails."""
    witnesses: dict[str, list[Edge] | list[Doctor]] = {
        "R2": matched_outside_choice(reduction, matching),
        "R3": unmatched_with_edges_left(reduction, matching),
        "R4": removed_yet_blocking(reduction),
        "R5": removed_out_of_order(reduction),
    }
    return {name: found for name, found in witnesses.items() if found}


def is_critical(reduction: Reduction, hospital: Hospital, filled: Collection[Hospital]) -> bool:
    """Whether a hospital is empty, cannot close, and has an edge in Ch(E ∖ R) or in R."""
    if hospital in filled or hospital in reduction.instance.closable:
        return False
    return any(
        hospital not in reduction.remaining[doctor] or (doctor, hospital) in reduction.chosen
        for doctor in reduction.instance.hospitals[hospital]
    )


def critical_hospitals(reduction: Reduction, matching: Matching) -> list[Hospital]:
    """The hospitals that are critical with respect to (R, μ)."""
    filled = {hospital for _, hospital in matching}
    return [h for h in reduction.instance.hospitals if is_critical(reduction, h, filled)]
