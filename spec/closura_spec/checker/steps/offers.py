"""Removals from the hospitals' side: the mirror image of `removals`.

Suppose that no stable matching σ uses an edge removed so far. Then σ gives a hospital nothing
better than the best remaining doctors for its seats. If it cannot close, it would take any of
those, so they can do no worse than that hospital. In a group, that must hold of the group's
seats too.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from typing import Literal

from closura_spec.checker import require
from closura_spec.extension.notions import Notion, blocks
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Doctor, Edge, Hospital

Offered = tuple[Literal["offered"], Doctor, Hospital]
Undersupplied = tuple[Literal["undersupplied"], Hospital, Sequence[Edge]]
Offer = Offered | Undersupplied
"""The name of a rule of `Offers`, and its arguments."""


class Offers:
    """What is left, by doctor, and as each hospital's queue of ranks and doctors, best first."""

    def __init__(self, start: Reduction, notion: Notion) -> None:
        self.instance, self.notion, self.removed = start.instance, notion, list(start.removed)
        self.left = {doctor: dict(ranks) for doctor, ranks in start.remaining.items()}
        self.ranks = {h: self.instance.quota(h).ranks for h in self.instance.hospitals}
        """Those of a hospital's group, if it has one, so that they compare across the group."""
        self.queues: dict[Hospital, list[tuple[int, Doctor]]] = {h: [] for h in self.ranks}
        for doctor, left in self.left.items():
            for hospital in left:
                self.queues[hospital].append((self.ranks[hospital][doctor], doctor))
        for queue in self.queues.values():
            queue.sort()

    def offered(self, doctor: Doctor, hospital: Hospital) -> None:
        """The doctor loses the edges with which this pair would block."""
        gain = self.gain(doctor, hospital)
        require(gain >= 0, f"{hospital} may do better than {doctor}, or close")
        self._outbid(doctor, hospital, gain)

    def undersupplied(self, root: Hospital, tree: Sequence[Edge]) -> None:
        """σ fills none of these hospitals down to its last tie, so each gains by all of that tie.

        One that is not so filled keeps its tie from the others, or it would block. The tree shares
        out all the ties' doctors and leaves the root short, and each later hospital has a doctor
        whom an earlier one wants. So every set of them is short of doctors that no other wants.
        An edge whose hospital does not want its doctor leaves that one short too, like the root.
        """
        require(self.notion != "weak", "that reason does not hold under weak stability")
        room: dict[Hospital, int] = {}
        wanted: dict[Doctor, set[Hospital]] = {}
        for doctor, hospital in [(None, root), *tree]:
            require(doctor is None or doctor in wanted, f"no earlier hospital wants {doctor}")
            if hospital not in room:
                room[hospital], tie = self.last_tie(hospital)
                for other in tie:
                    wanted.setdefault(other, set()).add(hospital)
        is_shared_out = sorted(d for d, h in tree if h in wanted[d]) == sorted(wanted)
        require(is_shared_out, "the tree does not share out the last ties")
        are_tied = all(len({self.left[d][h] for h in own}) == 1 for d, own in wanted.items())
        require(are_tied, "a doctor is not indifferent between the hospitals")
        taken = Counter([root, *(hospital for _, hospital in tree)])
        require(taken <= Counter(room), "a hospital has doctors enough")
        for doctor, own in wanted.items():
            for hospital in sorted(own):
                self._outbid(doctor, hospital, gain=1)

    def above(self, hospital: Hospital, rank: int) -> int:
        """How many of the hospital's remaining doctors are better than the rank."""
        return bisect_left(self.queues[hospital], (rank,))

    def gain(self, doctor: Doctor, hospital: Hospital) -> int:
        """The least that the hospital gains by the doctor, if σ has them elsewhere: 1, 0 or -1."""
        if hospital in self.instance.closable or hospital not in self.instance.doctors[doctor]:
            return -1
        gain = self._gain(doctor, [hospital], self.instance.seats(hospital))
        if gain >= 0 and (group := self.instance.group_of.get(hospital)):
            return min(gain, self._gain(doctor, group.hospitals, group.seats))
        return gain

    def _gain(self, doctor: Doctor, hospitals: Sequence[Hospital], seats: int) -> int:
        """By how many others the hospitals could hold together, who are better or as good."""
        rank, better, as_good = self.ranks[hospitals[0]][doctor], 0, 0
        for hospital in hospitals:
            own_seats = self.instance.seats(hospital)
            better += min(own_seats, self.above(hospital, rank))
            others = self.above(hospital, rank + 1) - (hospital in self.left[doctor])
            as_good += min(own_seats, others)
        return -1 if better >= seats else 0 if as_good >= seats else 1

    def last_tie(self, hospital: Hospital) -> tuple[int, list[Doctor]]:
        """The tie that has the hospital's last seat: the seats that it gets, and who is left."""
        queue, seats = self.queues[hospital], self.instance.seats(hospital)
        must_fill = hospital not in self.instance.closable and 0 < seats <= len(queue)
        require(must_fill, f"{hospital} has no last tie, or may close")
        is_alone = hospital not in self.instance.group_of
        require(is_alone, f"{hospital} may keep a seat free, as its group may be full")
        rank, _ = queue[seats - 1]
        start, end = self.above(hospital, rank), self.above(hospital, rank + 1)
        return seats - start, [doctor for _, doctor in queue[start:end]]

    def _outbid(self, doctor: Doctor, hospital: Hospital, gain: int) -> None:
        left, rank = self.left[doctor], self.instance.doctors[doctor][hospital]
        for other in list(left):
            if other != hospital and blocks(self.notion, left[other] - rank, gain):
                del left[other]
                queue = self.queues[other]
                del queue[bisect_left(queue, (self.ranks[other][doctor], doctor))]
                self.removed.append((doctor, other))
