"""From lists as users write them to the specification's rankings, with errors that say where."""

import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, Literal, get_args

from closura.errors import InputError, InputWarning, require_one_of
from closura.lists import limits
from closura.lists.collector import collector_paused
from closura.lists.groups import agreed_group, derived_lists, require_agreement, written_groups
from closura.lists.names import defined, is_list, keyed, name_of, seats_of
from closura_spec.paper.model import FixedRanking, Instance, ranking

Unlisted = Literal["unacceptable", "tied-last"]

OTHER_SIDE = {"doctor": "hospital", "hospital": "doctor"}


@dataclass
class Lists:
    """An instance as it was written, before any check."""

    doctors: Any = field(default_factory=dict)
    hospitals: Any = field(default_factory=dict)
    closable: Any = field(default_factory=list)
    capacities: Any = field(default_factory=dict)
    groups: Any = field(default_factory=dict)
    order: list[str] = field(default_factory=list)
    """The hospitals, where a format orders them and gives them no lists."""
    places: dict[tuple[str, str], str] = field(default_factory=dict)
    """Where each entry stands, such as ("doctor", "ann") → "line 3"."""
    find: Callable[[str, str], str | None] | None = None
    """Searches for a list's place, where the reader kept none. It is slow, so only errors ask."""
    refused: set[tuple[str, str, str]] = field(default_factory=set)
    """A side, an agent, and a partner who stays unacceptable even if the unlisted are not."""
    extras: Any = None
    """What only a writer of the same format can use."""

    def define(self, kind: str, name: str, value: object, place: str) -> None:
        """Record a list, a capacity or a group, refusing a second one."""
        table = {"doctor": self.doctors, "hospital": self.hospitals, "capacity": self.capacities}
        table["group"] = self.groups
        if name in table[kind]:
            first = self.places[kind, name]
            raise InputError(f"{place}: {kind} {name!r} is defined twice, first at {first}")
        table[kind][name] = value
        self.places[kind, name] = place

    def place(self, kind: str, name: str) -> str:
        """The entry, and where it stands if that is known."""
        where = self.places.get((kind, name))
        if self.find and kind in OTHER_SIDE:
            where = self.find(kind, name)
        return f"{where}: {kind} {name!r}" if where else f"{kind} {name!r}"


def validated(lists: Lists, strict: bool = False, unlisted: Unlisted = "unacceptable") -> Instance:
    """Check the lists, and build the specification's instance."""
    require_one_of("unlisted", unlisted, get_args(Unlisted))
    with collector_paused():
        doctor_lists = keyed(lists.doctors, "doctor")
        hospital_lists = keyed(lists.hospitals, "hospital")
        groups = written_groups(lists.groups, lists.place)
        members = (hospital for group in groups.values() for hospital in group.hospitals)
        names = dict.fromkeys([*lists.order, *hospital_lists, *members])
        doctors = rankings(lists, "doctor", doctor_lists, names)
        hospitals = rankings(lists, "hospital", hospital_lists, doctor_lists)
        ranked = {name: g.ranking for name, g in groups.items() if g.ranking is not None}
        shared = rankings(lists, "group", ranked, doctor_lists) if ranked else {}
        given: Collection[str] = hospital_lists
        if groups and unlisted == "tied-last":
            _complete_with_last_tie(doctors, names)
            _complete_with_last_tie(shared, doctors)
            for name, group in groups.items():
                require_agreement(group, shared.get(name), hospitals)
            given = ()  # a member's list is completed from its group's ranking
        if groups:
            hospitals |= derived_lists(groups, shared, doctors, given)
            hospitals = {hospital: hospitals[hospital] for hospital in names}
        closable, capacities = _closable(lists, hospitals), _seats(lists, hospitals)
        if unlisted == "tied-last":
            _complete_with_last_tie(doctors, hospitals)
            _complete_with_last_tie(hospitals, doctors)
            for side, agent, partner in lists.refused:
                d, h = (agent, partner) if side == "doctor" else (partner, agent)
                doctors[d] = ranking({p: k for p, k in doctors[d].items() if p != h})
                hospitals[h] = ranking({p: k for p, k in hospitals[h].items() if p != d})
        _keep_mutual(doctors, hospitals, strict)
        agreed = {
            n: agreed_group(n, group, shared.get(n), hospitals) for n, group in groups.items()
        }
        return Instance(doctors, hospitals, closable, capacities, agreed)


