"""The ways to make a case smaller."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from closura.generating.families.draft import Scores
from closura.instance import Instance
from closura.lists import renaming
from closura_spec.enumeration.small_instances import names
from closura_spec.paper.model import Group, GroupRanks, Matching, ties

Edit = tuple[str, str, str]
"""What to do, and to which doctor and hospital. The empty name stands for nobody."""

Entry = tuple[str, str, str]
"""Who lists a pair, "doctor" or "hospital"; and the pair's doctor and hospital."""


@dataclass(frozen=True)
class AuditCase:
    """An instance and, where a checker is audited, the matching that it is asked about."""

    instance: Instance
    matching: Matching | None = None
    unreturned: frozenset[Entry] = frozenset()
    """Pairs of the instance that only one side is to list. So edits treat them like any other."""

    @cached_property
    def market(self) -> Instance:
        """The instance with only the acceptable pairs."""
        if not self.unreturned:
            return self.instance
        removals = [("pair", doctor, hospital) for _, doctor, hospital in self.unreturned]
        return edited(AuditCase(self.instance), removals).instance

    @cached_property
    def sent(self) -> Instance:
        """The lists that the solver gets. They need not be mutual, so they are only for reading."""
        if not self.unreturned:
            return self.instance
        doctors, hospitals = sides = scores(self.instance)
        for side, doctor, hospital in self.unreturned:
            if side == "doctor":
                del hospitals[hospital][doctor]
            else:
                del doctors[doctor][hospital]
        return rebuilt(self.instance, sides)

    def on(self, instance: Instance) -> "AuditCase":
        """The case on a changed instance. What it said of a pair that has gone goes too."""
        lists, matching = instance.doctors, self.matching
        if matching:
            matching = frozenset((d, h) for d, h in matching if h in lists.get(d, ()))
        unreturned = frozenset(e for e in self.unreturned if e[2] in lists.get(e[1], ()))
        return AuditCase(instance, matching, unreturned)

    def with_scores(
        self, sides: Sequence[Scores], seats: Mapping[str, int] | None = None
    ) -> "AuditCase":
        """The case with changed `scores`, and perhaps other seats."""
        return self.on(rebuilt(self.instance, sides, seats=seats))

    @property
    def shape(self) -> tuple[int, int]:
        """The sizes of the two sides."""
        return len(self.instance.doctors), len(self.instance.hospitals)

    @cached_property
    def weight(self) -> tuple[int, ...]:
        """What shrinking lowers: pairs, then agents, then everything else."""
        instance = self.instance
        lists = (*instance.doctors.values(), *instance.hospitals.values())
        groups = instance.groups.values()
        rankings = (*lists, *(group.ranks for group in groups))
        tied = sum(len(ranks) - len(set(ranks.values())) for ranks in rankings)
        shared = sum(1 + len(group.hospitals) + abs(group.seats - 1) for group in groups)
        seats = sum(abs(seats - 1) for seats in instance.capacities.values())
        rest = tied + seats + shared + len(instance.closable) + len(self.matching or ())
        rest += len(self.unreturned)
        return sum(map(len, instance.doctors.values())), len(lists), rest


def agent_removals(case: AuditCase) -> list[Edit]:
    """Each agent, removed."""
    instance = case.instance
    doctors = [("agents", doctor, "") for doctor in instance.doctors]
    return doctors + [("agents", "", hospital) for hospital in instance.hospitals]


def pair_removals(case: AuditCase) -> list[Edit]:
    """Each pair, removed."""
    return [("pair", doctor, hospital) for doctor, hospital in case.instance.edges()]


def seat_removals(case: AuditCase) -> list[Edit]:
    """Half of each hospital's seats, a quarter, and so on. The number stands for the doctor."""
    return [
        ("seat", str(max(1, seats >> halvings)), hospital)
        for hospital, seats in case.instance.capacities.items()
        for halvings in range(1, max(2, seats.bit_length()))
    ]


