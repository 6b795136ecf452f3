"""Proving (R1) by replaying a log of removals, each with its reason (proof of Lemma 16).

Suppose that no stable matching σ uses an edge removed so far. Then σ gives no doctor anything
better than their best remaining edge. From that, each kind of step shows that σ avoids the
edges it removes, because σ would be blocked otherwise.
"""

from bisect import bisect_left
from collections import Counter, OrderedDict, defaultdict
from collections.abc import Mapping, Sequence
from typing import Literal

from closura_spec.checker import Refused, require
from closura_spec.checker.steps.group_cuts import GroupRivals
from closura_spec.checker.steps.prices import sure_gain
from closura_spec.extension.notions import Notion, blocks
from closura_spec.paper.invariants import Reduction, best_rank, best_tie
from closura_spec.paper.model import Doctor, Edge, Hospital

Outnumbered = tuple[Literal["outnumbered"], Doctor, Hospital, Sequence[Doctor]]
Cut = tuple[Literal["cut"], Hospital, int, Sequence[Doctor]]
Overfull = tuple[Literal["overfull"], Doctor, Sequence[Edge], Sequence[Edge]]
GroupCut = tuple[Literal["group-cut"], str, int, Sequence[Edge]]
Step = Outnumbered | Cut | Overfull | GroupCut
"""The name of a rule of `Replay`, and its arguments."""


