"""Further removals before optimising: the hospitals' offers, and cuts under weak stability."""

from bisect import bisect_right, insort
from collections import defaultdict
from functools import cache

from closura_impl.cover import deficient_sets
from closura_impl.deadline import Deadline
from closura_spec.invariants import Reduction, best_tie
from closura_spec.model import Doctor, Hospital, Instance, Matching, edge_set
from closura_spec.notions import Notion
from closura_spec.offers import Offer, Offers
from closura_spec.removals import Step


def weak_cuts(instance: Instance, deadline: Deadline) -> list[Step]:
    """Deferred acceptance in which only a doctor with one best hospital left proposes."""
    left = {doctor: dict(ranks) for doctor, ranks in instance.doctors.items()}
    lists = {hospital: list(ranks.items()) for hospital, ranks in instance.hospitals.items()}
    ranks: dict[Hospital, list[int]] = defaultdict(list)  # of those who have proposed
    unnamed: dict[Hospital, list[Doctor]] = defaultdict(list)
    proposed: dict[Doctor, Hospital] = {}
    log: list[Step] = []
    moved = list(left)
    while moved:
        deadline.tick()
        touched: dict[Hospital, None] = {}
        for doctor in moved:
            if len(best := best_tie(left[doctor])) == 1 and proposed.get(doctor) != best[0]:
                proposed[doctor] = hospital = best[0]
                touched[hospital] = None
                insort(ranks[hospital], instance.hospitals[hospital][doctor])
                unnamed[hospital].append(doctor)
        moved = []
        for hospital in touched:
            seats, listed = instance.seats(hospital), lists[hospital]
            if len(ranks[hospital]) < seats:
                continue
            cut = ranks[hospital][seats - 1] + 1 if seats else 0
            if listed and listed[-1][1] >= cut:
                log.append(("cut", hospital, cut, unnamed.pop(hospital)))
            while listed and listed[-1][1] >= cut:
                moved.append(doctor := listed.pop()[0])
                del left[doctor][hospital]
    return log


def offers(
    reduction: Reduction, notion: Notion, deadline: Deadline
) -> tuple[list[Offer], Matching]:
    """Let hospitals offer their seats until nothing more goes.

    Return the log, and an assignment of their best remaining doctors. Without closures and under
    strong or super stability, that is the hospital-optimal stable matching if there is any.
    """
    run = _Run(reduction, notion)
    while run.waiting:
        while run.waiting:
            deadline.tick()
            run.offer(run.waiting.popitem()[0])
        run.share_out(deadline)
    return run.log, edge_set(run.placed.items())


class _Run:
    def __init__(self, reduction: Reduction, notion: Notion) -> None:
        self.instance, self.state = reduction.instance, Offers(reduction, notion)
        self.sure = [
            h
            for h in self.instance.hospitals
            if h not in self.instance.closable and self.instance.seats(h)
        ]
        self.waiting = dict.fromkeys(self.sure)
        self.offered = dict.fromkeys(self.sure, (0, -1))
        """The last tie that each has made offers to, and how sure of them it was."""
        self.placed: dict[Doctor, Hospital] = {}
        self.log: list[Offer] = []

    def take(self, step: Offer) -> None:
        removed, before = self.state.removed, len(self.state.removed)
        self.state.apply(step)
        if len(removed) > before:
            self.log.append(step)
            self.waiting |= {h: None for _, h in removed[before:] if h in self.offered}

    def offer(self, hospital: Hospital) -> None:
        ties, seats = self.state.ties[hospital], self.instance.seats(hospital)
        for rank in range(self.offered[hospital][0], len(ties)):
            spare = seats - bisect_right(self.state.ranks[hospital], rank)
            if (stage := (rank, max(0, min(2, spare + 1)))) != self.offered[hospital]:
                self.offered[hospital] = stage
                for doctor in ties[rank]:
                    self.take(("offered", doctor, hospital))
            if spare <= 0:
                break

    def share_out(self, deadline: Deadline) -> None:
        """Give each hospital its seniors and enough of its last tie, or find who is short."""
        state, instance = self.state, self.instance
        full = [h for h in self.sure if len(state.ranks[h]) >= instance.seats(h)]
        wishes, placed = cache(state.last_tie), dict[Doctor, Hospital]()
        shared: set[Hospital] = set()
        shortages = list(deficient_sets(full, wishes, placed, deadline))
        for short in shortages if state.notion == "strong" else ():
            tree = [(d, placed[d]) for d in dict.fromkeys(d for h in short for d in wishes(h)[1])]
            if shared.isdisjoint(h for _, h in tree) and self.waiting.keys().isdisjoint(short):
                self.take(("undersupplied", short[0], tree))
            shared.update(short)
        for hospital in self.sure:
            ranks, seats = state.ranks[hospital], instance.seats(hospital)
            last = ranks[seats - 1] if len(ranks) >= seats else None
            placed |= {
                d: hospital
                for tie in state.ties[hospital][:last]
                for d in tie
                if hospital in state.left[d]
            }
        self.placed = placed
