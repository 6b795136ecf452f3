"""Random changes to a case that add no pair. They lead out of a local minimum."""

from random import Random

from closura.generating.shrinking import edits
from closura.generating.shrinking.edits import AuditCase


def varied(case: AuditCase, rng: Random) -> AuditCase:
    """A case that is one to three moves away."""
    moves = _reranked, _rewired, _contracted, _reduced, _reordered
    for move in rng.choices(moves, k=rng.choice((1, 1, 2, 3))):
        if any(case.instance.doctors.values()):
            case = move(case, rng)
    return case


def _reranked(case: AuditCase, rng: Random) -> AuditCase:
    """One agent gives one partner another place."""
    doctors, hospitals = edits.scores(case.instance)
    doctor, hospital = rng.choice(list(case.instance.edges()))
    own, partner = rng.choice(((doctors[doctor], hospital), (hospitals[hospital], doctor)))
    own[partner] = _place_in(own, rng)
    return case.with_scores((doctors, hospitals))


def _rewired(case: AuditCase, rng: Random) -> AuditCase:
    """One agent lists someone else in the place of a partner."""
    sides = edits.scores(case.instance)
    pair, side = rng.choice(list(case.instance.edges())), rng.randrange(2)
    ours, theirs, agent, old = sides[side], sides[1 - side], pair[side], pair[1 - side]
    new = rng.choice(list(theirs))
    del theirs[old][agent]
    ours[agent][new] = ours[agent].pop(old)
    theirs[new][agent] = _place_in(theirs[new], rng)
    return case.with_scores(sides)


def _contracted(case: AuditCase, rng: Random) -> AuditCase:
    """A path is shortened: an agent is removed, and two of its partners merge."""
    _, doctor, hospital = removal = rng.choice(edits.agent_removals(case))
    instance, smaller = case.instance, edits.edited(case, [removal])
    partners = list(instance.doctors[doctor] if doctor else instance.hospitals[hospital])
    ds = {name: name for name in smaller.instance.doctors}
    hs = {name: name for name in smaller.instance.hospitals}
    if partners[1:]:
        first, second = rng.sample(partners, 2)
        (hs if doctor else ds)[first] = second
    return edits.renamed(smaller, ds, hs)


def _reduced(case: AuditCase, rng: Random) -> AuditCase:
    """An agent or a pair is removed."""
    return edits.edited(case, [rng.choice(edits.agent_removals(case) + edits.pair_removals(case))])


def _reordered(case: AuditCase, rng: Random) -> AuditCase:
    """The agents are shuffled and renamed. A fault often shows only in some orders."""
    doctors, hospitals = (
        dict(rng.sample(list(side.items()), len(side))) for side in edits.scores(case.instance)
    )
    return edits.plainly_named(case.with_scores((doctors, hospitals)))


def _place_in(own: dict[str, float], rng: Random) -> float:
    """A score just above, level with or just below that of some entry."""
    return rng.choice(list(own.values()) or [0]) + rng.choice((-0.5, 0, 0, 0.5))
