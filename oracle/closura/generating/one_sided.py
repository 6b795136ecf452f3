"""Lists with entries that the other side does not return. Such a pair is not acceptable."""

from dataclasses import replace
from random import Random

from closura.generating.shrinking import edits
from closura.generating.shrinking.edits import AuditCase, Entry
from closura.instance import public
from closura.lists.documents import document_of
from closura.lists.names import keyed
from closura.lists.rankings import Lists, rankings, validated
from closura_spec.paper.model import Instance

_SIDES = "doctor", "hospital"


def with_unreturned(case: AuditCase, rng: Random, ties: bool) -> AuditCase:
    """The same market, where some agents also list partners who do not list them."""
    sides = edits.scores(case.instance)
    doctors, hospitals = map(list, sides)
    added: set[Entry] = set()
    for _ in range(rng.choice((1, 2, 3)) * min(len(doctors), len(hospitals))):
        pair, side = (rng.choice(doctors), rng.choice(hospitals)), rng.randrange(2)
        if pair[1] not in sides[0][pair[0]]:
            own, theirs = sides[side][pair[side]], sides[1 - side][pair[1 - side]]
            nudge = 0 if ties and rng.random() < 0.3 else rng.uniform(-0.4, 0.4)
            own[pair[1 - side]] = rng.choice([*own.values()] or [0]) + nudge
            theirs[pair[side]] = max(theirs.values(), default=0) + 1
            added.add((_SIDES[side], *pair))
    return AuditCase(edits.rebuilt(case.instance, sides), case.matching, frozenset(added))


def case_as_written(lists: Lists) -> AuditCase:
    """A case that keeps the entries which reading an instance would drop."""
    if lists.groups:
        return AuditCase(public(validated(lists)))
    written = keyed(lists.doctors, "doctor"), keyed(lists.hospitals, "hospital")
    mine, theirs = (
        {agent: dict(own) for agent, own in rankings(lists, side, ours, others).items()}
        for side, ours, others in zip(_SIDES, written, (written[1], written[0]), strict=True)
    )
    unreturned = [("doctor", d, h) for d, own in mine.items() for h in own if d not in theirs[h]]
    unreturned += [("hospital", d, h) for h, own in theirs.items() for d in own if h not in mine[d]]
    for _, doctor, hospital in unreturned:
        mine[doctor].setdefault(hospital, len(mine[doctor]))
        theirs[hospital].setdefault(doctor, len(theirs[hospital]))
    whole = document_of(Instance.from_ranks(mine, theirs))
    mutual = replace(lists, doctors=whole["doctors"], hospitals=whole["hospitals"])
    return AuditCase(public(validated(mutual)), unreturned=frozenset(unreturned))
