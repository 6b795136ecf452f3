"""Groups as users write them, with errors that name the group and the hospital."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from itertools import pairwise
from types import MappingProxyType
from typing import Any

from closura.errors import InputError
from closura.lists.names import is_list, keyed, name_of, require_keys, seats_of
from closura_spec.paper.model import FixedRanking, Group, Ranking, ranking

KEYS = "hospitals", "capacity", "ranking"


@dataclass
class WrittenGroup:
    """A group whose ranking is not yet read."""

    place: str
    hospitals: list[str]
    seats: int
    ranking: Any


def written_groups(given: object, place: Callable[[str, str], str]) -> dict[str, WrittenGroup]:
    """Each group's hospitals and seats. No hospital may be in two."""
    groups: dict[str, WrittenGroup] = {}
    owners: dict[str, str] = {}
    for name, entry in keyed(given, "group").items():
        groups[name] = group = _written(entry, place("group", name))
        for hospital in group.hospitals:
            if owners.get(hospital) == name:
                raise InputError(f"{group.place}: {hospital!r} is in its hospitals twice")
            if hospital in owners:
                raise InputError(
                    f"{group.place}: hospital {hospital!r} is already in group "
                    f"{owners[hospital]!r}, and may be in only one"
                )
            owners[hospital] = name
    return groups


def _written(entry: object, place: str) -> WrittenGroup:
    if not isinstance(entry, Mapping):
        raise InputError(f"{place}: expected the keys {', '.join(KEYS)}, not {entry!r:.60}")
    require_keys(entry, KEYS, KEYS[:2], place)
    if not is_list(entry["hospitals"]):
        raise InputError(f"{place}: expected a list of hospitals, not {entry['hospitals']!r:.60}")
    hospitals = [name_of(hospital, place) for hospital in entry["hospitals"]]
    return WrittenGroup(place, hospitals, seats_of(entry["capacity"], place), entry.get("ranking"))


def derived_lists(
    groups: Mapping[str, WrittenGroup],
    ranks: Mapping[str, Ranking],
    doctors: Mapping[str, Ranking],
    given: Collection[str],
) -> dict[str, FixedRanking]:
    """For each hospital whose list is not given: its group's ranking of those who list it."""
    owners = {h: name for name, g in groups.items() for h in g.hospitals if h not in given}
    scores: dict[str, dict[str, int]] = {hospital: {} for hospital in owners}
    for doctor, own in doctors.items() if owners else ():
        for hospital in own:
            if (name := owners.get(hospital)) is None:
                continue
            if name not in ranks:
                scores[hospital][doctor] = 0
            elif doctor in ranks[name]:
                scores[hospital][doctor] = ranks[name][doctor]
    return {hospital: ranking(own) for hospital, own in scores.items()}


def agreed_group(
    name: str, group: WrittenGroup, ranks: Ranking | None, hospitals: Mapping[str, Ranking]
) -> Group:
    """The group, ranking just those whom its hospitals list. Each must rank as the group does."""
    require_agreement(group, ranks, hospitals)
    listed = {doctor: 0 for hospital in group.hospitals for doctor in hospitals[hospital]}
    if ranks is None:
        ranks = MappingProxyType(listed)
    elif len(ranks) > len(listed):
        ranks = ranking({doctor: rank for doctor, rank in ranks.items() if doctor in listed})
    return Group(name, tuple(sorted(group.hospitals)), group.seats, ranks)


def require_agreement(
    group: WrittenGroup, ranks: Ranking | None, hospitals: Mapping[str, Ranking]
) -> None:
    """Refuse a hospital whose list does not rank as its group does."""
    for hospital in group.hospitals:
        own = hospitals.get(hospital, {})
        if dispute := _dispute(own, dict.fromkeys(own, 0) if ranks is None else ranks):
            cause = "" if ranks is not None else ", as a group with no ranking ties all"
            raise InputError(
                f"{group.place} and its hospital {hospital!r} disagree: {dispute}{cause}"
            )


def _dispute(own: Ranking, shared: Ranking) -> str | None:
    """The first place at which a hospital's ranking is not its group's."""
    theirs = list(map(shared.get, own))
    if None in theirs:
        return f"the group does not rank {list(own)[theirs.index(None)]}"
    entries = zip(own, own.values(), map(shared.__getitem__, own), strict=True)
    for (first, mine, ours), (second, my_next, our_next) in pairwise(entries):
        if mine == my_next and ours != our_next:
            return f"the hospital ties {first} and {second}, and the group does not"
        if mine < my_next and ours >= our_next:
            return f"the hospital prefers {first} to {second}, and the group does not"
    return None
