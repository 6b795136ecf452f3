"""Conditions (R1)-(R5) of Lemma 4 (section 4)."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

from closura_spec.paper.choice import block, hospitals_choice
from closura_spec.paper.model import UNMATCHED, Doctor, Edge, Instance, Matching, Ranking


@dataclass(frozen=True)
class Reduction:
    """An instance with a set R of removed edges. `remaining` is E ∖ R, as each doctor's list."""

    instance: Instance
    removed: Collection[Edge]
    remaining: Mapping[Doctor, Ranking]

    @cached_property
    def top(self) -> frozenset[Edge]:
        """Ch_D(E ∖ R)."""
        return frozenset(self._top)

    @cached_property
    def chosen(self) -> frozenset[Edge]:
        """L = Ch(E ∖ R)."""
        return hospitals_choice(self.instance, self._top)

    @cached_property
    def _top(self) -> list[Edge]:  # in the order of the doctors, which is far quicker to walk
        return [(d, h) for d, ranks in self.remaining.items() for h in best_tie(ranks)]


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


def matched_outside_choice(reduction: Reduction, matching: Matching) -> list[Edge]:
    """Against (R2): the edges of μ that are not in Ch(E ∖ R)."""
    return sorted(matching - reduction.chosen)


def unmatched_with_edges_left(reduction: Reduction, matching: Matching) -> list[Doctor]:
    """Against (R3): the doctors of D[E ∖ R] that μ leaves unmatched."""
    matched = {doctor for doctor, _ in matching}
    return [d for d, ranks in reduction.remaining.items() if ranks and d not in matched]


def removed_yet_blocking(reduction: Reduction) -> list[Edge]:
    """Against (R4): R ∩ block(Ch(E ∖ R))."""
    blocking = block(reduction.instance, [e for e in reduction._top if e in reduction.chosen])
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
