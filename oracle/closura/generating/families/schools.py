"""Markets like those of school choice: short lists, many seats, and coarse priority classes."""

from bisect import bisect
from dataclasses import dataclass
from itertools import accumulate
from typing import Annotated

from closura.errors import InputError
from closura.generating.families.draft import Draft
from closura.lists import limits
from closura_impl.proposing.deferred_acceptance import deferred_acceptance
from closura_spec.extension.notions import blocking_pairs
from closura_spec.paper.model import UNMATCHED, Instance


@dataclass(frozen=True, kw_only=True)
class Shape:
    """What a market of the family "schools" is like. Each field is a flag of `generate`."""

    seats: Annotated[int, "Seats a hospital; in all, one a doctor."] = 1
    list_length: Annotated[int, "Hospitals on a doctor's list."] = 10
    popularity: Annotated[float, "The k-th hospital is listed k^-X times as often."] = 1.0
    agreement: Annotated[float, "How far hospitals rank alike, 0 to 1."] = 0.5
    classes: Annotated[int, "A hospital's priority classes; 0 is strict."] = 0
    ties: Annotated[float, "The chance that a doctor ties two neighbours."] = 0.0
    closable: Annotated[int, "How many hospitals may close."] = 0
    planted: Annotated[bool, "Split ties so that there is a stable matching."] = False

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            least, most = int(name in ("seats", "list_length")), _MOST.get(name, limits.SEATS)
            if not least <= value <= most:
                raise InputError(f"{name} must be from {least} to {most:,}, not {value}")


_MOST = {"agreement": 1, "ties": 1, "popularity": 5}


def schools(draft: Draft, size: int, shape: Shape | None = None) -> None:
    """`size` doctors, and hospitals with as many seats. Without a shape, one is drawn."""
    rng, shape = draft.rng, shape or _drawn(draft, size)
    count = max(1, round(size / shape.seats))
    if shape.closable > count:
        raise InputError(f"there are only {count:,} hospitals to make closable")
    length = min(shape.list_length, count)
    limits.within(limits.PAIRS, size * length, "pairs")
    closable = set(rng.sample(range(count), shape.closable))
    hospitals = [draft.hospital(index in closable) for index in range(count)]
    draft.seats |= dict.fromkeys(hospitals, shape.seats)
    weights = list(accumulate((k + 1) ** -shape.popularity for k in range(count)))
    for _ in range(size):
        doctor, merit, rank = draft.doctor(), rng.random(), 0
        chosen: dict[int, None] = {}
        while len(chosen) < length:  # by popularity, and after a repeat any at all
            index = min(count - 1, bisect(weights, rng.random() * weights[-1]))
            chosen[rng.randrange(count) if index in chosen else index] = None
        for index in chosen:
            rank += not draft.chance(shape.ties)
            score = shape.agreement * merit + (1 - shape.agreement) * rng.random()
            priority = int(score * shape.classes) if shape.classes else score
            draft.pair(doctor, hospitals[index], rank, priority)
    if shape.planted:
        _plant(draft)


def _drawn(draft: Draft, size: int) -> Shape:
    rng = draft.rng
    seats = max(1, size // rng.choice((2, 4, 12, 50))) if draft.scope.capacities else 1
    return Shape(
        seats=seats,
        list_length=rng.choice((2, 4, 6)),
        popularity=rng.choice((0, 1, 2)),
        agreement=rng.random(),
        classes=rng.choice((0, 0, 3, 50)),
        ties=rng.choice((0, 0, 0.2)),
        closable=min(rng.randrange(4), size // seats),
        planted=True,
    )


def _plant(draft: Draft) -> None:
    """Find a weakly stable matching, and move each pair that blocks it just below its tie."""
    instance = Instance.from_ranks(draft.doctors, draft.hospitals, (), draft.seats)
    matching = deferred_acceptance(instance)
    held = {doctor: instance.doctors[doctor][hospital] for doctor, hospital in matching}
    for doctor, hospital in blocking_pairs(instance, matching, draft.scope.notion):
        if held.get(doctor, UNMATCHED) == instance.doctors[doctor][hospital]:
            draft.doctors[doctor][hospital] += 0.5
        else:
            draft.hospitals[hospital][doctor] += 0.5
