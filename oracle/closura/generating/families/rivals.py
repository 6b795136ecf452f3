"""Instances with several stable matchings, for solvers that promise the best of them."""

from closura.generating.families.draft import Draft
from closura_spec.extension.notions import blocks


def rivals(draft: Draft, size: int) -> None:
    """Two stable matchings, which differ along paths and cycles, and pairs that block neither.

    On a path one is the larger. Paths of three and five pairs are the tight cases of the
    approximations by 1/2 and 2/3.
    """
    rng = draft.rng
    while max(len(draft.doctors), len(draft.hospitals)) < size - 1 or not draft.doctors:
        _alternate(draft, rng.randint(2, max(2, min(size - len(draft.doctors), 4))))
    doctors, hospitals = list(draft.doctors), list(draft.hospitals)
    for _ in range(rng.choice((0, 0, 1, 2, 3)) * size):
        doctor, hospital = rng.choice(doctors), rng.choice(hospitals)
        if hospital not in draft.doctors[doctor]:
            anywhere, below = rng.choice((-2, -1, -0.5, 0, 0.5, 1, 2)), rng.randint(2, 4)
            draft.pair(doctor, hospital, *draft.shuffled((anywhere, below)))


def _alternate(draft: Draft, couples: int) -> None:
    """Agents in a row. Each likes the next better than the last (1), alike (0) or less (-1)."""
    rng, notion = draft.rng, draft.scope.notion
    may_differ = notion == "weak" or draft.scope.has_closures
    is_cycle = not (may_differ and draft.chance(0.6))
    row = [a for _ in range(couples) for a in (draft.doctor(), _seat(draft))]
    steps = range(len(row) - (not is_cycle))
    for _ in range(30):
        leanings = [rng.choice((-1, 0, 1)) for _ in row]
        if not is_cycle:
            leanings[0], leanings[-1] = 1, -1
        if not any(blocks(notion, leanings[i], -leanings[(i + 1) % len(row)]) for i in steps):
            break
    else:
        leanings = [rng.choice((-1, 1))] * len(row)
        if not is_cycle and draft.scope.has_closures:
            draft.closable.add(row[-1])
    for i in steps:
        j = (i + 1) % len(row)
        ends = [(row[i], -leanings[i] / 2), (row[j], leanings[j] / 2)]
        (doctor, mine), (hospital, theirs) = ends[:: -1 if i % 2 else 1]
        draft.pair(doctor, hospital, mine, theirs)


def _seat(draft: Draft) -> str:
    if not (draft.scope.capacities and draft.hospitals and draft.chance(0.3)):
        return draft.hospital(draft.chance(0.1))
    hospital = draft.rng.choice(list(draft.hospitals))
    draft.seats[hospital] = draft.seats.get(hospital, 1) + 1
    return hospital
