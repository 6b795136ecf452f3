"""Solvable markets that are extreme in one way, and have few pairs for their agents."""

from closura.generating.families.draft import Draft


def long_lists(draft: Draft, size: int) -> None:
    """One or two agents list the whole other side, and only some of those are to be had.

    Most are held by a partner of their own, so the places far down a long list matter.
    """
    rng = draft.rng
    of_doctors = draft.scope.problem != "degree-two" and draft.chance(0.5)
    ours, theirs = (draft.doctor, draft.hospital) if of_doctors else (draft.hospital, draft.doctor)

    def pair(own: str, other: str, rank: float, back: float) -> None:
        draft.pair(*((own, other, rank, back) if of_doctors else (other, own, back, rank)))

    hubs = [ours() for _ in range(1 if draft.scope.problem == "degree-two" else rng.randint(1, 2))]
    for hub in hubs if draft.scope.capacities and not of_doctors else ():
        draft.seats[hub] = rng.choice((1, max(1, size // 16), max(1, size // 3)))
    count = max(1, size - len(hubs))
    held = int(count * rng.choice((0, rng.random(), 0.98)))
    for rank in range(count):
        other = theirs()
        if rank < held:
            pair(ours(), other, 0, -1)
        for place, hub in enumerate(draft.shuffled(hubs)):
            pair(hub, other, rank, place)


def rejections(draft: Draft, size: int) -> None:
    """One doctor too many at the start of a row, so that each displaces the next."""
    doctor, hospital = draft.doctor(), draft.hospital()
    draft.pair(doctor, hospital, 0, -1)
    for left in reversed(range(size - 1)):
        doctor = draft.doctor()
        draft.pair(doctor, hospital, 0, 0)
        if left or draft.chance(0.5):
            draft.pair(doctor, hospital := draft.hospital(), 1, -1)
    draft.shuffles_order = draft.chance(0.3)
    if draft.chance(0.7):  # the chain runs whole only if its first doctor comes last
        first = next(iter(draft.doctors))
        draft.doctors[first] = draft.doctors.pop(first)
