"""Instances aimed at the digraph of section 6 and at the construction of Theorem 1."""

from closura.generating.families.draft import Draft
from closura_spec.paper import hardness


def _tree(draft: Draft, root: str, branches: int, closing: float) -> list[str]:
    """Hang further hospitals from the root, each joined by a doctor who is tied between two."""
    hospitals = [root]
    for _ in range(branches):
        doctor = draft.doctor()
        draft.pair(doctor, draft.rng.choice(hospitals), 0, 0)
        hospitals.append(draft.hospital(draft.chance(closing)))
        draft.pair(doctor, hospitals[-1], 0, 0)
    return hospitals


def _source(draft: Draft) -> tuple[list[str], int]:
    """A component of Q or R, and the worst rank at it that meets (P3) or (P4)."""
    root = draft.hospital()
    if draft.chance(0.5):
        return _tree(draft, root, draft.rng.choice((1, 1, 2, 3)), closing=0.1), 0
    for rank in (0, 0, 1)[: draft.rng.choice((2, 2, 3))]:
        draft.pair(draft.doctor(), root, 0, rank)
    return [root], -1


def vacancy(draft: Draft, size: int) -> None:
    """Vacancies with long, branching paths, on which each of (P1)-(P4) is just met or missed."""
    rng = draft.rng
    ends = [_source(draft)]
    missing, branching = rng.choice((0, 0.1, 0.3)), rng.choice((0, 0.3, 0.7))
    closing, bushy = rng.choice((0.05, 0.2, 0.5)), rng.choice((0, 0.3))
    while max(len(draft.doctors), len(draft.hospitals)) < size:
        if draft.chance(0.1):
            ends.append(_source(draft))
            continue
        doctor, own = draft.doctor(), draft.hospital()
        last = max(len(draft.doctors), len(draft.hospitals)) >= size
        if draft.scope.has_closures and draft.chance(0.8 if last else closing):
            draft.closable.add(own)
        draft.pair(doctor, own, 0, 0)
        tree = _tree(draft, own, int(draft.chance(bushy)), closing=0.4)
        hospitals, bar = rng.choice(ends) if draft.chance(branching) else ends[-1]
        miss = rng.choice(("P1", "rank", "cycle")) if draft.chance(missing) else None
        if miss == "cycle":  # a component of P with no leaf
            draft.pair(doctor, tree[-1], 0, 0)
        else:
            ranks = {"rank": [bar + 1], "P1": [bar, bar + 2]}.get(miss or "", [bar] * 4 + [bar - 1])
            rank = rng.choice(ranks)
            draft.pair(doctor, rng.choice(hospitals), 0 if miss == "P1" else 1, rank)
        ends.append((tree, -1))


def gadgets(draft: Draft, size: int) -> None:
    """The market of a small formula, satisfiable or not, sometimes after an edit."""
    rng = draft.rng
    clauses = rng.randint(1, max(1, size // 8))
    variables = rng.randint(1, min(3, clauses + 1))

    def literal() -> int:
        return rng.randint(1, variables) * rng.choice((1, -1))

    formula = []
    for _ in range(clauses):
        pool = [literal() for _ in range(rng.randint(1, 3))]  # repeats make it tight
        formula.append((pool[0], rng.choice(pool), pool[-1]))
    draft.include(hardness.market(formula))
    if draft.chance(0.3):
        draft.edit()
