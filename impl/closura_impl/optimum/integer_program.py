"""Weakly stable matchings from HiGHS as an integer solver, on the pairs that prices make likely."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from closura_impl.optimum.highs import Program, Row
from closura_impl.processes.deadline import Deadline
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.prices import Balance
from closura_spec.extension.demands import Demands
from closura_spec.paper.model import Doctor, Edge, Hospital, Instance, Matching, ties

NODES = 10
"""HiGHS is here for its heuristics. The proof is for our own tree to find."""


def likeliest_pairs(case: Case, total: Balance) -> list[Edge]:
    """The remaining pairs, by how far they earn below their doctor's best."""
    best = total.best
    return sorted(total.earnings, key=lambda pair: best[pair[0]] - total.earnings[pair])


def best_among(
    case: Case, pairs: Sequence[Edge], demands: Demands, aim: int, deadline: Deadline
) -> tuple[Matching | None, int]:
    """A matching of these pairs with everything open, that is good by one of the demanded sums.

    Also the units of work that it took.
    """
    instance = case.instance
    model = _Model(instance, pairs)
    rows = [*model.seat_rows(case.placed), *model.stability_rows()]
    for index, (total, least) in enumerate(demands.sums):
        if index != aim and (index > 0 or least > 0):
            worths = [-total.worth(instance, *pair) for pair in pairs]
            rows.append(Row(range(len(pairs)), -least, coefficients=worths))
    program = Program(model.columns)
    program.add(rows)
    worths = [demands.sums[aim][0].worth(instance, *pair) for pair in pairs]
    unit = max(1, max(map(abs, worths), default=0) // 10**6)
    program.set_gains([worth / unit for worth in worths] + [0.0] * (model.columns - len(pairs)))
    values, iterations = program.solve_in_integers(len(pairs), NODES, deadline)
    work = 30 * len(rows) + iterations * len(rows) // 60
    if values is None:
        return None, work
    return frozenset(pair for pair, x in zip(pairs, values, strict=False) if x > 0.5), work


class _Model:
    """A column for each pair, and one for how many doctors a hospital holds down to each tie."""

    def __init__(self, instance: Instance, pairs: Sequence[Edge]) -> None:
        self.instance, self.columns = instance, len(pairs)
        self.column = {pair: index for index, pair in enumerate(pairs)}
        self.places: dict[Doctor, list[Hospital]] = defaultdict(list)
        for doctor, hospital in pairs:
            self.places[doctor].append(hospital)

    def seat_rows(self, placed: frozenset[Doctor]) -> Iterator[Row]:
        for doctor, hospitals in self.places.items():
            columns = [self.column[doctor, hospital] for hospital in hospitals]
            yield Row(columns, 1)
            if doctor in placed:
                yield Row(columns, -1, sign=-1)
        for hospital, ranks in self.instance.hospitals.items():
            columns = [self.column[d, hospital] for d in ranks if (d, hospital) in self.column]
            yield Row(columns, self.instance.seats(hospital))

    def stability_rows(self) -> Iterator[Row]:
        """For each pair: the doctor does as well, or the hospital is full down to their rank."""
        for hospital, ranks in self.instance.hospitals.items():
            seats = min(self.instance.seats(hospital), len(ranks) + 1)
            held: list[int] = []
            for tie in ties(ranks) if seats else ():
                held = held + [
                    self.column[d, hospital] for d in tie if (d, hospital) in self.column
                ]
                if len(held) > 20:
                    total, self.columns = self.columns, self.columns + 1
                    yield Row([total, *held], 0, coefficients=[1, *[-1] * len(held)])
                    held = [total]
                for doctor in tie:
                    own = self.instance.doctors[doctor]
                    as_good = [h for h in self.places[doctor] if own[h] <= own[hospital]]
                    content = [self.column[doctor, h] for h in as_good]
                    weights = dict.fromkeys(held, -1) | dict.fromkeys(content, -seats)
                    yield Row(list(weights), -seats, coefficients=list(weights.values()))
