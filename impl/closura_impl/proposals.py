"""Algorithm 2's removals, carried over to capacities and to super stability.

They leave the search far less to do. Nothing is claimed for them but (R1).
"""

from bisect import insort
from collections import defaultdict

from closura_spec.model import Doctor, Hospital, Instance, ties
from closura_spec.notions import Notion, blocks
from closura_spec.removals import Step


def removals_with_seats(instance: Instance, notion: Notion) -> list[Step]:
    """A log of edges that are in no stable matching."""
    run = _Run(instance, notion)
    while run.idle:
        while run.idle:
            run.move_on(run.idle.pop())
        if notion == "strong":
            run.remove_crowds()
    return run.log


class _Run:
    def __init__(self, instance: Instance, notion: Notion) -> None:
        self.instance, self.notion = instance, notion
        self.rest = {doctor: iter(ties(ranks)) for doctor, ranks in instance.doctors.items()}
        self.tie: dict[Doctor, list[Hospital]] = defaultdict(list)
        self.live: dict[Doctor, dict[Hospital, None]] = {}  # what is left of that tie
        self.holders: dict[Hospital, list[tuple[int, Doctor]]] = defaultdict(list)  # best first
        self.lost: dict[Hospital, tuple[int, bool, Doctor]] = {}
        """The best doctor who has lost the hospital: the rank, and whether still in that tie."""
        self.idle = list(reversed(self.rest))
        self.log: list[Step] = []

    def move_on(self, doctor: Doctor) -> None:
        """The doctor has lost a whole tie, and proposes to the next."""
        old, new = self.tie[doctor], next(self.rest[doctor], [])
        self.tie[doctor], self.live[doctor] = new, dict.fromkeys(new)
        for hospital in old:
            self.note_loss(doctor, hospital, stays=False)
        for hospital in new:
            insort(self.holders[hospital], (self.instance.hospitals[hospital][doctor], doctor))
        for hospital in old + new:
            while self.holders[hospital] and (rivals := self.rivals_of_worst(hospital)) is not None:
                _, worst = self.holders[hospital].pop()
                self.log.append(("outnumbered", worst, hospital, rivals))
                self.note_loss(worst, hospital, stays=True)
                del self.live[worst][hospital]
                if not self.live[worst]:
                    self.idle.append(worst)

    def note_loss(self, doctor: Doctor, hospital: Hospital, stays: bool) -> None:
        loss = self.instance.hospitals[hospital][doctor], stays, doctor
        self.lost[hospital] = min(loss, self.lost.get(hospital, loss))

    def rivals_of_worst(self, hospital: Hospital) -> list[Doctor] | None:
        """Doctors who rule out the hospital's worst holder, if some do."""
        holders, seats = self.holders[hospital], self.instance.seats(hospital)
        worst = holders[-1][0]
        if hospital in self.lost:
            rank, stays, doctor = self.lost[hospital]
            if blocks(self.notion, not stays, worst - rank):
                return [doctor]
        if len(holders) > seats and (
            not seats or blocks(self.notion, 0, worst - holders[seats - 1][0])
        ):
            return [doctor for _, doctor in holders[:seats]]
        return None

    def remove_crowds(self) -> None:
        """Seat the doctors who are tied for last wherever they hold an edge, or remove them."""
        senior: dict[Hospital, list[Doctor]] = {}
        last: dict[Doctor, int] = defaultdict(int)
        for hospital, holders in self.holders.items():
            if len(holders) > self.instance.seats(hospital):
                senior[hospital] = [doctor for rank, doctor in holders if rank < holders[-1][0]]
                for _, doctor in holders[len(senior[hospital]) :]:
                    last[doctor] += 1
        seated: dict[Hospital, list[Doctor]] = {hospital: [] for hospital in senior}
        for root in [doctor for doctor, count in last.items() if count == len(self.live[doctor])]:
            if (tree := self.seat(root, seated, senior)) is None:
                continue
            hospitals = dict.fromkeys(tree.values())
            seniors = [(doctor, hospital) for hospital in hospitals for doctor in senior[hospital]]
            self.log.append(("overfull", root, list(tree.items()), seniors))
            crowd = {root, *tree}
            for hospital in hospitals:
                self.holders[hospital] = [e for e in self.holders[hospital] if e[1] not in crowd]
                del seated[hospital]
            self.idle += [root, *tree]
            self.live |= {doctor: {} for doctor in crowd}

    def seat(
        self,
        root: Doctor,
        seated: dict[Hospital, list[Doctor]],
        senior: dict[Hospital, list[Doctor]],
    ) -> dict[Doctor, Hospital] | None:
        """Seat the root along an augmenting path, or return the tree that shows there is none."""
        tree: dict[Doctor, Hospital] = {}
        via: dict[Hospital, Doctor] = {}
        doctors = [root]
        for doctor in doctors:
            for hospital in self.live[doctor]:
                if hospital not in seated:  # just emptied: the next round sees to this root
                    return None
                if hospital in via:
                    continue
                via[hospital] = doctor
                if len(seated[hospital]) + len(senior[hospital]) < self.instance.seats(hospital):
                    while (mover := via[hospital]) != root:
                        seated[hospital].append(mover)
                        seated[hospital := tree[mover]].remove(mover)
                    seated[hospital].append(root)
                    return None
                tree |= dict.fromkeys(seated[hospital], hospital)
                doctors += seated[hospital]
        return tree
