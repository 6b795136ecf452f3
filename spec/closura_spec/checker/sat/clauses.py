"""Stability as clauses.

Every stable matching that avoids R and meets the demands satisfies these clauses, whichever
pairs are guarded. So a refutation of them proves "none". With every pair guarded, the
converse holds too. Variables are numbered by name and rank, not by the order of the file.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import pairwise

from closura_spec.checker import Tick, no_limit, paced
from closura_spec.checker.sat.circuits import FALSE, TRUE, Circuit
from closura_spec.extension.demands import NO_DEMANDS, Demands
from closura_spec.extension.notions import Notion
from closura_spec.extension.objectives import Objective, held_ranks
from closura_spec.paper import model
from closura_spec.paper.invariants import Reduction, best_rank
from closura_spec.paper.model import UNMATCHED, Doctor, Edge, Group, Hospital, Ranking, ties

Tally = list[int]
"""Entry j is a literal that says "at least j of the inputs are true"."""

AtLeast = Callable[[int], int]
"""The same, as a function of j."""


class Encoding(Circuit):
    """Clauses over one variable for each remaining edge, made as the constraints need them.

    Seats are counted in unary, which propagates best but takes seats × inputs clauses. Above
    `widest` seats they are counted in binary.
    """

    def __init__(
        self, reduction: Reduction, notion: Notion, widest: int | None = None, tick: Tick = no_limit
    ) -> None:
        super().__init__(tick)
        self.widest, self.has_adders = widest, False
        self.reduction, self.instance, self.notion = reduction, reduction.instance, notion
        self.edge_variables: dict[Edge, int] = {}
        self._doctors: dict[Doctor, list[int]] = {}
        self._hospitals: dict[Hospital, tuple[list[int], AtLeast]] = {}
        self._groups: dict[Group, list[int]] = {}
        self._totals: dict[Hospital, list[list[int]]] = {}

    def uses(self, doctor: Doctor, hospital: Hospital) -> int:
        """The matching has this edge."""
        if hospital not in self.reduction.remaining[doctor]:
            return FALSE
        if (doctor, hospital) not in self.edge_variables:
            self.edge_variables[doctor, hospital] = self.fresh()
        return self.edge_variables[doctor, hospital]

    def doctor_holds(self, doctor: Doctor) -> list[int]:
        """Entry k says that the doctor holds a hospital of rank below k."""
        if doctor not in self._doctors:
            tiers = _tiers(self.instance.doctors[doctor])
            edges = [[self.uses(doctor, hospital) for hospital in tie] for tie in tiers]
            self._doctors[doctor] = self._fill(edges, seats=1)[0]
        return self._doctors[doctor]

    def hospital_holds(self, hospital: Hospital) -> tuple[list[int], AtLeast]:
        """Entry k says that doctors of rank below k fill the hospital. And its count."""
        if hospital not in self._hospitals:
            tiers = _tiers(self.instance.hospitals[hospital])
            edges = [[self.uses(doctor, hospital) for doctor in tie] for tie in tiers]
            self._hospitals[hospital] = self._fill(edges, self.instance.seats(hospital))
        return self._hospitals[hospital]

    def group_holds(self, group: Group) -> list[int]:
        """Entry k says that doctors of rank below k fill the group."""
        if group not in self._groups:
            tiers = _tiers(group.ranks)
            edges = [[x for doctor in tie for x in self._places(doctor, group)] for tie in tiers]
            self._groups[group] = self._fill(edges, group.seats)[0]
        return self._groups[group]

    def _places(self, doctor: Doctor, quota: Group) -> list[int]:
        listed = self.instance.doctors[doctor]
        return [self.uses(doctor, hospital) for hospital in quota.hospitals if hospital in listed]

    def guard(self, doctor: Doctor, hospital: Hospital, unless: int = FALSE) -> None:
        """The pair is in the matching, or does not block it."""
        ranks, own = self.instance.doctors[doctor], self.reduction.remaining[doctor]
        i, j = ranks[hospital], self.instance.hospitals[hospital][doctor]
        if i < best_rank(own):  # all that is as good has been removed
            doctor_better = doctor_as_good = FALSE
        else:
            doctor_better, doctor_as_good = self.doctor_holds(doctor)[i : i + 2]
        full, at_least = self.hospital_holds(hospital)
        hospital_better, hospital_as_good = full[j : j + 2]
        if group := self.instance.group_of.get(hospital):
            k = group.ranks[doctor]
            better, as_good = self.group_holds(group)[k : k + 2]
            is_outside = -self.either(*self._places(doctor, group))
            hospital_better = self.either(hospital_better, better)
            hospital_as_good = self.either(hospital_as_good, self.both(as_good, is_outside))
        closed = -at_least(1) if hospital in self.instance.closable else FALSE
        excused = unless, closed, self.uses(doctor, hospital)
        if self.notion == "weak":
            self.add(*excused, doctor_as_good, hospital_as_good)
        elif self.notion == "super":
            self.add(*excused, doctor_better, hospital_better)
        else:
            self.add(*excused, doctor_as_good, hospital_better)
            self.add(*excused, doctor_better, hospital_as_good)

    def demand(self, demands: Demands, cover: frozenset[Hospital] = frozenset()) -> None:
        """The matching meets the demands. Any `cover` will do, and a least one propagates best."""
        for edge in sorted(demands.forced):
            self.add(self.uses(*edge))
        for edge in sorted(demands.barred(self.instance)):
            self.add(-self.uses(*edge))
        for doctor, hospital in sorted(demands.no_worse_than):
            self.add(self.doctor_holds(doctor)[self.instance.doctors[doctor][hospital] + 1])
        if (rival := demands.somewhere_better_than) is not None:
            held = sorted(model.doctor_rank(self.instance, rival).items())
            self.add(*(self.doctor_holds(d)[-1 if k == UNMATCHED else int(k)] for d, k in held))
        if demands.size:
            self._demand_size(demands.size, cover)
        for matching in paced(demands.other_than, self.tick):
            self.exclude(matching)
        for objective, least in demands.totals:
            self._demand_total(objective, least)
        if demands.hospitals_no_worse_than:
            floors = held_ranks(self.instance, demands.hospitals_no_worse_than)
            for hospital, ranks in sorted(floors.items()):
                for k, rank in enumerate(ranks, start=1):
                    self.add(self.holds_above(hospital, rank + 1, k))
        if (rival := demands.somewhere_better_for_hospitals_than) is not None:
            theirs = sorted(held_ranks(self.instance, rival).items())
            seats = [(h, rank, k) for h, own in theirs for k, rank in enumerate([*own, -1], 1)]
            self.add(*(self.holds_above(*seat) for seat in seats))

    def holds_above(self, hospital: Hospital, rank: int, count: int) -> int:
        """The hospital or its group holds so many doctors of rank below this; for -1, of any."""
        if hospital not in self._totals:
            self._totals[hospital] = totals = [self.total(())]
            for tie in _tiers((quota := self.instance.quota(hospital)).ranks):
                so_far = [(digit, 1 << place) for place, digit in enumerate(totals[-1])]
                new = [(literal, 1) for doctor in tie for literal in self._places(doctor, quota)]
                totals.append(self.total(so_far + new))
        return self.at_least(self._totals[hospital][rank], count)  # the last total has them all

    def _demand_size(self, size: int, cover: frozenset[Hospital]) -> None:
        """Count what is unused of the cover's seats, and of the doctors who may go elsewhere."""
        unused = []
        for doctor, left in sorted(self.reduction.remaining.items()):
            if elsewhere := sorted(left.keys() - cover):
                unused.append(-self.either(*(self.uses(doctor, h) for h in elsewhere)))
        for hospital, ranks in sorted(self.instance.hospitals.items()):
            seats = min(self.instance.seats(hospital), len(ranks)) if hospital in cover else 0
            unused += [-self.hospital_holds(hospital)[1](k + 1) for k in range(seats)]
        if size > len(unused):
            self.add()
        else:
            self._fill([unused], seats=len(unused) - size)

    def _demand_total(self, objective: Objective, least: int) -> None:
        """Each doctor falls short of their best worth, or of 0, by an amount. Bound their sum."""
        losses, slack = [], -least
        for doctor, left in sorted(self.reduction.remaining.items()):
            pairs = [(doctor, hospital) for hospital in sorted(left)]
            worths = [(self.uses(*e), objective.worth(self.instance, *e)) for e in pairs]
            worths.append((-self.doctor_holds(doctor)[-1], 0))
            slack += (best := max(worth for _, worth in worths))
            for place in range((best - min(worth for _, worth in worths)).bit_length()):
                digit = [literal for literal, worth in worths if (best - worth) >> place & 1]
                losses.append((self.either(*digit), 1 << place))
        self.add(-self.at_least(self.total(losses), slack + 1))

    def exclude(self, matching: Iterable[Edge]) -> None:
        """The matching differs from this one: it lacks a pair, or places another doctor."""
        pairs = sorted(matching)
        others = sorted(self.instance.doctors.keys() - {doctor for doctor, _ in pairs})
        self.add(*[-self.uses(*e) for e in pairs], *[self.doctor_holds(d)[-1] for d in others])

    def close(self) -> None:
        """Bound the agents that no constraint has touched, so that a model is a matching."""
        touched = [self.instance.group_of.get(hospital) for _, hospital in self.edge_variables]
        for group in filter(None, touched):
            self.group_holds(group)
        doctors: dict[Doctor, list[int]] = defaultdict(list)
        hospitals: dict[Hospital, list[int]] = defaultdict(list)
        for (doctor, hospital), variable in self.edge_variables.items():
            if doctor not in self._doctors:
                doctors[doctor].append(variable)
            if hospital not in self._hospitals:
                hospitals[hospital].append(variable)
        for variables in doctors.values():
            self._fill([variables], seats=1)
        for hospital, variables in hospitals.items():
            self._fill([variables], self.instance.seats(hospital))

    def _fill(self, tiers: Sequence[Sequence[int]], seats: int) -> tuple[list[int], AtLeast]:
        """Allow at most `seats` true inputs. Say when the first k tiers reach that, and 1."""
        seats = min(seats, sum(map(len, tiers)) + 1)
        if self.widest is not None and seats > self.widest:
            return self._fill_in_binary(tiers, seats)
        tally: Tally = [TRUE] + [FALSE] * max(seats, 1)
        full = [tally[seats]]
        for tier in tiers:
            for literal in tier:
                if literal != FALSE:
                    self.tick()
                    self.add(-literal, -tally[seats])
                    tally = self._count(tally, literal)
            full.append(tally[seats])
        return full, lambda j: tally[j] if j < len(tally) else FALSE

    def _fill_in_binary(
        self, tiers: Sequence[Sequence[int]], seats: int
    ) -> tuple[list[int], AtLeast]:
        """The first k tiers fill the seats if the seats are full and no later input is true."""
        self.has_adders = True
        inputs = [(literal, 1) for tier in tiers for literal in tier if literal != FALSE]
        digits, later = cache(lambda: self.total(inputs)), [FALSE]
        for tier in reversed(tiers):
            later.append(self.either(later[-1], *tier))

        def at_least(count: int) -> int:
            if count > len(inputs):  # so more seats than inputs need no sum at all
                return FALSE
            return later[-1] if count == 1 else self.at_least(digits(), count)

        self.add(-at_least(seats + 1))
        full = at_least(seats)
        return [self.both(full, -used) for used in reversed(later)], at_least

    def _count(self, tally: Tally, literal: int) -> Tally:
        """The tally after one more input: at least j if so before, or if j - 1 and this one."""
        after = [TRUE]
        for fewer, same in pairwise(tally):
            if fewer == FALSE:
                after.append(FALSE)
            elif fewer == TRUE and same == FALSE:
                after.append(literal)
            else:
                now = self.fresh()
                self.add(-same, now)
                self.add(-fewer, -literal, now)
                self.add(-now, same, literal)
                self.add(-now, fewer)
                after.append(now)
        return after


def _tiers(ranks: Ranking) -> list[list[str]]:
    return [sorted(tie) for tie in ties(ranks)]


def encode(
    reduction: Reduction,
    notion: Notion,
    guarded: Iterable[Edge] | None = None,
    demands: Demands = NO_DEMANDS,
    tick: Tick = no_limit,
    widest: int | None = None,
    cover: frozenset[Hospital] = frozenset(),
) -> Encoding:
    """Clauses for a matching that none of the `guarded` pairs blocks; by default, all of E."""
    encoding = Encoding(reduction, notion, widest, tick)
    for doctor, hospital in sorted(reduction.instance.edges() if guarded is None else guarded):
        tick()
        encoding.guard(doctor, hospital)
    encoding.demand(demands, cover)
    encoding.close()
    return encoding
