"""Algorithm 2 without starting over: the same R as the literal one, in near-linear time.

Doctors walk down their lists one tie at a time. Each hospital keeps a cut-off rank and the
doctors who hold a live edge to it, all of one rank. One matching among the live edges is
repaired as they come and go. A search for an augmenting path that fails has grown the tree
which proves that its edges are crowded out.
"""

from collections.abc import Iterator
from math import inf
from typing import Literal

from closura_spec.paper.edge_sets import edge_set
from closura_spec.paper.model import Instance, Ranking
from closura_spec.rewriting.certificates import AnyStep, Certificate

SHORT_SEARCH = 24
"""A search that meets more doctors than this waits, to be made together with the others."""


class _Hospital:
    __slots__ = ("cutoff", "holders", "mate", "name", "ranks", "rival", "seen", "via")

    def __init__(self, name: str, ranks: Ranking) -> None:
        self.name, self.ranks = name, ranks
        self.cutoff = inf  # the worst rank that is still welcome
        self.rival: _Doctor  # who set the cut-off
        self.holders: list[_Doctor] = []
        self.mate: _Doctor | None = None
        self.seen = 0  # the last search that came here
        self.via: _Doctor  # and from which doctor


class _Doctor:
    __slots__ = ("ahead", "live", "mate", "name", "rest", "root")

    def __init__(self, name: str, ranks: Ranking) -> None:
        self.name = name
        self.rest: Iterator[tuple[str, int]] = iter(ranks.items())
        self.ahead = next(self.rest, None)  # the first entry not yet proposed to
        self.live: list[_Hospital] = []
        self.mate: _Hospital | None = None
        self.root: _Doctor  # whose tree it is in, during a joint search


def algorithm_two(instance: Instance) -> Certificate:
    """Find R and μ with (R1)-(R5). R is given as a log, with a reason for each removal."""
    run = _Run(instance)
    run.finish()
    return Certificate(run.log, edge_set((d.name, d.mate.name) for d in run.doctors if d.mate))


class _Run:
    def __init__(self, instance: Instance) -> None:
        self.hospitals = {h: _Hospital(h, ranks) for h, ranks in instance.hospitals.items()}
        self.doctors = [_Doctor(d, ranks) for d, ranks in instance.doctors.items()]
        self.log: list[AnyStep] = []
        self.idle = self.doctors[::-1]  # those with no live edge
        self.unmatched: list[_Doctor] = []  # those who may have live edges and no mate
        self.searches = 0

    def finish(self) -> None:
        waiting: dict[_Doctor, None] = {}
        while self.idle or self.unmatched or waiting:
            if self.idle:
                self.propose()
            elif self.unmatched:
                doctor = self.unmatched.pop()
                if doctor.live and not doctor.mate and not self.search(doctor, SHORT_SEARCH):
                    waiting[doctor] = None
            else:
                roots = self.search_together([d for d in waiting if d.live and not d.mate])
                waiting = dict.fromkeys(roots)

    def propose(self) -> None:
        """Move each idle doctor down their list until a tie leaves them a live edge."""
        hospitals, idle, log = self.hospitals, self.idle, self.log
        while idle:
            doctor = idle.pop()
            name, live, entry = doctor.name, doctor.live, doctor.ahead
            while entry and not live:
                tie = entry[1]
                while entry and entry[1] == tie:
                    hospital = hospitals[entry[0]]
                    entry = next(doctor.rest, None)
                    rank = hospital.ranks[name]
                    if rank > hospital.cutoff:
                        if hospital.holders:
                            log.append(("dominated", name, hospital.name, hospital.rival.name))
                        else:
                            log.append(("blocked", name, hospital.name, hospital.rival.name))
                        continue
                    if not hospital.holders:
                        hospital.cutoff, hospital.rival = rank, doctor
                    elif rank < hospital.cutoff:
                        hospital.cutoff, hospital.rival = rank, doctor
                        self.evict(hospital, "dominated")
                    hospital.holders.append(doctor)
                    live.append(hospital)
            doctor.ahead = entry
            for hospital in live:
                if not hospital.mate:
                    hospital.mate, doctor.mate = doctor, hospital
                    break
            else:
                if live:
                    self.unmatched.append(doctor)

    def evict(self, hospital: _Hospital, reason: Literal["dominated", "blocked"]) -> None:
        """Remove the hospital's live edges, on account of its rival."""
        for doctor in hospital.holders:
            if not doctor.live:  # in a crowd, whose own step removed the edge
                continue
            self.log.append((reason, doctor.name, hospital.name, hospital.rival.name))
            doctor.live.remove(hospital)
            if not doctor.live:
                doctor.mate = None
                self.idle.append(doctor)
            elif doctor.mate is hospital:
                doctor.mate = None
                self.unmatched.append(doctor)
        hospital.holders.clear()
        hospital.mate = None

    def search(self, root: _Doctor, limit: float) -> bool:
        """Match the root or remove its crowd. Give up, with False, past `limit` doctors."""
        self.searches = mark = self.searches + 1
        doctors, tree = [root], []
        for doctor in doctors:
            for hospital in doctor.live:
                if hospital.seen != mark:
                    hospital.seen, hospital.via = mark, doctor
                    if not hospital.mate:
                        _augment(hospital)
                        return True
                    doctors.append(hospital.mate)
                    tree.append(hospital)
            if len(doctors) > limit:
                return False
        held = list(zip(doctors[1:], tree, strict=True))
        self.log.append(("crowded", root.name, [(d.name, h.name) for d, h in held]))
        for doctor in doctors:
            doctor.live.clear()
            doctor.mate = None
        self.idle += doctors
        for doctor, hospital in held:
            hospital.cutoff -= 1
            hospital.rival = doctor
            self.evict(hospital, "blocked")
        return True

    def search_together(self, roots: list[_Doctor]) -> list[_Doctor]:
        """Grow disjoint trees from all the roots at once. Return those who must wait again."""
        self.searches = mark = self.searches + 1
        for root in roots:
            root.root = root
        queue = list(roots)
        for doctor in queue:
            root = doctor.root
            if root.mate:
                continue
            for hospital in doctor.live:
                if hospital.seen != mark:
                    hospital.seen, hospital.via = mark, doctor
                    if not hospital.mate:
                        _augment(hospital)
                        break
                    hospital.mate.root = root
                    queue.append(hospital.mate)
        stuck = [root for root in roots if not root.mate]
        if len(stuck) < len(roots):
            return stuck
        for root in stuck:  # no free hospital is in reach, so each search removes its tree
            if root.live:
                self.search(root, inf)
        return []


def _augment(end: _Hospital) -> None:
    """Flip the alternating path that the last search took to a free hospital."""
    hospital: _Hospital | None = end
    while hospital:
        doctor = hospital.via
        hospital.mate, doctor.mate, hospital = doctor, hospital, doctor.mate
