"""A large market as bars: placements and filled seats, or the shortage that leaves none."""

from collections import Counter
from typing import NamedTuple

from closura.explaining.placements import Placements
from closura.explaining.sentences import counted
from closura.explaining.shortages import totals
from closura.pictures.layout import LETTER, shortened, width_of
from closura.pictures.rendering import render
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Group
from closura_spec.rewriting.shortages import quota_needs

RANKS, HOSPITALS = 12, 60
"""The most of each that get a bar of their own."""


class Bar(NamedTuple):
    """A frame of length `whole`, filled as far as `part`."""

    label: str
    part: int
    whole: int
    text: str


def placements_picture(placements: Placements, caption: str) -> str:
    """The SVG."""
    placed, total = len(placements.matching), len(placements.instance.doctors)
    charts = [("Doctors, by the rank of their place", _ranks(placements)), _seats(placements)]
    if rosters := placements.group_rosters():
        charts.append(_groups(rosters, total))
    return _chart(charts, f"{caption} {placed:,} of {counted(total, 'doctor')} are placed.")


def _ranks(placements: Placements) -> list[Bar]:
    counts: Counter[str] = Counter()
    for rank, count in placements.by_rank().items():
        counts[f"rank {rank}" if rank <= RANKS else "lower"] += count
    left = len(placements.instance.doctors) - len(placements.matching)
    return [
        *(Bar(label, n, n, f"{n:,}") for label, n in counts.items()),
        Bar("unmatched", 0, left, f"{left:,}"),
    ]


def _seats(placements: Placements) -> tuple[str, list[Bar]]:
    instance, held = placements.instance, Counter(h for _, h in placements.matching)

    def state(hospital: str) -> str:
        if held[hospital] == instance.seats(hospital):
            return "full"
        if held[hospital]:
            return "partly filled"
        return "closed" if hospital in instance.closable else "empty"

    if len(instance.hospitals) > HOSPITALS:
        states = Counter(map(state, instance.hospitals)).most_common()
        bars = [Bar(name, n if name == "full" else 0, n, f"{n:,}") for name, n in states]
        return "Hospitals, by how full they are", bars
    bars = []
    for hospital in instance.hospitals:
        filled, seats = held[hospital], instance.seats(hospital)
        text = f"{filled:,} of {seats:,}"
        if hospital in instance.closable and not filled:
            text += ", closed"
        bars.append(Bar(shortened(hospital), filled, min(seats, len(instance.doctors)), text))
    return "Seats filled, by hospital", bars


def _groups(rosters: dict[Group, list[str]], doctors: int) -> tuple[str, list[Bar]]:
    bars = [
        Bar(shortened(g.name), len(held), min(g.seats, doctors), f"{len(held):,} of {g.seats:,}")
        for g, held in rosters.items()
    ]
    which = "" if len(bars) <= HOSPITALS else f": the first {HOSPITALS} of {len(bars):,}"
    return f"Seats filled, by group{which}", bars[:HOSPITALS]


def shortage_picture(
    reduction: Reduction, notion: Notion, hospitals: frozenset[str], caption: str
) -> str:
    """Why a large market has no stable matching: seats that must be filled, and too few doctors."""
    needs = quota_needs(reduction, notion, hospitals)
    seats, doctors = totals(needs)
    total = Bar("together", doctors, seats, f"{doctors:,} for {counted(seats, 'seat')}")
    each = []
    for quota in sorted(needs, key=lambda quota: len(needs[quota][1]) - needs[quota][0]):
        count, able = needs[quota]
        text = f"{len(able):,} for {counted(count, 'seat')}"
        each.append(Bar(shortened(quota.name), min(count, len(able)), count, text))
    title = "Doctors who remain, for the seats that these hospitals must fill"
    alone = (
        "Each alone" if len(each) <= HOSPITALS else f"The {HOSPITALS} that are shortest, each alone"
    )
    return _chart([(title, [total]), (alone, each[:HOSPITALS])], caption)


def _chart(charts: list[tuple[str, list[Bar]]], caption: str) -> str:
    margin = 28 + LETTER * max(width_of(bar.label) for _, bars in charts for bar in bars)
    return render("placements.svg", charts=charts, margin=round(margin), caption=caption)