def group_removals(case: AuditCase) -> list[Edit]:
    """Each group, each of its hospitals' memberships, and some of its seats.

    The group's name stands for the doctor, and a number of seats for the hospital.
    """
    edits = []
    for name, group in case.instance.groups.items():
        edits += [("group", name, ""), *(("member", name, h) for h in group.hospitals)]
        fewer = sorted({group.seats // 2, group.seats - 1, 1}) if group.seats != 1 else []
        edits += [("shared seats", name, str(seats)) for seats in fewer if seats > 0]
    return edits


def tidied(case: AuditCase) -> AuditCase:
    """The case without the agents who list nobody."""
    instance = case.instance
    idle = [("agents", d, "") for d, own in instance.doctors.items() if not own]
    idle += [("agents", "", h) for h, own in instance.hospitals.items() if not own]
    return edited(case, idle) if idle else case


def part_removals(case: AuditCase) -> list[Edit]:
    """Each pair, closure, group and extra seat removed, and each tie broken either way."""
    instance = case.instance
    edits = pair_removals(case)
    edits += [("closure", "", hospital) for hospital in sorted(instance.closable)]
    edits += group_removals(case) + seat_removals(case)
    edits += [("unmatch", doctor, hospital) for doctor, hospital in sorted(case.matching or ())]
    edits += [("return", doctor, hospital) for _, doctor, hospital in sorted(case.unreturned)]
    for way in "up", "down":
        for doctor, ranks in instance.doctors.items():
            edits += [(f"doctor {way}", doctor, h) for t in ties(ranks) if t[1:] for h in t]
        for hospital, ranks in instance.hospitals.items():
            tied = (d for tie in ties(instance.quota(hospital).ranks) if tie[1:] for d in tie)
            edits += [(f"hospital {way}", doctor, hospital) for doctor in tied if doctor in ranks]
    return edits


def scores(instance: Instance) -> tuple[Scores, Scores]:
    """A copy of each side's ranks, in which fractions can go between them.

    A hospital in a group gets the group's. Changing one of those changes it for the whole group.
    """
    doctors, hospitals = (
        {agent: {other: float(k) for other, k in own.items()} for agent, own in side.items()}
        for side in (instance.doctors, instance.hospitals)
    )
    for hospital, group in instance.group_of.items():
        hospitals[hospital] = {doctor: group.ranks[doctor] for doctor in hospitals[hospital]}
    return doctors, hospitals


def rebuilt(
    old: Instance,
    sides: Sequence[Scores],
    closable: Iterable[str] | None = None,
    seats: Mapping[str, int] | None = None,
    groups: Mapping[str, Group] | None = None,
) -> Instance:
    """An instance from changed `scores`. What is not given stays, for the hospitals that do."""
    doctors, hospitals = sides
    shared: dict[str, GroupRanks] = {}
    for name, group in (old.groups if groups is None else groups).items():
        members = [hospital for hospital in group.hospitals if hospital in hospitals]
        given = [entry for hospital in members for entry in hospitals[hospital].items()]
        changed = {doctor: score for doctor, score in given if score != group.ranks.get(doctor)}
        shared[name] = members, group.seats, {**group.ranks, **changed}
    return Instance.from_ranks(
        doctors,
        hospitals,
        hospitals.keys() & (old.closable if closable is None else closable),
        {h: n for h, n in (old.capacities if seats is None else seats).items() if h in hospitals},
        shared,
    )


def edited(case: AuditCase, edits: Iterable[Edit]) -> AuditCase:
    """The case after these edits. An edit whose object is already gone does nothing."""
    instance = case.instance
    doctors, hospitals = scores(instance)
    closable, seats = set(instance.closable), dict(instance.capacities)
    matching, groups = set(case.matching or ()), dict(instance.groups)
    unreturned = case.unreturned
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
        elif action in ("group", "member", "shared seats"):
            _edit_group(groups, action, doctor, hospital)
        elif action == "unmatch":
            matching.discard((doctor, hospital))
        elif action == "return":
            unreturned -= {("doctor", doctor, hospital), ("hospital", doctor, hospital)}
        elif hospital not in doctors.get(doctor, ()):
            continue
        elif action == "pair":
            del doctors[doctor][hospital], hospitals[hospital][doctor]
        elif action.startswith("doctor"):
            doctors[doctor][hospital] += 0.25 if action.endswith("down") else -0.25
        else:
            hospitals[hospital][doctor] += 0.25 if action.endswith("down") else -0.25
    result = rebuilt(instance, (doctors, hospitals), closable, seats, groups)
    asked = None if case.matching is None else frozenset(matching)
    return AuditCase(instance, asked, unreturned).on(result)


def _edit_group(groups: dict[str, Group], action: str, name: str, detail: str) -> None:
    if (group := groups.pop(name, None)) is None or action == "group":
        return
    if action == "member":
        groups[name] = replace(group, hospitals=tuple(h for h in group.hospitals if h != detail))
    else:
        groups[name] = replace(group, seats=int(detail))


def renamed(case: AuditCase, ds: dict[str, str], hs: dict[str, str]) -> AuditCase:
    """The case under new names. Agents who get the same name merge."""
    matching = case.matching and frozenset((ds[d], hs[h]) for d, h in case.matching)
    listers = {(ds[d], hs[h]): side for side, d, h in sorted(case.unreturned)}
    unreturned = frozenset((side, *pair) for pair, side in listers.items())
    instance = renaming.renamed(case.instance, ds, hs, group_prefix="g")
    return AuditCase(instance, matching, unreturned)


def plainly_named(case: AuditCase) -> AuditCase:
    """The case with doctors a, b, c and hospitals x, y, z."""
    doctors, hospitals = case.instance.doctors, case.instance.hospitals
    ds, hs = names(len(doctors), len(hospitals))
    return renamed(case, dict(zip(doctors, ds, strict=True)), dict(zip(hospitals, hs, strict=True)))
