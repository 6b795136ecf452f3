"""A random walk among the weakly stable matchings of the market with everything open.

A move takes one doctor out, lets the vacancy travel, and lets the doctor propose again. Both
chains keep stability whichever way they treat a tie, so ties are where the walk chooses.
"""

from bisect import bisect_left, insort
from collections.abc import Callable
from itertools import cycle
from math import exp
from random import Random

from closura_spec.paper.edge_sets import edge_set
from closura_spec.paper.model import Edge, Instance, Matching, ties

NOWHERE = -1
UNRANKED = 1 << 60

SETTINGS = (0.3, 0.01), (0.1, 0.15), (0.03, 0.2), (0.2, 0.12), (0.05, 0.01)
"""Taken in turn: the chance of a move to which the asked agent is indifferent, and the heat."""


class Walk:
    """Seeks a high sum of `worth`, whose typical step is `unit`. Agents are numbers here."""

    def __init__(
        self, instance: Instance, start: Matching, worth: Callable[[Edge], int], unit: int
    ) -> None:
        self.names = list(instance.doctors), list(instance.hospitals)
        ds, hs = ({name: i for i, name in enumerate(side)} for side in self.names)
        self.seats = list(map(instance.seats, hs))
        self.lists = [
            [
                [(hs[h], instance.hospitals[h][d]) for h in tie if instance.seats(h)]
                for tie in ties(ranks)
            ]
            for d, ranks in instance.doctors.items()
        ]
        self.pairs = [
            {hs[h]: (rank, instance.hospitals[h][d], worth((d, h))) for h, rank in ranks.items()}
            for d, ranks in instance.doctors.items()
        ]
        """For each doctor and hospital: the doctor's rank, the hospital's, and the worth."""
        self.queues = [
            [[(ds[d], instance.doctors[d][h]) for d in tie] for tie in ties(ranks)]
            for h, ranks in instance.hospitals.items()
        ]
        self.place, self.level = [NOWHERE] * len(ds), [UNRANKED] * len(ds)
        self.held: list[list[tuple[int, int]]] = [[] for _ in hs]  # rank and doctor, best first
        self.trail: list[tuple[int, int]] = []
        self.score, self.random = 0, Random(0).random
        for doctor, hospital in start:
            self.put(ds[doctor], hs[hospital])
        self.best_score, self.unit, self.settings = self.score, unit, cycle(SETTINGS)
        self.sidestep = 0.0

    def put(self, doctor: int, hospital: int) -> None:
        """Move a doctor, and note on the trail where they were."""
        old = self.place[doctor]
        self.trail.append((doctor, old))
        self.place[doctor], self.level[doctor] = hospital, UNRANKED
        if old != NOWHERE:
            _, rank, worth = self.pairs[doctor][old]
            del self.held[old][bisect_left(self.held[old], (rank, doctor))]
            self.score -= worth
        if hospital != NOWHERE:
            self.level[doctor], rank, worth = self.pairs[doctor][hospital]
            insort(self.held[hospital], (rank, doctor))
            self.score += worth

    def settle(self, doctor: int) -> None:
        """The doctor proposes from the top, and so does each who is evicted."""
        random, held, seats = self.random, self.held, self.seats
        while True:
            chosen = NOWHERE
            for tie in self.lists[doctor]:
                top, sidestep = 0.0, random() < self.sidestep
                for hospital, rank in tie:
                    own = held[hospital]
                    if len(own) < seats[hospital]:
                        bid = 3 + random()
                    elif rank < own[-1][0] or (sidestep and rank == own[-1][0]):
                        bid = 1 + random()
                    else:
                        continue
                    if bid > top:
                        top, chosen = bid, hospital
                if chosen != NOWHERE:
                    break
            else:
                return None
            own = held[chosen]
            if len(own) < seats[chosen]:
                return self.put(doctor, chosen)
            first = bisect_left(own, (own[-1][0], NOWHERE))
            evicted = own[first + int(random() * (len(own) - first))][1]
            self.put(evicted, NOWHERE)
            self.put(doctor, chosen)
            doctor = evicted

    def refill(self, hospital: int, away: int) -> None:
        """The hospital takes the best doctor who would come, and so does each that is left."""
        random, level, place = self.random, self.level, self.place
        while hospital != NOWHERE and len(own := self.held[hospital]) == self.seats[hospital] - 1:
            chosen, queue = NOWHERE, self.queues[hospital]
            for index in range(own[-1][0] if own else 0, len(queue)):
                top, sidestep = 0.0, random() < self.sidestep
                for doctor, rank in queue[index]:
                    if (
                        rank < level[doctor] + sidestep
                        and doctor != away
                        and place[doctor] != hospital
                    ):
                        bid = random() + (3 if place[doctor] == NOWHERE else 1)
                        if bid > top:
                            top, chosen = bid, doctor
                if chosen != NOWHERE:
                    break
            else:
                return
            vacated = place[chosen]
            self.put(chosen, hospital)
            hospital = vacated

    def run(self, moves: int, tick: Callable[[], None]) -> Matching | None:
        """Make some moves. Return the matching if it is a record, which the walk never gives up."""
        random, place = self.random, self.place
        self.sidestep, heat = next(self.settings)
        for move in range(moves):
            if move % 64 == 0:
                tick()
            doctor, before = int(random() * len(place)), self.score
            trail = self.trail = list[tuple[int, int]]()
            hospital = place[doctor]
            self.put(doctor, NOWHERE)
            self.refill(hospital, doctor)
            self.settle(doctor)
            if loss := max(0, before - self.score):
                is_record = before > self.best_score
                if is_record or loss > 50 * self.unit or random() >= exp(-loss / self.unit / heat):
                    self.trail = []
                    for doctor, hospital in reversed(trail):
                        self.put(doctor, hospital)
        if self.score > self.best_score:
            self.best_score, (doctors, hospitals) = self.score, self.names
            return edge_set((doctors[d], hospitals[h]) for d, h in enumerate(place) if h != NOWHERE)
        return None
