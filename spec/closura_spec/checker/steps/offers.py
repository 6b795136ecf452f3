"""Removals from the hospitals' side: the mirror image of `removals`.

Suppose that no stable matching σ uses an edge removed so far. Then σ gives a hospital nothing
better than the best remaining doctors for its seats. If it cannot close, it would take any of
those, so they can do no worse than that hospital. In a group, that must hold of the group's
seats too.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal

from closura_spec.checker.steps.removals import Refused
from closura_spec.extension.notions import Notion, blocks
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Doctor, Edge, Hospital, Ranking

Offered = tuple[Literal["offered"], Doctor, Hospital]
"""(reason, doctor, hospital). The doctor loses the edges with which this pair would block."""

Undersupplied = tuple[Literal["undersupplied"], Hospital, Sequence[Edge]]
"""(reason, root, tree). These hospitals' last ties have too few doctors for them all."""

Offer = Offered | Undersupplied


def replay_offers(reduction: Reduction, offers: Iterable[Offer], notion: Notion) -> Reduction:
    """Check every step, and return the further reduction."""
    state = Offers(reduction, notion)
    for number, step in enumerate(offers, start=1):
        try:
            state.apply(step)
        except KeyError as name:
            raise Refused(f"Offer {number} fails: there is no such pair ({name}).") from None
        except Refused as reason:
            raise Refused(f"Offer {number} fails: {reason}.") from None
    return Reduction(reduction.instance, state.removed, state.left)


class Offers:
    """What is left, by doctor, and as each hospital's queue of ranks and doctors, best first."""

    def __init__(self, reduction: Reduction, notion: Notion) -> None:
        self.instance, self.notion = reduction.instance, notion
        self.removed = list(reduction.removed)
        self.left = {doctor: dict(ranks) for doctor, ranks in reduction.remaining.items()}
        self.members = self.instance.group_of
        self.ranks: dict[Hospital, Ranking] = dict(self.instance.hospitals)
        """Those of a hospital's group, if it has one, so that they compare across the group."""
        self.ranks |= {hospital: group.ranks for hospital, group in self.members.items()}
        self.queues: dict[Hospital, list[tuple[int, Doctor]]] = {h: [] for h in self.ranks}
        for doctor, left in self.left.items():
            for hospital in left:
                self.queues[hospital].append((self.ranks[hospital][doctor], doctor))
        for queue in self.queues.values():
            queue.sort()

    def above(self, hospital: Hospital, rank: int) -> int:
        """How many of the hospital's remaining doctors are better than the rank."""
        return bisect_left(self.queues[hospital], (rank,))

    def apply(self, step: Offer) -> None:
        """Check a step, and remove its edges."""
        if step[0] == "offered":
            _, doctor, hospital = step
            if (gain := self.gain(doctor, hospital)) < 0:
                raise Refused(f"{hospital} may do better than {doctor}, or close")
            self._outbid([(doctor, hospital)], gain)
        elif self.notion == "weak":
            raise Refused("that reason does not hold under weak stability")
        else:
            self._outbid(self._undersupplied(step), gain=1)

    def gain(self, doctor: Doctor, hospital: Hospital) -> int:
        """The least that the hospital gains by the doctor, if σ has them elsewhere: 1, 0 or -1."""
        if hospital in self.instance.closable or hospital not in self.instance.doctors[doctor]:
            return -1
        gain = self._gain(doctor, [hospital], self.instance.seats(hospital))
        if gain >= 0 and (group := self.members.get(hospital)):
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
        if hospital in self.instance.closable or not 0 < seats <= len(queue):
            raise Refused(f"{hospital} has no last tie, or may close")
        if hospital in self.members:
            raise Refused(f"{hospital} may keep a seat free, as its group may be full")
        rank, _ = queue[seats - 1]
        start, end = self.above(hospital, rank), self.above(hospital, rank + 1)
        return seats - start, [doctor for _, doctor in queue[start:end]]

    def _undersupplied(self, step: Undersupplied) -> list[Edge]:
        """σ fills none of these hospitals down to its last tie, so each gains by all of that tie.

        One that is not so filled keeps its tie from the others, or it would block. The tree shares
        out all the ties' doctors and leaves the root short, and each later hospital has a doctor
        whom an earlier one wants. So every set of them is short of doctors that no other wants.
        """
        _, root, tree = step
        room: dict[Hospital, int] = {}
        wanted: dict[Doctor, set[Hospital]] = {}
        for doctor, hospital in [(None, root), *tree]:
            if doctor is not None and doctor not in wanted:
                raise Refused(f"no earlier hospital wants {doctor}")
            if hospital not in room:
                room[hospital], tie = self.last_tie(hospital)
                for other in tie:
                    wanted.setdefault(other, set()).add(hospital)
        if sorted(d for d, h in tree if h in wanted[d]) != sorted(wanted):
            raise Refused("the tree does not share out the last ties")
        if any(len({self.left[d][h] for h in offers}) > 1 for d, offers in wanted.items()):
            raise Refused("a doctor is not indifferent between the hospitals")
        if Counter([root, *(hospital for _, hospital in tree)]) - Counter(room):
            raise Refused("a hospital has doctors enough")
        return [(doctor, h) for doctor, offers in wanted.items() for h in sorted(offers)]

    def _outbid(self, pairs: Iterable[Edge], gain: int) -> None:
        for doctor, hospital in pairs:
            left, rank = self.left[doctor], self.instance.doctors[doctor][hospital]
            for other in [
                h for h in left if h != hospital and blocks(self.notion, left[h] - rank, gain)
            ]:
                del left[other]
                queue = self.queues[other]
                del queue[bisect_left(queue, (self.ranks[other][doctor], doctor))]
                self.removed.append((doctor, other))
