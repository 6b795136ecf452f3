"""Removals from the hospitals' side."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from closura_impl.bipartite.deficient_sets import deficient_sets
from closura_impl.processes.deadline import Deadline
from closura_spec.checker.steps.offers import Offer, Offers
from closura_spec.extension.notions import Notion
from closura_spec.paper.edge_sets import edge_set
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Doctor, Hospital, Matching, ties


class Offering(NamedTuple):
    """The log, what it leaves, and an assignment of the hospitals' best remaining doctors.

    Without closures and under strong or super stability, that is the hospital-optimal stable
    matching if there is any.
    """

    log: list[Offer]
    reduction: Reduction
    choice: Matching


def offers(
    reduction: Reduction, notion: Notion, suspects: Iterable[Hospital], deadline: Deadline
) -> Offering:
    """Let hospitals offer their seats until nothing more goes, starting from the suspects."""
    run = _Run(reduction, notion)
    run.wake(suspects)
    while True:
        while run.waiting:
            deadline.tick()
            run.offer(run.waiting.popitem()[0])
        choice = run.share_out(deadline)
        if not run.waiting:
            return Offering(run.log, Reduction(reduction.instance, (), run.state.left), choice)


def with_new_offers(before: Reduction, after: Reduction) -> Iterator[Hospital]:
    """The hospitals that have lost a doctor, or been opened, between two reductions."""
    yield from sorted(before.instance.closable - after.instance.closable)
    for doctor, left in after.remaining.items():
        if len(left) < len(earlier := before.remaining[doctor]):
            yield from (hospital for hospital in earlier if hospital not in left)


class _Run:
    def __init__(self, reduction: Reduction, notion: Notion) -> None:
        self.instance = instance = reduction.instance
        self.state = Offers(Reduction(instance, (), reduction.remaining), notion)
        self.sure = [
            h for h in instance.hospitals if h not in instance.closable and instance.seats(h)
        ]
        self.ties = cache(lambda hospital: ties(instance.hospitals[hospital]))
        self.waiting: dict[Hospital, None] = {}
        self.offered = dict.fromkeys(self.sure, (0, -1))
        """The last tie that each has made offers to, and how sure of them it was."""
        self.log: list[Offer] = []

    def take(self, step: Offer) -> None:
        removed, before = self.state.removed, len(self.state.removed)
        if step[0] == "offered":
            self.state.offered(*step[1:])
        else:
            self.state.undersupplied(*step[1:])
        if len(removed) > before:
            self.log.append(step)
            self.wake(hospital for _, hospital in removed[before:])

    def wake(self, hospitals: Iterable[Hospital]) -> None:
        """These have lost a doctor, which may free a seat for any hospital of their groups."""
        members = self.state.instance.group_of
        for hospital in dict.fromkeys(hospitals):
            for other in members[hospital].hospitals if hospital in members else [hospital]:
                if other in self.offered:
                    self.waiting[other] = None

    def offer_in_group(self, hospital: Hospital) -> None:
        ties = self.ties(hospital)
        for rank in range(self.offered[hospital][0], len(ties)):
            self.offered[hospital] = rank, -1
            gains = [self.state.gain(doctor, hospital) for doctor in ties[rank]]
            for doctor, gain in zip(ties[rank], gains, strict=True):
                if gain >= 0:
                    self.take(("offered", doctor, hospital))
            if min(gains) < 1:
                return

    def offer(self, hospital: Hospital) -> None:
        if hospital in self.state.instance.group_of:
            self.offer_in_group(hospital)
            return
        ties, seats = self.ties(hospital), self.instance.seats(hospital)
        for rank in range(self.offered[hospital][0], len(ties)):
            spare = seats - self.state.above(hospital, rank + 1)
            if (stage := (rank, max(0, min(2, spare + 1)))) != self.offered[hospital]:
                self.offered[hospital] = stage
                for doctor in ties[rank]:
                    worst = next(reversed(self.state.left[doctor].values()), -1)
                    if worst >= self.instance.doctors[doctor][hospital]:
                        self.take(("offered", doctor, hospital))
            if spare <= 0:
                break

    def share_out(self, deadline: Deadline) -> Matching:
        """Give each hospital its seniors and enough of its last tie, or find who is short."""
        state, instance = self.state, self.instance
        alone = [hospital for hospital in self.sure if hospital not in state.instance.group_of]
        full = [h for h in alone if len(state.queues[h]) >= instance.seats(h)]
        wishes, placed = cache(state.last_tie), dict[Doctor, Hospital]()
        shared: set[Hospital] = set()
        shortages = list(deficient_sets(full, wishes, placed, deadline))
        for short in shortages if state.notion == "strong" else ():
            tree = [(d, placed[d]) for d in dict.fromkeys(d for h in short for d in wishes(h)[1])]
            if shared.isdisjoint(h for _, h in tree) and self.waiting.keys().isdisjoint(short):
                self.take(("undersupplied", short[0], tree))
            shared.update(short)
        for hospital in alone:
            queue, seats = state.queues[hospital], instance.seats(hospital)
            seniors = (
                len(queue) if len(queue) < seats else state.above(hospital, queue[seats - 1][0])
            )
            placed |= {doctor: hospital for _, doctor in queue[:seniors]}
        for doctor, left in state.left.items() if state.instance.group_of else ():
            if left and (worst := next(reversed(left))) in state.instance.group_of:
                placed[doctor] = worst
        return edge_set(placed.items())