def rankings(
    lists: Lists, side: str, own: Mapping[str, Any], partners: Collection[str]
) -> dict[str, FixedRanking]:
    """Each agent's ranking. Well-formed lists of text take a fast path."""
    canonical = {name: name for name in partners}  # one string object for each name
    result: dict[str, FixedRanking] = {}
    last, shared = object(), MappingProxyType[str, int]({})
    for agent, entries in own.items():
        if entries is last and type(entries) is list:  # as for the voters of one PrefLib order
            result[agent] = shared
            continue
        ranks, count, last = {}, 0, entries
        try:
            if type(entries) is not list:
                raise TypeError
            for rank, entry in enumerate(entries):
                if type(entry) is str:
                    ranks[canonical[entry]] = rank
                    count += 1
                elif entry and type(entry) is list:
                    for name in entry:
                        ranks[canonical[name]] = rank
                    count += len(entry)
                else:
                    raise TypeError
        except (KeyError, TypeError, ValueError):
            count = -1
        if count != len(ranks):
            try:
                ranks = _read_slowly(entries, canonical, OTHER_SIDE.get(side, "doctor"))
            except InputError as error:
                raise InputError(f"{lists.place(side, agent)}{error}") from None
        result[agent] = shared = MappingProxyType(ranks)
    limits.within(limits.PAIRS, sum(map(len, result.values())), "pairs")
    return result


def _read_slowly(entries: Any, names: Mapping[str, str], side: str) -> dict[str, int]:
    """The ranks of a list in any form. An error's place is left empty, for the caller to find."""
    if not is_list(entries) or isinstance(entries, set | frozenset):
        raise InputError(f": expected a list from best to worst, not {entries!r:.60}")
    ranks: dict[str, int] = {}
    for position, entry in enumerate(entries):
        tie = [name_of(value, "") for value in (entry if is_list(entry) else [entry])]
        for name in sorted(tie) if isinstance(entry, set | frozenset) else tie:
            if (known := names[defined(name, names, side, "")]) in ranks:
                raise InputError(f": {name!r} is in the list twice")
            ranks[known] = position
    return dict(ranking(ranks))


def _complete_with_last_tie(own: dict[str, FixedRanking], partners: Collection[str]) -> None:
    """Add everyone whom an agent left off, as one tie at the end."""
    limits.within(limits.PAIRS, len(own) * len(partners), "pairs")
    for agent, ranks in own.items():
        own[agent] = ranking({**ranks, **{p: len(ranks) for p in partners if p not in ranks}})


def _keep_mutual(
    doctors: dict[str, FixedRanking], hospitals: dict[str, FixedRanking], strict: bool
) -> None:
    """Drop the pairs that only one side lists, with one warning; or refuse them if `strict`."""
    applicants: dict[str, list[str]] = {hospital: [] for hospital in hospitals}
    for doctor, ranks in doctors.items():
        for hospital in ranks:
            applicants[hospital].append(doctor)
    if all(
        len(own) == len(ranks) and all(map(ranks.__contains__, own))
        for own, ranks in zip(applicants.values(), hospitals.values(), strict=True)
    ):
        return  # one hospital at a time, which is kind to the cache
    by_doctors = [(d, h) for d, ranks in doctors.items() for h in ranks if d not in hospitals[h]]
    by_hospitals = [(h, d) for h, ranks in hospitals.items() for d in ranks if h not in doctors[d]]
    shown = [
        f"{side} {a} lists {b}, but {OTHER_SIDE[side]} {b} does not list {a}"
        for side, pairs in (("doctor", by_doctors), ("hospital", by_hospitals))
        for a, b in pairs[:3]
    ]
    total = len(by_doctors) + len(by_hospitals)
    message = "; ".join(shown)
    if total > len(shown):
        message += f"; in all {len(by_doctors):,} by doctors, {len(by_hospitals):,} by hospitals"
    count = f"{total:,} {'pair' if total == 1 else 'pairs'} that only one side lists"
    if strict:
        raise InputError(f"found {count}: {message}")
    warnings.warn(f"dropped {count}: {message}", InputWarning, stacklevel=4)
    for own, others, pairs in (doctors, hospitals, by_doctors), (hospitals, doctors, by_hospitals):
        for agent in {agent for agent, _ in pairs}:
            own[agent] = ranking({p: k for p, k in own[agent].items() if agent in others[p]})


def _closable(lists: Lists, hospitals: Collection[str]) -> frozenset[str]:
    """The set S."""
    if not is_list(lists.closable):
        raise InputError(f"closable: expected a list of hospitals, not {lists.closable!r:.60}")
    names: set[str] = set()
    for value in lists.closable:
        name = name_of(value, "closable")
        place = lists.place("closable", name)
        if name in names:
            raise InputError(f"{place} is in the list twice")
        names.add(defined(name, hospitals, "hospital", place))
    return frozenset(names)


def _seats(lists: Lists, hospitals: Collection[str]) -> dict[str, int]:
    """The capacities other than 1."""
    result = {}
    for name, value in keyed(lists.capacities, "capacity").items():
        place = lists.place("capacity", name)
        hospital = defined(name, hospitals, "hospital", place)
        if (seats := seats_of(value, place)) != 1:
            result[hospital] = seats
    return result
