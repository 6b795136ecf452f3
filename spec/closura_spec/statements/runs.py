"""Algorithm 2 with all its choices left open, straight from the definitions (section 7)."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

from closura_spec.enumeration.brute_force import matchings, subsets
from closura_spec.extension.changes import without
from closura_spec.paper import invariants
from closura_spec.paper.model import Doctor, Edge, Instance, Matching

Edges = frozenset[Edge]


def rho(edges: Collection[Edge], doctors: frozenset[Doctor]) -> int:
    """ρ_F(X) = |Γ_F(X)| - |X|."""
    return len({hospital for doctor, hospital in edges if doctor in doctors}) - len(doctors)


def minimal_minimisers(edges: Collection[Edge]) -> list[frozenset[Doctor]]:
    """The inclusion-wise minimal subsets of D[F] at which ρ_F is least."""
    value = {doctors: rho(edges, doctors) for doctors in subsets({d for d, _ in edges})}
    lowest = min(value.values())
    least = [doctors for doctors in value if value[doctors] == lowest]
    return [doctors for doctors in least if not any(other < doctors for other in least)]


class Stage:
    """A set P of removed edges, and what Algorithm 2 would do next. S plays no part."""

    def __init__(self, instance: Instance, removed: Edges) -> None:
        self.instance, self.removed = instance, removed
        self.reduction = without(instance, removed)
        self.chosen = self.reduction.chosen
        """L."""
        self.dominated = self.reduction.top - self.chosen
        """Q ∖ P."""
        self.hopeful = {doctor for doctor, left in self.reduction.remaining.items() if left}
        """D[E ∖ P]."""

    @cached_property
    def matchings(self) -> list[Matching]:
        """The matchings inside L."""
        return matchings(self.instance, within=self.chosen)

    @cached_property
    def maximum_matchings(self) -> list[Matching]:
        """The choices for step 12."""
        size = max(map(len, self.matchings))
        return [matching for matching in self.matchings if len(matching) == size]

    @cached_property
    def crowded(self) -> Edges:
        """L(N) if the test of step 13 succeeds, and nothing otherwise."""
        if len(self.maximum_matchings[0]) >= len(self.hopeful):
            return frozenset()
        crowd = minimal_minimisers(self.chosen)[0]
        return frozenset((doctor, hospital) for doctor, hospital in self.chosen if doctor in crowd)

    @cached_property
    def blocking(self) -> list[Edge]:
        """The choices for step 23: P ∩ block(L)."""
        return invariants.removed_yet_blocking(self.reduction)

    @cached_property
    def blocked(self) -> list[Edges]:
        """What step 24 removes, for each hospital that step 23 can choose."""
        hospitals = sorted({hospital for _, hospital in self.blocking})
        return [frozenset(e for e in self.chosen if e[1] == hospital) for hospital in hospitals]


@dataclass(frozen=True)
class Run:
    """For each pass t of the outer loop, the stages P(t,0) to P(t,i_t); and the output μ."""

    passes: tuple[tuple[Stage, ...], ...]
    mu: Matching

    @property
    def last(self) -> Stage:
        """The stage of the output R."""
        return self.passes[-1][-1]


def every_run(stage_of: Callable[[Edges], Stage]) -> Iterator[Run]:
    """Every run. The choice in step 12 matters only in the last pass, which outputs it."""
    unfinished: list[tuple[tuple[tuple[Stage, ...], ...], Edges]] = [((), frozenset())]
    while unfinished:
        passes, removed = unfinished.pop()
        stages = [stage_of(removed)]
        while len(stages) < 2 or stages[-1].removed != stages[-2].removed:  # steps 4 to 20
            stage = stages[-1]
            stages.append(stage_of(stage.removed | (stage.dominated or stage.crowded)))
        passes, last = (*passes, tuple(stages)), stages[-1]
        unfinished += [(passes, last.removed | edges) for edges in last.blocked]
        if not last.blocked:
            yield from (Run(passes, mu) for mu in last.maximum_matchings)
