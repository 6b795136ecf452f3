"""Markets in which a group is full beside a free seat, or somebody moves within it."""

from closura.generating.families.draft import Draft


def full_groups(draft: Draft, size: int) -> None:
    """More doctors want a group than it takes, spread so that its hospitals keep free seats."""
    _market(draft, size, inside=0.3)


def inner_moves(draft: Draft, size: int) -> None:
    """Doctors list several hospitals of one group, so that one who is turned away stays in it."""
    _market(draft, size, inside=0.9)


def _market(draft: Draft, size: int, inside: float) -> None:
    """`inside` is the chance that a doctor's next choice is in the group of the last."""
    rng, groups = draft.rng, list[list[str]]()
    hospitals = [
        draft.hospital(draft.chance(0.15)) for _ in range(max(2, rng.randint(size // 2, size)))
    ]
    while rest := hospitals[sum(map(len, groups)) :]:
        groups.append(rest[: rng.randint(2, 4)])
    if draft.scope.capacities:
        draft.seats |= {hospital: rng.choice((1, 1, 2, 3)) for hospital in hospitals}
    for members in groups if draft.scope.groups else ():
        room = sum(draft.seats.get(hospital, 1) for hospital in members)
        draft.groups.append((members, rng.randint(1, max(1, min(room - 1, size // len(groups))))))
    ties = rng.choice((0, 0, 0.3))
    for _ in range(size):
        doctor, group, rank = draft.doctor(), rng.choice(groups), 0
        merits = {own[0]: rng.randrange(3 if draft.chance(ties) else 1000) for own in groups[:50]}
        for _ in range(rng.randint(1, 4)):
            group = group if draft.chance(inside) else rng.choice(groups)
            rank += not draft.chance(ties)
            draft.pair(doctor, rng.choice(group), rank, merits.get(group[0], rng.random()))
