"""The ways to make a case smaller."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from closura.instance import Instance
from closura.lists import renaming
from closura_spec.model import Matching, ties
from closura_spec.small_instances import names

Edit = tuple[str, str, str]
"""What to do, and to which doctor and hospital. The empty name stands for nobody."""

Scores = dict[str, dict[str, float]]


@dataclass(frozen=True)
class Case:
    """An instance and, where a checker is audited, the matching that it is asked about."""

    instance: Instance
    matching: Matching | None = None

    @property
    def shape(self) -> tuple[int, int]:
        """The sizes of the two sides."""
        return len(self.instance.doctors), len(self.instance.hospitals)

    @cached_property
    def weight(self) -> tuple[int, ...]:
        """What shrinking lowers: pairs, then agents, then everything else."""
        instance = self.instance
        lists = (*instance.doctors.values(), *instance.hospitals.values())
        tied = sum(len(ranks) - len(set(ranks.values())) for ranks in lists)
        seats = sum(abs(seats - 1) for seats in instance.capacities.values())
        rest = tied + seats + len(instance.closable) + len(self.matching or ())
        return sum(map(len, instance.doctors.values())), len(lists), rest


def agent_removals(case: Case) -> list[Edit]:
    """Each agent, removed."""
    instance = case.instance
    doctors = [("agents", doctor, "") for doctor in instance.doctors]
    return doctors + [("agents", "", hospital) for hospital in instance.hospitals]


def pair_removals(case: Case) -> list[Edit]:
    """Each pair, removed."""
    return [("pair", doctor, hospital) for doctor, hospital in case.instance.edges()]


def seat_removals(case: Case) -> list[Edit]:
    """Half of each hospital's seats, a quarter, and so on. The number stands for the doctor."""
    return [
        ("seat", str(max(1, seats >> halvings)), hospital)
        for hospital, seats in case.instance.capacities.items()
        for halvings in range(1, max(2, seats.bit_length()))
    ]


def tidied(case: Case) -> Case:
    """The case without the agents who list nobody."""
    instance = case.instance
    idle = [("agents", d, "") for d, own in instance.doctors.items() if not own]
    idle += [("agents", "", h) for h, own in instance.hospitals.items() if not own]
    return edited(case, idle) if idle else case


def part_removals(case: Case) -> list[Edit]:
    """Each pair, closure and extra seat removed, and each tie broken either way."""
    instance = case.instance
    edits = pair_removals(case)
    edits += [("closure", "", hospital) for hospital in sorted(instance.closable)]
    edits += seat_removals(case)
    edits += [("unmatch", doctor, hospital) for doctor, hospital in sorted(case.matching or ())]
    for way in "up", "down":
        for doctor, ranks in instance.doctors.items():
            edits += [(f"doctor {way}", doctor, h) for t in ties(ranks) if t[1:] for h in t]
        for hospital, ranks in instance.hospitals.items():
            edits += [(f"hospital {way}", d, hospital) for t in ties(ranks) if t[1:] for d in t]
    return edits


def scores(instance: Instance) -> tuple[Scores, Scores]:
    """A copy of each side's ranks, in which fractions can go between them."""
    doctors, hospitals = (
        {agent: {other: float(k) for other, k in own.items()} for agent, own in side.items()}
        for side in (instance.doctors, instance.hospitals)
    )
    return doctors, hospitals


def edited(case: Case, edits: Iterable[Edit]) -> Case:
    """The case after these edits. An edit whose object is already gone does nothing."""
    instance = case.instance
    doctors, hospitals = scores(instance)
    closable, seats = set(instance.closable), dict(instance.capacities)
    matching = set(case.matching or ())
    for action, doctor, hospital in edits:
        if action == "agents":
            for other in doctors.pop(doctor, ()):
                del hospitals[other][doctor]
            for other in hospitals.pop(hospital, ()):
                del doctors[other][hospital]
        elif action == "closure":
            closable.discard(hospital)
        elif action == "seat":
            seats[hospital] = max(1, seats[hospital] - int(doctor or 1))
        elif action == "unmatch":
            matching.discard((doctor, hospital))
        elif hospital not in doctors.get(doctor, ()):
            continue
        elif action == "pair":
            del doctors[doctor][hospital], hospitals[hospital][doctor]
        elif action.startswith("doctor"):
            doctors[doctor][hospital] += 0.25 if action.endswith("down") else -0.25
        else:
            hospitals[hospital][doctor] += 0.25 if action.endswith("down") else -0.25
    seats = {hospital: count for hospital, count in seats.items() if hospital in hospitals}
    result = Instance.from_ranks(doctors, hospitals, closable & hospitals.keys(), seats)
    kept = frozenset((d, h) for d, h in matching if h in doctors.get(d, ()))
    return Case(result, None if case.matching is None else kept)


def renamed(case: Case, ds: dict[str, str], hs: dict[str, str]) -> Case:
    """The case under new names. Agents who get the same name merge."""
    matching = case.matching and frozenset((ds[d], hs[h]) for d, h in case.matching)
    return Case(renaming.renamed(case.instance, ds, hs), matching)


def plainly_named(case: Case) -> Case:
    """The case with doctors a, b, c and hospitals x, y, z."""
    doctors, hospitals = case.instance.doctors, case.instance.hospitals
    ds, hs = names(len(doctors), len(hospitals))
    return renamed(case, dict(zip(doctors, ds, strict=True)), dict(zip(hospitals, hs, strict=True)))
