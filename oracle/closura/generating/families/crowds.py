"""Instances aimed at Algorithm 2: Hall's condition, augmenting paths and blocked removals."""

from closura.generating.families.draft import Draft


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
    """A chain of removals, each set off by the one before.

    It is written as the story of a doctor on the move, who ties with a seated doctor and empties
    that hospital, or displaces one, or is blocked at an emptied hospital, or refills it.
    """
    rng = draft.rng
    emptied: list[str] = []
    settling, closing = rng.choice((0, 0, 0.5, 1)), rng.choice((0, 0, 0.3))

    def ask(doctor: str, hospital: str, rank: int) -> None:
        if hospital not in draft.doctors[doctor]:
            draft.pair(doctor, hospital, len(draft.doctors[doctor]), rank)

    def meet(doctor: str, rank: int) -> tuple[str, str]:
        """The doctor asks a new hospital, which already holds another at rank 0."""
        seated, hospital = draft.doctor(), draft.hospital(draft.chance(closing))
        ask(seated, hospital, 0)
        ask(doctor, hospital, rank)
        return seated, hospital

    def retire(doctor: str) -> None:
        if draft.chance(settling):
            ask(doctor, draft.hospital(), 0)

    mover, event = draft.doctor(), "crowd"
    while max(len(draft.doctors), len(draft.hospitals)) < size:
        if event in ("block", "refill") and emptied:
            hospital = rng.choice(emptied)
            ask(mover, hospital, -1 if event == "refill" else rng.choice((0, 0, 1)))
            if event == "refill":
                emptied.remove(hospital)
                mover = draft.doctor()
            event = "crowd" if event == "refill" else "displace"
            continue
        seated, hospital = meet(mover, 0 if event == "crowd" else -1)
        if event == "crowd" and draft.chance(0.3):  # the first loser brings about the refill
            ask(meet(mover, -1)[0], hospital, -1)
        elif event == "crowd":
            emptied.append(hospital)
            retire(mover)
            if draft.chance(0.25):  # neither goes on, and another story begins
                retire(seated)
                mover = draft.doctor()
                continue
        mover = seated
        event = rng.choice(("block", "block", "refill", "refill", "crowd", "displace"))
    for hospital in emptied:  # the end: each is refilled, or asked in vain, or left wanting
        if draft.chance(0.8):
            ask(mover, hospital, rng.choice((-1, 0)))
            mover = draft.doctor() if draft.hospitals[hospital].get(mover) else mover
