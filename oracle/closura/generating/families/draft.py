"""An instance under construction."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from itertools import count
from random import Random
from typing import TypeVar

from closura.generating.scope import Scope
from closura.lists import limits
from closura_spec.paper.model import GroupRanks, Instance

T = TypeVar("T")
Scores = dict[str, dict[str, float]]

LAST = 1000
"""A score worse than any that a generator gives on purpose."""


class Draft:
    """Agents and pairs with scores on any scale, lower being better."""

    def __init__(self, rng: Random, scope: Scope) -> None:
        self.rng, self.scope = rng, scope
        self.doctors: Scores = {}
        self.hospitals: Scores = {}
        self.closable: set[str] = set()
        self.seats: dict[str, int] = {}
        self.groups: list[tuple[list[str], int]] = []
        """Hospitals, and the seats that they share. With none, `finish` may draw some."""
        self.shuffles_order = True
        self._lot = partial(next, iter(rng.random, None))  # a random number, whatever it is given
        self._numbers = count()

    def chance(self, probability: float) -> bool:
        """True with this probability."""
        return self.rng.random() < probability

    def shuffled(self, items: Iterable[T]) -> list[T]:
        """The items in a random order."""
        return sorted(items, key=self._lot)

    def doctor(self) -> str:
        """A new doctor."""
        self.doctors[name := f"d{next(self._numbers)}"] = {}
        return name

    def hospital(self, closable: bool = False) -> str:
        """A new hospital. It is closable only where the scope allows."""
        self.hospitals[name := f"h{next(self._numbers)}"] = {}
        if (closable and self.scope.has_closures) or self.scope.is_housing:
            self.closable.add(name)
        return name

    def pair(self, doctor: str, hospital: str, for_doctor: float, for_hospital: float) -> None:
        """Set a pair's scores. A third hospital is left out where the degree is two."""
        own = self.doctors[doctor]
        if self.scope.problem != "degree-two" or len(own) < 2 or hospital in own:
            own[hospital], self.hospitals[hospital][doctor] = for_doctor, for_hospital

    def unpair(self, doctor: str, hospital: str) -> None:
        """Remove a pair."""
        del self.doctors[doctor][hospital], self.hospitals[hospital][doctor]

    def pairs(self) -> list[tuple[str, str]]:
        """Every pair."""
        return [(doctor, hospital) for doctor, own in self.doctors.items() for hospital in own]

    def include(self, instance: Instance) -> None:
        """Add a copy of an instance."""
        copies = {h: self.hospital(h in instance.closable) for h in instance.hospitals}
        for name, ranks in instance.doctors.items():
            doctor = self.doctor()
            for hospital, rank in ranks.items():
                self.pair(doctor, copies[hospital], rank, instance.hospitals[hospital][name])

    def add_seats(self) -> None:
        """Give some hospitals k more seats, and k doctors whom they rank first and who want them.

        Those doctors take those seats, so what was hard about the rest stays so.
        """
        rng = self.rng
        hospitals = self.shuffled(self.hospitals)
        for hospital in hospitals[: rng.randint(1, max(1, min(len(hospitals) // 2, 8)))]:
            more = min(rng.choice((1, 1, 1, 2, 3)), self.scope.max_size - len(self.doctors))
            for _ in range(more):
                self.seats[hospital] = self.seats.get(hospital, 1) + 1
                self.pair(self.doctor(), hospital, 0, -LAST - rng.randrange(2))
                self.groups = [(own, seats + (hospital in own)) for own, seats in self.groups]

    def edit(self) -> None:
        """Make one small change at random: to a score, a pair or a closure."""
        rng = self.rng
        doctor, hospital = rng.choice(list(self.doctors)), rng.choice(list(self.hospitals))
        own = self.doctors[doctor]
        if own and self.chance(0.6):
            hospital = rng.choice(list(own))
        theirs = self.hospitals[hospital]
        if self.scope.has_closures and self.chance(0.15):
            self.closable ^= {hospital}
        elif hospital not in own:
            self.pair(doctor, hospital, self._near(own), self._near(theirs))
        elif self.chance(0.2):
            self.unpair(doctor, hospital)
        elif self.chance(0.5):
            own[hospital] = self._near(own)
        else:
            theirs[doctor] = self._near(theirs)

    def _near(self, scores: Mapping[str, float]) -> float:
        return self.rng.choice([*scores.values()] or [0]) + self.rng.choice((0, 0, -0.5, 0.5))

    def finish(self) -> Instance:
        """Fit the draft to the scope, and shuffle its names and orders."""
        self._fit_sizes()
        self._fit_preferences()
        rng = self.rng
        prefixes = rng.choice((("d", "h"), ("", ""), ("m", "w")))  # both sides may share names
        names = []
        for side, prefix in zip((self.doctors, self.hospitals), prefixes, strict=True):
            numbers = self.shuffled(range(1, len(side) + 1))
            agents = self.shuffled(side) if self.shuffles_order else side
            names.append({a: f"{prefix}{n}" for a, n in zip(agents, numbers, strict=True)})
        ds, hs = names
        doctors: Scores = {name: {} for name in ds.values()}
        hospitals: Scores = {name: {} for name in hs.values()}
        for d, h in self.shuffled(self.pairs()):
            doctors[ds[d]][hs[h]] = self.doctors[d][h]
            hospitals[hs[h]][ds[d]] = self.hospitals[h][d]
        return Instance.from_ranks(
            doctors,
            hospitals,
            [hs[h] for h in hs if h in self.closable],
            {hs[h]: self.seats[h] for h in hs if h in self.seats},
            dict(self._named_groups(ds, hs)) if self.scope.groups else {},
        )

    def _named_groups(
        self, ds: Mapping[str, str], hs: Mapping[str, str]
    ) -> Iterator[tuple[str, GroupRanks]]:
        """A group gives a doctor the score that the first of its hospitals does."""
        for number, (own, seats) in enumerate(self.groups or self._drawn_groups(), start=1):
            members = [hospital for hospital in own if hospital in hs]
            scores = {ds[d]: k for h in members[::-1] for d, k in self.hospitals[h].items()}
            order = sorted(self.shuffled(scores), key=scores.__getitem__)
            if self.scope.problem == "strict":
                scores = {doctor: rank for rank, doctor in enumerate(order)}
            yield f"g{number}", ([hs[h] for h in members], seats, {d: scores[d] for d in order})

    def _drawn_groups(self) -> Iterator[tuple[list[str], int]]:
        """Most hospitals get one, with some or all of their seats, or now and then none."""
        rng, free = self.rng, self.shuffled(self.hospitals)
        while free:
            members = [free.pop() for _ in range(min(len(free), rng.choice((1, 2, 2, 3, 4))))]
            room = sum(self.seats.get(hospital, 1) for hospital in members)
            if self.chance(0.8):
                seats = 0 if self.chance(0.08) else rng.randint(max(1, room // 2), max(1, room))
                yield members, seats

    def _fit_sizes(self) -> None:
        scope = self.scope
        most = most_hospitals = scope.max_size
        if scope.complete and scope.problem == "degree-two":
            most_hospitals = min(most, 2)
        if scope.equal_sides:
            most = most_hospitals
        for side, others, limit in (
            (self.doctors, self.hospitals, most),
            (self.hospitals, self.doctors, most_hospitals),
        ):
            for agent in list(side)[limit:]:
                for partner in side.pop(agent):
                    del others[partner][agent]
        for side in (self.doctors, self.hospitals) if scope.non_empty else ():
            for agent in [agent for agent, own in side.items() if not own]:
                del side[agent]
        while scope.equal_sides and len(self.doctors) != len(self.hospitals):
            few = len(self.doctors) < len(self.hospitals)
            new = self.doctor() if few else self.hospital()
            if scope.non_empty:
                other = self.rng.choice(list(self.hospitals if few else self.doctors))
                self.pair(*((new, other) if few else (other, new)), LAST, LAST)

    def _fit_preferences(self) -> None:
        rng, problem = self.rng, self.scope.problem
        if self.scope.is_housing:
            self.closable = set(self.hospitals)
        if self.scope.complete:
            limits.within(limits.PAIRS, len(self.doctors) * len(self.hospitals), "pairs")
        reshaped = self.scope.complete or self.scope.is_housing or problem == "separated"
        for doctor, own in self.doctors.items() if reshaped else ():
            for hospital in self.hospitals if self.scope.complete else ():
                if hospital not in own:
                    self.pair(doctor, hospital, LAST + rng.randrange(3), LAST + rng.randrange(3))
            for hospital in own:
                if problem == "separated" and hospital in self.closable:
                    own[hospital] += 10 * LAST
                elif self.scope.is_housing:
                    self.hospitals[hospital][doctor] = 0
        for side in (self.doctors, self.hospitals) if problem == "strict" else ():
            for agent, scores in side.items():
                order = sorted(self.shuffled(scores), key=scores.__getitem__)
                side[agent] = {partner: rank for rank, partner in enumerate(order)}
