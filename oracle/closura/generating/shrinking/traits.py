"""What a bug may need of a case, and how to take each such thing away."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import count
from random import Random

from closura.generating.scope import is_degenerate
from closura.generating.shrinking import edits
from closura.generating.shrinking.edits import AuditCase
from closura.instance import Instance
from closura_spec.paper.classes import has_ties
from closura_spec.paper.model import Ranking, ties

Change = Callable[[AuditCase], AuditCase]


@dataclass(frozen=True)
class Trait:
    """Something that an instance may have, and changes that leave it without."""

    holds: Callable[[Instance], bool]
    removers: tuple[Change, ...]


def _longest_tie(lists: Iterable[Ranking]) -> int:
    return max((max(Counter(own.values()).values()) for own in lists if own), default=0)


def _lists(instance: Instance) -> list[Ranking]:
    return [*instance.doctors.values(), *instance.hospitals.values()]


def _split_ties(which: tuple[int, ...], longest: int, way: int, case: AuditCase) -> AuditCase:
    sides = edits.scores(case.instance)
    for index in which:
        for agent, own in (case.instance.doctors, case.instance.hospitals)[index].items():
            for tie in ties(case.instance.quota(agent).ranks if index else own):
                for place, partner in enumerate(tie[::way]):
                    if partner in own:
                        sides[index][agent][partner] += place // longest / len(tie)
    return case.with_scores(sides)


def _splitters(which: tuple[int, ...], longest: int) -> tuple[Change, ...]:
    return tuple(partial(_split_ties, which, longest, way) for way in (1, -1))


def _new_names(case: AuditCase) -> Iterator[str]:
    taken = {*case.instance.doctors, *case.instance.hospitals}
    return (name for number in count(1) if (name := f"n{number}") not in taken)


def _partnered(case: AuditCase) -> AuditCase:
    """Each agent who lists nobody gets a new partner."""
    sides, names = edits.scores(case.instance), _new_names(case)
    if not any(sides):
        sides[0][next(names)] = {}
    for ours, theirs in sides, sides[::-1]:
        for agent in [agent for agent, own in ours.items() if not own]:
            ours[agent][new := next(names)], theirs[new] = 0, {agent: 0}
    return case.with_scores(sides)


def _balanced(case: AuditCase) -> AuditCase:
    """The sides are made equal by new agents, who keep to themselves."""
    sides, names = edits.scores(case.instance), _new_names(case)
    few, many = sorted(sides, key=len)
    while len(few) < len(many):
        hub, first, second = next(names), next(names), next(names)
        many[hub], few[first], few[second] = {first: 0, second: 1}, {hub: 0}, {hub: 0}
    return case.with_scores(sides)


def _padded(case: AuditCase) -> AuditCase:
    """The sides are made equal by new agents, who list nobody."""
    sides, names = edits.scores(case.instance), _new_names(case)
    few, many = sorted(sides, key=len)
    few |= {next(names): {} for _ in range(len(many) - len(few))}
    return case.with_scores(sides)


def _seated(seats: Callable[[int], int], case: AuditCase) -> AuditCase:
    capacities = {hospital: seats(old) for hospital, old in case.instance.capacities.items()}
    return case.with_scores(edits.scores(case.instance), capacities)


def _seatless(instance: Instance) -> list[str]:
    return [name for name, group in instance.groups.items() if not group.seats]


def _with_a_seat(case: AuditCase) -> AuditCase:
    return edits.edited(case, [("shared seats", name, "1") for name in _seatless(case.instance)])


def _short_lists(case: AuditCase) -> AuditCase:
    instance = case.instance
    late = [("pair", d, h) for d, own in instance.doctors.items() for h in list(own)[2:]]
    late += [("pair", d, h) for h, own in instance.hospitals.items() for d in list(own)[2:]]
    return edits.edited(case, late)


def _has_unreturned(lists: Instance) -> bool:
    theirs = {(doctor, hospital) for hospital, own in lists.hospitals.items() for doctor in own}
    return theirs != set(lists.edges())


EMPTY, LONG = "an empty list", "a list of three or more"

TRAITS = {
    "an entry that the other side does not return": Trait(
        _has_unreturned, (lambda c: AuditCase(c.market, c.matching),)
    ),
    "a tie in a doctor's list": Trait(lambda i: has_ties(i.doctors), _splitters((0,), 1)),
    "a tie in a hospital's list": Trait(
        lambda i: has_ties(i.hospitals, {n: g.ranks for n, g in i.groups.items()}),
        _splitters((1,), 1),
    ),
    "a tie of three or more": Trait(lambda i: _longest_tie(_lists(i)) > 2, _splitters((0, 1), 2)),
    EMPTY: Trait(is_degenerate, (edits.tidied, _partnered)),
    "names shared by both sides": Trait(
        lambda i: not i.doctors.keys().isdisjoint(i.hospitals), (edits.plainly_named,)
    ),
    "a closable hospital": Trait(
        lambda i: bool(i.closable),
        (lambda c: edits.edited(c, [("closure", "", h) for h in c.instance.closable]),),
    ),
    "several seats": Trait(
        lambda i: any(i.capacities.values()), (partial(_seated, partial(min, 1)),)
    ),
    "a hospital with no seats": Trait(
        lambda i: not all(i.capacities.values()), (partial(_seated, partial(max, 1)),)
    ),
    "a group": Trait(
        lambda i: bool(i.groups),
        (lambda c: edits.edited(c, [("group", name, "") for name in c.instance.groups]),),
    ),
    "a group with no seats": Trait(lambda i: bool(_seatless(i)), (_with_a_seat,)),
    "more doctors than hospitals": Trait(
        lambda i: len(i.doctors) > len(i.hospitals), (_balanced, _padded)
    ),
    "more hospitals than doctors": Trait(
        lambda i: len(i.doctors) < len(i.hospitals), (_balanced, _padded)
    ),
    LONG: Trait(
        lambda i: any(len(own) > 2 for own in _lists(i)),
        (lambda c: edits.tidied(_short_lists(c)), lambda c: _partnered(_short_lists(c))),
    ),
}

MEASURES: dict[str, Callable[[Instance], int]] = {
    "agents": lambda i: len(i.doctors) + len(i.hospitals),
    "list": lambda i: max(map(len, _lists(i)), default=0),
    "seats": lambda i: max(i.capacities.values(), default=1),
}
"""The ways in which a case can be large."""


def reordered(case: AuditCase, rng: Random) -> AuditCase:
    """The same instance, with its agents and the members of its ties in another order."""

    def mixed(own: Mapping[str, float]) -> dict[str, float]:
        return dict(rng.sample(list(own.items()), len(own)))

    sides = edits.scores(case.instance)
    return case.with_scores([{a: mixed(s[a]) for a in rng.sample(list(s), len(s))} for s in sides])
