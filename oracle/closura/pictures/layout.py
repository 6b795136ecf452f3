"""Which part of an instance a picture shows, and where everything goes."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, islice
from math import dist, hypot
from unicodedata import east_asian_width

from closura.explaining.sentences import counted
from closura_spec.paper.model import Doctor, Edge, Hospital, Instance, Matching, Ranking

MOST_AGENTS = 16
"""On each side."""

MOST_EDGES = 60
ROW, GAP, TOP = 58, 340, 62
LETTER = 7.6
"""The width allowed for one letter of a label."""


@dataclass(frozen=True)
class Node:
    """An agent, with its name and its list shortened to fit."""

    name: str
    label: str
    detail: str
    x: float
    y: float


@dataclass(frozen=True)
class Line:
    """An edge, with each end's rank and the place of that label."""

    edge: Edge
    ends: tuple[float, float, float, float]
    ranks: tuple[tuple[float, float, int], ...]


@dataclass(frozen=True)
class Arrangement:
    """All that is drawn, whatever the matching."""

    doctors: list[Node]
    hospitals: list[Node]
    lines: list[Line]
    width: int
    height: int
    omitted: str
    """A sentence about what is left out, if anything is."""


def lay_out(
    instance: Instance, focus: Iterable[Edge] = (), matching: Matching = frozenset()
) -> Arrangement:
    """The whole of a small instance; of a large one, the focus and what lies nearest to it.

    A matched doctor who is shown is shown with their pair.
    """
    total = sum(map(len, instance.doctors.values()))
    doctors, hospitals = list(instance.doctors), list(instance.hospitals)
    omitted = ""
    if is_small(instance):
        edges = list(instance.edges())
        if len(hospitals) > 4:  # fewer are easier to find in the order that the user gave
            hospitals = list(dict.fromkeys([*_beside(doctors, edges), *hospitals]))
    else:
        edges = _nearest(instance, focus, dict(matching))
        omitted = f"Showing {len(edges)} of {counted(total, 'pair')}, from "
        omitted += f"{counted(len(doctors), 'doctor')} and {counted(len(hospitals), 'hospital')}."
        doctors = list(dict.fromkeys(doctor for doctor, _ in edges))
        hospitals = _beside(doctors, edges)
    left = [_texts(doctor, instance.doctors[doctor]) for doctor in doctors]
    right = [_texts(h, instance.hospitals[h], _seats_text(instance, h)) for h in hospitals]
    x = 36 + LETTER * max([12, *map(width_of, chain(*left))])
    rows = max(len(doctors), len(hospitals), 1)

    def column(names: list[str], texts: list[tuple[str, str]], x: float) -> dict[str, Node]:
        top = TOP + (rows - len(names)) * ROW // 2
        return {n: Node(n, *texts[i], round(x), top + i * ROW) for i, n in enumerate(names)}

    ds, hs = column(doctors, left, x), column(hospitals, right, x + GAP)
    taken: list[tuple[float, float]] = []
    lines = [_line(instance, ds[doctor], hs[hospital], taken) for doctor, hospital in edges]
    width = round(x + GAP + 36 + LETTER * max([12, *map(width_of, chain(*right))]))
    return Arrangement([*ds.values()], [*hs.values()], lines, width, TOP + rows * ROW - 16, omitted)


def _nearest(
    instance: Instance, focus: Iterable[Edge], partner: dict[Doctor, Hospital]
) -> list[Edge]:
    """The focus, and then the best edges of the agents met so far, while there is room."""
    edges: dict[Edge, None] = {}
    doctors: dict[Doctor, None] = {}
    hospitals: dict[Hospital, None] = {}

    def take(candidates: Iterable[Edge], room: int) -> None:
        for doctor, hospital in islice(candidates, 10 * MOST_EDGES):
            needed = hospital, partner.get(doctor, hospital)
            sides = doctors.keys() | {doctor}, hospitals.keys() | set(needed)
            if len(edges) < room and max(map(len, sides)) <= MOST_AGENTS:
                for end in needed:
                    edges[doctor, end] = doctors[doctor] = hospitals[end] = None

    take(focus, MOST_EDGES)
    if not edges:
        take(islice(instance.edges(), 3), MOST_EDGES)
    for depth in (1, 2, 3, 3) if len(edges) < 8 else ():
        near = [(d, h) for d in doctors for h in islice(instance.doctors[d], depth)]
        near += [(d, h) for h in hospitals for d in islice(instance.hospitals[h], depth)]
        take(near, MOST_EDGES // 3)
    return list(edges)


def _beside(doctors: list[Doctor], edges: list[Edge]) -> list[Hospital]:
    """The hospitals, each at the mean height of its doctors, so that few edges cross."""
    heights: dict[Hospital, list[int]] = {}
    for doctor, hospital in edges:
        heights.setdefault(hospital, []).append(doctors.index(doctor))
    return sorted(heights, key=lambda h: sum(heights[h]) / len(heights[h]))


def _seats_text(instance: Instance, hospital: Hospital) -> str:
    """Such as " (2 seats; ito has 3 seats)"."""
    seats, group = instance.seats(hospital), instance.group_of.get(hospital)
    parts = [] if seats == 1 else [counted(seats, "seat")]
    if group is not None:
        parts.append(f"{shortened(group.name)} has {counted(group.seats, 'seat')}")
    return f" ({'; '.join(parts)})" if parts else ""


def _texts(name: str, ranks: Ranking, seats: str = "") -> tuple[str, str]:
    """The name, and as many whole names of its list as there is room for."""
    listed, last = "", None
    for partner, rank in ranks.items():
        entry = ("" if last is None else " ~ " if rank == last else " > ") + shortened(partner)
        if listed and len(listed + entry) > 32:
            listed += " …"
            break
        listed, last = listed + entry, rank
    return shortened(name) + seats, listed


def shortened(name: str) -> str:
    """A name whole, unless it is very long. Then it keeps both ends, where names differ."""
    return name if len(name) <= 60 else f"{name[:40]}…{name[-19:]}"


def is_small(instance: Instance) -> bool:
    """Whether a picture can show all of it."""
    total = sum(map(len, instance.doctors.values()))
    return (
        max(len(instance.doctors), len(instance.hospitals)) <= MOST_AGENTS and total <= MOST_EDGES
    )


def width_of(text: str) -> int:
    return sum(1 + (east_asian_width(letter) in "WF") for letter in text)


def _line(
    instance: Instance, doctor: Node, hospital: Node, taken: list[tuple[float, float]]
) -> Line:
    """An edge. Each rank slides along it to the first place that no other rank has `taken`."""
    labels = []
    for near, far, ranks in (
        (doctor, hospital, instance.doctors),
        (hospital, doctor, instance.hospitals),
    ):
        across, down = far.x - near.x, far.y - near.y
        shares = (distance / hypot(across, down) for distance in (70, 88, 52, 106, 124, 142))
        places = [(round(near.x + s * across, 1), round(near.y + s * down, 1)) for s in shares]
        clear = (place for place in places if all(dist(place, other) > 14 for other in taken))
        taken.append(next(clear, places[0]))
        labels.append((*taken[-1], ranks[near.name][far.name] + 1))
    ends = doctor.x, doctor.y, hospital.x, hospital.y
    return Line((doctor.name, hospital.name), ends, tuple(labels))
