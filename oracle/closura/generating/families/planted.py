"""Instances built around a stable matching, and instances with no plan at all.

Each instance draws its own densities and weights, so that rare mixtures come up often.
"""

from itertools import product

from closura.generating.families.draft import Draft
from closura_spec.extension.notions import blocks


def _sides(draft: Draft, size: int) -> tuple[list[str], list[str]]:
    """About `size` agents a side, with closures and seats where the scope has them."""
    rng = draft.rng
    closing = rng.choice((0, 0.2, 0.5, 0.9))
    counts = [size, size]
    if draft.chance(0.4):
        counts[rng.randrange(2)] = rng.randint((size + 1) // 2, size)
    many_seats = draft.scope.capacities and draft.chance(0.8)
    if many_seats:
        counts[1] = rng.randint((size + 2) // 3, (2 * size + 2) // 3)
    hospitals = [draft.hospital(draft.chance(closing)) for _ in range(counts[1])]
    for hospital in hospitals if many_seats else ():
        draft.seats[hospital] = 0 if draft.chance(0.04) else rng.choice((1, 2, 2, 3, 4))
    return [draft.doctor() for _ in range(counts[0])], hospitals


def _density(draft: Draft, size: int) -> float:
    return min(1, draft.rng.choice((1.5, 2, 3, 4, 8)) / size)


def uniform(draft: Draft, size: int) -> None:
    """Independent pairs and ranks, with some lists empty and sides of unequal size."""
    doctors, hospitals = _sides(draft, size)
    rng = draft.rng
    density = 1 if draft.chance(0.1) else _density(draft, size)
    mine, theirs = (rng.choice((1, 2, 3, size, 4 * size)) for _ in range(2))
    for doctor, hospital in product(doctors, hospitals):
        if draft.chance(density):
            draft.pair(doctor, hospital, rng.randrange(mine), rng.randrange(theirs))


def planted(draft: Draft, size: int, density: float | None = None) -> None:
    """A stable matching, among pairs that just fail to block it or are tied with it.

    Score 0 is what an agent holds; for a hospital with several seats, its worst doctor.
    """
    rng = draft.rng
    doctors, hospitals = _sides(draft, size)
    free = {hospital: draft.seats.get(hospital, 1) for hospital in hospitals}
    seats = [hospital for hospital in hospitals for _ in range(free[hospital])]
    placing, partner = rng.choice((1, 1, 0.8)), {}
    for doctor, hospital in zip(doctors, draft.shuffled(seats), strict=False):
        if draft.chance(placing):
            partner[doctor] = hospital
            free[hospital] -= 1
            draft.pair(doctor, hospital, 0, -rng.randrange(3) if free[hospital] else 0)
    gains = list(product((1, 0, -1), repeat=2))
    weights = [rng.choice((0.05, 1, 1, 4)) for _ in gains]
    density, depth = density or _density(draft, size), rng.choice((1, 1, 2, 3))
    others = [pair for pair in product(doctors, hospitals) if rng.random() < density * 1.5]
    harmless = {gain for gain in gains if not blocks(draft.scope.notion, *gain)}
    drawn = rng.choices(gains, weights, k=len(others))
    for (doctor, hospital), (mine, theirs) in zip(draft.shuffled(others), drawn, strict=True):
        shut = hospital in draft.closable and free[hospital] == draft.seats.get(hospital, 1)
        gain = mine if doctor in partner else 1, 1 if free[hospital] else theirs
        if partner.get(doctor) != hospital and (shut or gain in harmless):
            far, further = 1 + int(depth * rng.random()), 1 + int(depth * rng.random())
            draft.pair(doctor, hospital, -mine * far, -theirs * further)


def islands(draft: Draft, size: int) -> None:
    """Small planted markets with long lists, side by side: one case tries the solver on each."""
    while (room := size - max(len(draft.doctors), len(draft.hospitals))) > 0:
        planted(draft, min(room, draft.rng.randint(6, 10)), density=1)


def near_miss(draft: Draft, size: int) -> None:
    """A planted instance after one edit, which often leaves it unsolvable."""
    planted(draft, size)
    rng = draft.rng
    lost = [(d, h) for d, h in draft.pairs() if draft.doctors[d][h] or draft.hospitals[h][d]]
    if not lost or draft.chance(0.3):
        draft.edit()
        return
    doctor, hospital = rng.choice(lost)
    own, theirs = draft.doctors[doctor], draft.hospitals[hospital]
    if own[hospital] > 0 and theirs[doctor] <= 0:  # the side that would lose no longer does
        own[hospital] = -1 if theirs[doctor] == 0 else 0
    else:
        theirs[doctor] = -1 if own[hospital] == 0 else 0