class Replay:
    """What a log has left so far. Each rule checks its conditions, and then removes its edges.

    A rival who is named once keeps counting in later steps, since what is left only shrinks. So a
    log is linear in the instance, whatever the seats.
    """

    def __init__(self, start: Reduction, notion: Notion) -> None:
        self.instance, self.notion, self.removed = start.instance, notion, list(start.removed)
        # A plain dict scans past its deleted entries to find its first, too slow for a long list.
        self.left: dict[Doctor, dict[Hospital, int]] = {
            doctor: ranks.copy() if len(ranks) < 1000 else OrderedDict(ranks)  # type: ignore[attr-defined]
            for doctor, ranks in start.remaining.items()
        }
        self.rivals: dict[Hospital, list[tuple[int, Doctor]]] = defaultdict(list)
        """For each hospital, keen doctors with their ranks, best first and each once."""
        self.groups: dict[str, GroupRivals] = {}
        self.uncut: dict[Hospital, list[Doctor]] = {}

    def outnumbered(self, doctor: Doctor, hospital: Hospital, rivals: Sequence[Doctor]) -> None:
        """If σ uses the edge, a rival is elsewhere, for want of a seat or an edge, and blocks."""
        ranks, has_lost_rival = self.instance.hospitals[hospital], False
        for rival in rivals:
            is_lost = hospital not in (left := self.left[rival])
            gain = best_rank(left) - (self.instance.doctors[rival] if is_lost else left)[hospital]
            if not blocks(self.notion, gain, ranks[doctor] - ranks[rival]):
                raise Refused(f"{rival} need not block with {hospital} when it holds {doctor}")
            has_lost_rival |= is_lost
        if not has_lost_rival and len({doctor, *rivals}) <= self.instance.seats(hospital):
            raise Refused(f"{hospital} has room for {doctor} and all the rivals")
        del self.left[doctor][hospital]
        self.removed.append((doctor, hospital))

    def cut(self, hospital: Hospital, rank: int, rivals: Sequence[Doctor]) -> None:
        """The same, for each of the hospital's edges of that rank and worse."""
        ranks, seats = self.instance.hospitals[hospital], self.instance.seats(hospital)
        has_lost_rival = False
        for rival in rivals:
            gain = self._keenness(rival, hospital)
            self._count(rival, hospital)
            if hospital not in self.left[rival]:
                has_lost_rival |= blocks(self.notion, gain, rank - ranks[rival])
        better, as_good = self._above(hospital, rank), self._above(hospital, rank + 1)
        is_overfull = self.notion == "super" and as_good > seats  # σ's doctor may be one of them
        if not (has_lost_rival or better >= seats or is_overfull):
            raise Refused(f"{hospital} has room for all the rivals and for a doctor below the cut")
        del self.rivals[hospital][better:]
        if hospital not in self.uncut:
            self.uncut[hospital] = list(ranks)
        for doctor in cut_off(self.uncut[hospital], ranks, rank):
            if self.left[doctor].pop(hospital, None) is not None:
                self.removed.append((doctor, hospital))

    def overfull(self, root: Doctor, tree: Sequence[Edge], seniors: Sequence[Edge]) -> None:
        """If σ uses a best remaining edge of the crowd, one of its doctors is left out, and blocks.

        A hospital that takes one of the crowd must take its seniors too, or they block. The tree
        has a doctor for each seat that is then left, and an earlier doctor wants that seat too. So
        every non-empty set of the hospitals is wanted by more doctors than it has room for.
        """
        require(self.notion != "weak", "that reason does not hold under weak stability")
        edges: list[Edge] = []
        level: dict[Hospital, int] = {}  # the one rank that a hospital gives the crowd's doctors
        for doctor, seat in [(root, None), *tree]:
            best = best_tie(self.left[doctor])
            if seat is not None and not (seat in best and seat in level):
                raise Refused(f"{seat} is not a best choice of {doctor} and of an earlier doctor")
            for hospital in best:
                rank = self.instance.hospitals[hospital][doctor]
                is_tied = level.setdefault(hospital, rank) == rank
                require(is_tied, "a hospital is not indifferent between the crowd's doctors")
                edges.append((doctor, hospital))
        is_crowd = tree and len({root, *(doctor for doctor, _ in tree)}) == len(tree) + 1
        require(is_crowd, "the crowd needs two or more doctors, each named once")
        for doctor, hospital in seniors:
            self._keenness(doctor, hospital)
            self._count(doctor, hospital)
            if self.instance.hospitals[hospital][doctor] >= level[hospital]:
                raise Refused(f"{doctor} need not block with {hospital} when it takes the crowd")
        taken = Counter(hospital for _, hospital in tree)
        for hospital, rank in level.items():
            is_full = taken[hospital] + self._above(hospital, rank) >= self.instance.seats(hospital)
            require(is_full, "a hospital that the crowd wants has a seat to spare")
        for doctor, hospital in edges:
            del self.left[doctor][hospital]
        self.removed += edges

    def group_cut(self, name: str, rank: int, keen: Sequence[Edge]) -> None:
        """A group loses its edges of that rank and worse: see `group_cuts`."""
        group = self.instance.groups[name]
        if name not in self.groups:
            self.groups[name] = GroupRivals(self.instance, group)
        rivals = self.groups[name]
        for rival, hospital in keen:
            require(hospital in rivals.members, "one of the pairs is not in the group")
            self._keenness(rival, hospital)
            rivals.count(rival, hospital, is_lost=hospital not in self.left[rival])
        rivals.drop_from(rank + 1)
        tie_counts = self.notion == "super" or rivals.is_untied(rank)
        is_overfull = tie_counts and rivals.total > group.seats
        rivals.drop_from(rank)
        if not (is_overfull or rivals.total >= group.seats):
            raise Refused(f"{name} has room for all the rivals and for a doctor below the cut")
        for doctor in reversed(cut_off(rivals.uncut, group.ranks, rank)):
            left = self.left[doctor]
            for hospital in group.hospitals if len(group.hospitals) < len(left) else list(left):
                if hospital in rivals.members and left.pop(hospital, None) is not None:
                    self.removed.append((doctor, hospital))

    def _keenness(self, rival: Doctor, hospital: Hospital) -> float:
        """How many ranks the rival is sure to gain at the hospital, which must be enough."""
        gain = sure_gain(self.instance.doctors[rival], self.left[rival], hospital, self.notion)
        if gain < (1 if self.notion == "weak" else 0):
            raise Refused(f"{rival} need not block with {hospital}, even if it has a free seat")
        return gain

    def _count(self, rival: Doctor, hospital: Hospital) -> None:
        rivals, entry = self.rivals[hospital], (self.instance.hospitals[hospital][rival], rival)
        place = bisect_left(rivals, entry)
        if entry not in rivals[place : place + 1]:
            rivals.insert(place, entry)

    def _above(self, hospital: Hospital, rank: int) -> int:
        """How many of the hospital's rivals are better than the rank."""
        return bisect_left(self.rivals[hospital], (rank,))


def cut_off(doctors: list[Doctor], ranks: Mapping[Doctor, int], rank: int) -> list[Doctor]:
    """Take those of that rank and worse out of a list, so that no later cut looks at them."""
    tail = doctors[bisect_left(doctors, rank, key=ranks.__getitem__) :]
    del doctors[len(doctors) - len(tail) :]
    return tail
