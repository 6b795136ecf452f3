"""Finding the combs that a fractional matching violates."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import groupby
from operator import itemgetter

from closura_spec.checker.steps.prices import Comb
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import UNMATCHED, Doctor, Edge, Hospital

KINDS: dict[Notion, list[tuple[bool, bool]]] = {
    "weak": [(False, False)],
    "strong": [(True, False), (False, True)],
    "super": [(True, True)],
}
"""The strongest combs of each notion: are the doctors strict, and is the hospital?"""

TOLERANCE = 1e-6


class Comber:
    """For a reduction and the cases below it."""

    def __init__(self, reduction: Reduction, notion: Notion) -> None:
        self.instance, self.notion = reduction.instance, notion
        worst = {
            d: max(left.values(), default=UNMATCHED) for d, left in reduction.remaining.items()
        }
        self.ties: dict[Hospital, list[list[Doctor]]] = {}
        """Each hospital's list, without those who prefer all their remaining pairs to it."""
        for hospital, ranks in self.instance.hospitals.items():
            own = self.instance.doctors
            listed = [(k, d) for d, k in ranks.items() if own[d][hospital] <= worst[d]]
            self.ties[hospital] = [[d for _, d in tie] for _, tie in groupby(listed, itemgetter(0))]

    def violated(self, shares: Mapping[Edge, float], closable: frozenset[Hospital]) -> list[Comb]:
        """For each hospital that cannot close and each kind of comb, the most violated."""
        places: dict[Doctor, list[tuple[Hospital, int, float]]] = defaultdict(list)
        for (doctor, hospital), share in shares.items():
            places[doctor].append((hospital, self.instance.doctors[doctor][hospital], share))
        found, members = [], self.instance.group_of
        for hospital in self.instance.hospitals:
            if hospital in closable or hospital in members or not self.instance.seats(hospital):
                continue
            for kind in KINDS[self.notion]:
                candidates = self._tightest(hospital, kind, shares, places)
                gap, teeth = max(candidates, key=itemgetter(0), default=(0, []))
                if gap > TOLERANCE:
                    found.append(Comb(hospital, frozenset(teeth), *kind))
        return found

    def _tightest(
        self,
        hospital: Hospital,
        kind: tuple[bool, bool],
        shares: Mapping[Edge, float],
        places: Mapping[Doctor, list[tuple[Hospital, int, float]]],
    ) -> Iterator[tuple[float, list[Doctor]]]:
        """For each tie as the last of a comb: the teeth that add least, and the shortfall."""
        doctors_strict, hospital_strict = kind
        seats, above = self.instance.seats(hospital), 0.0
        earlier: list[tuple[float, Doctor]] = []  # the best teeth of the ties so far
        for tie in self.ties[hospital]:
            in_tie, as_last, as_earlier = 0.0, [], []
            for doctor in tie:
                worst = self.instance.doctors[doctor][hospital] - doctors_strict
                away = sum(x for h, rank, x in places[doctor] if rank <= worst and h != hospital)
                here = shares.get((doctor, hospital), 0.0)
                in_tie += here
                if away < 1 - TOLERANCE:
                    as_last.append((away + here if hospital_strict else away, doctor))
                    as_earlier.append((away, doctor))
            if as_last:
                as_last.sort()
                others = sorted(earlier + as_last[1:])[: seats - 1]
                teeth = [as_last[0], *(tooth for tooth in others if tooth[0] < 1)]
                shaft = above if hospital_strict else above + in_tie
                yield sum(1 - adds for adds, _ in teeth) - shaft, [doctor for _, doctor in teeth]
                earlier = sorted(earlier + as_earlier)[: seats - 1]
            above += in_tie
            if above >= seats - TOLERANCE:
                return
