"""Instances aimed at Algorithm 2: Hall's condition, augmenting paths and blocked removals."""

from closura.generating.draft import Draft


def _tied_group(draft: Draft, doctors: list[str], hospitals: list[str], level: float) -> None:
    """Join the doctors and hospitals into one connected piece, tied throughout."""
    rng = draft.rng
    for index, doctor in enumerate(doctors):
        draft.pair(doctor, hospitals[min(index, len(hospitals) - 1)], level, 0)
        if index:
            draft.pair(doctor, rng.choice(hospitals[:index]), level, 0)
        if draft.chance(0.3):
            draft.pair(doctor, rng.choice(hospitals), level, 0)


def crowded(draft: Draft, size: int) -> None:
    """Groups with one doctor too many, next to groups that are exactly tight or have room.

    Most doctors also have somewhere to go, and most hospitals someone better to wait for.
    """
    rng = draft.rng
    while len(draft.doctors) < size:
        count = rng.randint(1, max(2, size // 3))
        hospitals = [draft.hospital(draft.chance(0.25)) for _ in range(count)]
        if draft.scope.capacities and draft.chance(0.5):
            draft.seats[rng.choice(hospitals)] = 2
            count += 1
        doctors = [draft.doctor() for _ in range(max(1, count + rng.choice((1, 1, 0, 0, -1))))]
        _tied_group(draft, doctors, hospitals, level=0)
    everywhere, tying = list(draft.hospitals), rng.choice((0, 0.2, 0.5))
    for doctor, own in draft.doctors.items():
        for level in range(1, rng.randint(1, 4)):
            if (hospital := rng.choice(everywhere)) not in own:
                tied = draft.chance(tying)
                draft.pair(
                    doctor, hospital, 0 if tied else level, 0 if tied else rng.randint(-2, 1)
                )


def long_path(draft: Draft, size: int) -> None:
    """A chain of ties along which the matching must shift, with side branches."""
    rng = draft.rng
    chain = [draft.hospital(draft.chance(0.1))]
    branching = rng.choice((0, 0, 0.3))
    for _ in range(size - 1):
        previous = rng.choice(chain) if draft.chance(branching) else chain[-1]
        chain.append(draft.hospital(draft.chance(0.1)))
        doctor = draft.doctor()
        draft.pair(doctor, previous, 0, 0)
        draft.pair(doctor, chain[-1], 0, 0)
    for end in rng.sample((chain[0], chain[-1]), rng.choice((1, 1, 1, 2))):
        doctor = draft.doctor()
        draft.pair(doctor, end, 0, rng.choice((0, 0, -1)))
    if draft.chance(0.4):
        draft.edit()


def cascade(draft: Draft, size: int) -> None:
    """A crowd whose doctors, moving on, set off one removal after another.

    Each hospital that a tie empties blocks the next doctor to ask, and is later refilled.
    """
    rng = draft.rng
    moving = [draft.doctor(), draft.doctor()]
    emptied: list[str] = []
    level = 0
    while len(draft.hospitals) < size:
        level += 1
        if emptied and draft.chance(0.5):
            hospital, rank = rng.choice(emptied), rng.choice((-1, -1, 0, 0, 1))
            arrivals = [rng.choice(moving)]
        else:
            hospital, rank = draft.hospital(draft.chance(0.3)), 0
            arrivals = rng.sample(moving, rng.choice((1, 2, 2)))
            emptied.append(hospital)
        if len(draft.doctors) < size and draft.chance(0.6):
            moving = [rng.choice(moving), draft.doctor()]
            arrivals = [arrivals[0], moving[1]]
        for doctor in arrivals:
            if hospital not in draft.doctors[doctor]:
                draft.pair(doctor, hospital, level - draft.chance(0.2), rank)
        if level > 4 * size:
            break
