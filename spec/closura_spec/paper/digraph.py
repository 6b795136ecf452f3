"""The components of (D, H; L) and the digraph **D** over them (section 6)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Doctor, Edge, Hospital, Matching, doctor_rank


@dataclass(eq=False, slots=True)
class Component:
    """A connected component X of (D, H; L) that has a hospital.

    `family` is "P" with as many doctors as hospitals, "Q" with fewer but some, "R" for a lone
    hospital that cannot close and has a removed edge, and None otherwise.
    """

    hospitals: tuple[Hospital, ...]
    lists: Mapping[Doctor, list[Hospital]]
    """L(d) for each doctor of X."""
    family: Literal["P", "Q", "R"] | None
    leaf: Edge | None = field(init=False)
    """(d_X, h_X) if X is in P*, and None otherwise."""

    def __post_init__(self) -> None:
        self.leaf = leaves[0] if self.family == "P" and len(leaves := self.leaves) == 1 else None

    @property
    def name(self) -> Hospital:
        """The least of its hospitals, which stands for the component in certificates."""
        return min(self.hospitals)

    @property
    def leaves(self) -> list[Edge]:
        """The edges of the doctors in Leaf(D_X), who have just one edge in L."""
        return [(doctor, own[0]) for doctor, own in self.lists.items() if len(own) == 1]


def components(reduction: Reduction) -> Iterator[Component]:
    """Every component that has a hospital."""
    instance = reduction.instance
    lists, suitors = defaultdict(list), defaultdict(list)
    for doctor, hospital in filter(reduction.chosen.__contains__, instance.edges()):
        lists[doctor].append(hospital)
        suitors[hospital].append(doctor)
    seen = set()
    for start in instance.hospitals:
        if start in seen:
            continue
        seen.add(start)
        hospitals, doctors = [start], {}
        for hospital in hospitals:
            for doctor in suitors[hospital]:
                doctors[doctor] = lists[doctor]
                for other in lists[doctor]:
                    if other not in seen:
                        seen.add(other)
                        hospitals.append(other)
        family: Literal["P", "Q", "R"] | None = None
        if doctors and len(doctors) <= len(hospitals):
            family = "P" if len(doctors) == len(hospitals) else "Q"
        elif not doctors and start not in instance.closable and _rejected(reduction, start):
            family = "R"
        yield Component(tuple(hospitals), doctors, family)


def _rejected(reduction: Reduction, hospital: Hospital) -> list[Doctor]:
    """The doctors of R(h)."""
    listed = reduction.instance.hospitals[hospital]
    return [doctor for doctor in listed if hospital not in reduction.remaining[doctor]]


class Digraph:
    """**D** for (R, μ). An arc X → Y says that d_Y could step down to fill a vacancy in X."""

    def __init__(self, reduction: Reduction, matching: Matching) -> None:
        self.reduction, self.matching = reduction, matching
        self.instance = instance = reduction.instance
        self.components = list(components(reduction))
        self.vertices = [x for x in self.components if x.leaf or x.family in ("Q", "R")]
        self.sources = [
            x
            for x in self.vertices
            if x.family == "R" or (x.family == "Q" and instance.closable.isdisjoint(x.hospitals))
        ]
        """V⁺."""
        self.sinks = {x for x in self.vertices if x.leaf and x.leaf[1] in instance.closable}
        """V⁻."""
        self._level = {h: instance.hospitals[h][d] for d, h in reduction.chosen}
        self._held = doctor_rank(instance, matching)
        self._bar = {x: self._worst_welcome(x.name) for x in self.vertices if x.family == "R"}
        self.successors: dict[Component, list[Component]] = {x: [] for x in self.vertices}
        home = {hospital: x for x in self.vertices for hospital in x.hospitals}
        for y in self.vertices:
            if (edge := self.fallback(y)) and (x := home.get(edge[1])) and self.has_arc(x, y):
                self.successors[x].append(y)

    def fallback(self, y: Component) -> Edge | None:
        """(d_Y, h̄_Y), if Y is in P* and d_Y has two edges and prefers h_Y."""
        if y.leaf is None:
            return None
        doctor, own = y.leaf
        ranks = self.instance.doctors[doctor]
        last = next(reversed(ranks))
        return (doctor, last) if len(ranks) == 2 and ranks[last] > ranks[own] else None

    def has_arc(self, x: Component, y: Component) -> bool:
        """(P1)-(P4), given that h̄_Y is in X."""
        if x is y or (edge := self.fallback(y)) is None:  # (P1)
            return False
        doctor, hospital = edge
        rank = self.instance.hospitals[hospital][doctor]
        if x.leaf:  # (P2)
            return hospital == x.leaf[1] and rank < self._level[hospital]
        if x.family == "Q":  # (P3)
            return rank <= self._level[hospital]
        return rank <= self._bar[x]  # (P4)

    def _worst_welcome(self, hospital: Hospital) -> int:
        """The worst rank at the hospital that meets (P4) for every edge e of R(h)."""
        ranks = self.instance.hospitals[hospital]
        bar = len(ranks)
        for doctor in _rejected(self.reduction, hospital):
            rank = self.instance.doctors[doctor][hospital]
            if rank == self._held[doctor]:  # i) as good as e
                bar = min(bar, ranks[doctor])
            elif rank < self._held[doctor]:  # ii) better than e
                bar = min(bar, ranks[doctor] - 1)
        return bar

    def reachable(self, source: Component) -> dict[Component, Component | None]:
        """The vertices that a path from the source reaches, each with the one before it."""
        before: dict[Component, Component | None] = {source: None}
        queue = [source]
        for x in queue:
            for y in self.successors[x]:
                if y not in before:
                    before[y] = x
                    queue.append(y)
        return before

    def stranded(self) -> Iterable[Component]:
        """Against the condition of Theorem 3: the elements of V⁺ with no path to V⁻."""
        return (x for x in self.sources if self.sinks.isdisjoint(self.reachable(x)))
