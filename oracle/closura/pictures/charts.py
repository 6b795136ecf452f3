"""A large matching as bars: placements by rank, and seats filled by hospital."""

from collections import Counter
from typing import NamedTuple

from closura.explaining.placements import Placements
from closura.explaining.sentences import counted
from closura.pictures.layout import LETTER, shortened, width_of
from closura.pictures.rendering import render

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
    margin = 28 + LETTER * max(width_of(bar.label) for _, bars in charts for bar in bars)
    caption = f"{caption} {placed:,} of {counted(total, 'doctor')} are placed."
    return render("placements.svg", charts=charts, margin=round(margin), caption=caption)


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
    if len(instance.hospitals) > HOSPITALS:
        states = Counter(
            "full"
            if held[h] == instance.seats(h)
            else "partly filled"
            if held[h]
            else "closed"
            if h in instance.closable
            else "empty"
            for h in instance.hospitals
        )
        bars = [Bar(state, n * (state == "full"), n, f"{n:,}") for state, n in states.most_common()]
        return "Hospitals, by how full they are", bars
    bars = []
    for hospital in instance.hospitals:
        seats, closed = (
            instance.seats(hospital),
            hospital in instance.closable and not held[hospital],
        )
        text = f"{held[hospital]:,} of {seats:,}{', closed' * closed}"
        bars.append(
            Bar(shortened(hospital), held[hospital], min(seats, len(instance.doctors)), text)
        )
    return "Seats filled, by hospital", bars
