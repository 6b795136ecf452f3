"""Checking a DRAT refutation, with no SAT solver.

A lemma is accepted only by reverse unit propagation: denying it must lead to a conflict. That
is the part of DRAT that CaDiCaL 1.9 writes, and it makes every lemma a consequence of the
clauses. So deletions affect speed alone, and cannot make a wrong proof pass.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from closura_spec.checker import Refused, Tick, no_limit, require


def check_refutation(
    variables: int, clauses: Iterable[Sequence[int]], proof: Sequence[str], tick: Tick = no_limit
) -> None:
    """Refuse the proof unless each line follows and the last is the empty clause."""
    require(proof and proof[-1].split() == ["0"], "The proof does not end with the empty clause.")
    database = _Database(variables)
    for clause in clauses:
        tick()
        database.add(clause)
    for number, line in enumerate(proof, start=1):
        tick()
        try:
            *clause, end = map(int, line.removeprefix("d ").split())
        except ValueError:
            raise Refused(f"Line {number} of the proof is not a clause.") from None
        if end != 0 or not all(0 < abs(literal) <= variables for literal in clause):
            raise Refused(f"Line {number} of the proof is not a clause over this instance.")
        if line.startswith("d "):
            database.delete(clause)
        elif database.implies(clause):
            database.add(clause)
        else:
            raise Refused(f"Line {number} of the proof does not follow from those before it.")


class _Database:
    """Clauses under unit propagation. Each watches its first two literals.

    Lists are indexed by literal; Python puts the negative ones at the far end.
    """

    def __init__(self, variables: int) -> None:
        self.true = [False] * (2 * variables + 1)
        self.watchers: list[list[list[int]]] = [[] for _ in self.true]
        self.stored: dict[frozenset[int], list[list[int]]] = defaultdict(list)
        self.contradictory = False

    def add(self, literals: Sequence[int]) -> None:
        if self.contradictory or any(self.true[x] for x in literals):
            return
        clause = [x for x in dict.fromkeys(literals) if not self.true[-x]]
        if len(clause) < 2:
            self.contradictory = not clause or self._conflicts(clause, [])
            return
        self.stored[frozenset(literals)].append(clause)
        self.watchers[clause[0]].append(clause)
        self.watchers[clause[1]].append(clause)

    def delete(self, literals: Sequence[int]) -> None:
        if copies := self.stored.get(frozenset(literals)):
            copies.pop().clear()  # its watchers drop it when they next meet it

    def implies(self, clause: Sequence[int]) -> bool:
        trail: list[int] = []
        follows = self.contradictory or self._conflicts([-x for x in clause], trail)
        for literal in trail:
            self.true[literal] = False
        return follows

    def _conflicts(self, assumptions: Iterable[int], trail: list[int]) -> bool:
        """Make the assumptions true and propagate, noting on the trail what became true."""
        true, watchers = self.true, self.watchers
        for literal in assumptions:
            if true[-literal]:
                return True
            if not true[literal]:
                true[literal] = True
                trail.append(literal)
        for literal in trail:
            false = -literal
            visiting, watchers[false] = iter(watchers[false]), []
            keep = watchers[false]
            for clause in visiting:
                if not clause:
                    continue
                if clause[0] == false:
                    clause[0], clause[1] = clause[1], false
                other = clause[0]
                if true[other]:
                    keep.append(clause)
                    continue
                for position in range(2, len(clause)):
                    if not true[-clause[position]]:
                        clause[1], clause[position] = clause[position], false
                        watchers[clause[1]].append(clause)
                        break
                else:
                    keep.append(clause)
                    if true[-other]:
                        keep.extend(visiting)
                        return True
                    true[other] = True
                    trail.append(other)
        return False
