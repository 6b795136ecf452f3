"""Prices from a linear program over the remaining pairs, with combs added as they are violated."""

from collections import Counter
from collections.abc import Generator, Iterable, Iterator, Sequence
from fractions import Fraction
from math import inf
from typing import NamedTuple, TypeVar

from closura_impl.optimum.highs import Program, Row
from closura_impl.optimum.violated_combs import Comber
from closura_impl.processes.deadline import Deadline
from closura_impl.processes.work import Work
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.prices import Comb, Prices, comb_pairs
from closura_spec.extension.demands import Demands
from closura_spec.extension.notions import Notion
from closura_spec.extension.objectives import Objective
from closura_spec.paper.model import Doctor, Edge, Hospital
from closura_spec.rewriting.shortages import quota_need

Key = TypeVar("Key")

PRECISION = 2**20
"""Multipliers are whole numbers of so many parts of a point."""

RANGE = 10**6
"""HiGHS gets no gain that is larger. Wider ones are solved for so many digits at a time."""


class Relaxed(NamedTuple):
    """Prices for a case, and the fractional matching that they are best for, if there is one."""

    prices: Prices
    shares: dict[Edge, float]


class Relaxation:
    """For a case and those below it. It maximises one demanded sum, and meets the others."""

    def __init__(
        self, case: Case, notion: Notion, demands: Demands, aim: int, combs: Iterable[Comb] = ()
    ) -> None:
        self.reduction, self.instance, self.aim = case.reduction, case.instance, aim
        self.pairs = [(d, h) for d, left in case.reduction.remaining.items() for h in left]
        self.column = {pair: index for index, pair in enumerate(self.pairs)}
        self.candidates: dict[Hospital, list[Doctor]] = {h: [] for h in self.instance.hospitals}
        for doctor, hospital in self.pairs:
            self.candidates[hospital].append(doctor)
        self.comber, self.program = Comber(case.reduction, notion), Program(len(self.pairs))

        lists = case.reduction.remaining.items()
        self.doctor_rows = self._add({d: self._row([(d, h) for h in left], 1) for d, left in lists})
        self.seat_rows = self._add(
            {
                h: self._row([(d, h) for d in doctors], self.instance.seats(h))
                for h, doctors in self.candidates.items()
                if len(doctors) > self.instance.seats(h)
            }
        )
        self.group_rows = self._add(dict(self._group_rows(notion)))
        self.sums = demands.sums
        self.sum_rows = self._add(
            {
                index: Row(range(len(self.pairs)), -least, coefficients=self._worths(total, -1))
                for index, (total, least) in enumerate(self.sums)
                if index != aim and (index > 0 or least > 0)
            }
        )
        self.comb_rows: dict[Comb, int] = {}
        self._add_combs(combs)
        self.factor = PRECISION * max(row.scale for row in self.program.rows)
        """The multiplier of the aim."""
        self.gains = self._worths(self.sums[aim][0], self.factor)
        self._placed: frozenset[Doctor] = frozenset()
        self._lifted: set[int] = set()

    def _group_rows(self, notion: Notion) -> Iterator[tuple[tuple[str, int], Row]]:
        """A group has no combs. It holds no more than its seats, and no fewer than it needs."""
        for name, group in self.instance.groups.items():
            pairs = [(d, h) for h in group.hospitals for d in self.candidates[h]]
            yield (name, 1), self._row(pairs, group.seats)
            yield (name, -1), self._row(pairs, -quota_need(self.reduction, notion, group)[0], -1)

    def _worths(self, objective: Objective, factor: int) -> list[int]:
        return [factor * objective.worth(self.instance, *pair) for pair in self.pairs]

    def _row(self, pairs: Iterable[Edge], limit: int, sign: int = 1) -> Row:
        return Row([self.column[pair] for pair in pairs], limit, sign)

    def _add(self, rows: dict[Key, Row]) -> dict[Key, int]:
        first = len(self.program.rows)
        self.program.add(list(rows.values()))
        return {key: index for index, key in enumerate(rows, start=first)}

    def _add_combs(self, combs: Iterable[Comb]) -> bool:
        rows = {}
        for comb in combs:
            if comb not in self.comb_rows:
                pairs = comb_pairs(self.reduction, comb, self.candidates[comb.hospital])
                rows[comb] = self._row(pairs, -len(comb.teeth), sign=-1)
        self.comb_rows |= self._add(rows)
        return bool(rows)

    def solve(self, case: Case, deadline: Deadline) -> Generator[Work, None, Relaxed | None]:
        """Yield the work as it is done. Return None if HiGHS gave nothing."""
        self._restrict(case)
        left = case.reduction.remaining
        live = [hospital in left[doctor] for doctor, hospital in self.pairs]
        self.program.set_ceilings([inf if is_live else 0 for is_live in live])
        # Each round settles the leading digits of the multipliers, and leaves the rest to the next.
        gains, settled = self.gains, list[int]()
        unit = max(self.factor, max(map(abs, gains), default=0) // RANGE)
        relaxed = None
        while True:
            self.program.set_gains([gain / unit for gain in gains])
            shares = yield from self._with_combs(case, deadline)
            if (optimum := self.program.optimum()) is None:
                return relaxed or self._contradiction()
            multipliers = self._whole(optimum[1], unit)
            for index, part in enumerate(settled):
                multipliers[index] += part
            relaxed = Relaxed(self._prices(multipliers, self.factor), shares)
            if unit == self.factor:
                return relaxed
            gains, settled = self._remainder(multipliers, live, reach=unit)
            unit = max(self.factor, unit // RANGE)

    def _restrict(self, case: Case) -> None:
        """A placed doctor's row is an equation. The comb of a hospital that may close is lifted."""
        for doctor in sorted(case.placed ^ self._placed):
            self.program.set_range(
                self.doctor_rows[doctor], 1 if doctor in case.placed else -inf, 1
            )
        closable = case.instance.closable
        lifted = {index for comb, index in self.comb_rows.items() if comb.hospital in closable}
        for index in sorted(lifted ^ self._lifted):
            limit = inf if index in lifted else self.program.rows[index].limit
            self.program.set_range(index, -inf, limit)
        self._placed, self._lifted = case.placed, lifted

    def _with_combs(
        self, case: Case, deadline: Deadline
    ) -> Generator[Work, None, dict[Edge, float]]:
        """Solve until no comb is violated."""
        while True:
            for iterations in self.program.solve(deadline):
                yield Work(iterations * len(self.program.rows) // 30)
            if (optimum := self.program.optimum()) is None:
                return {}
            shares = {e: x for e, x in zip(self.pairs, optimum[0], strict=True) if x > 1e-9}
            yield Work(len(self.pairs))
            if not self._add_combs(self.comber.violated(shares, case.instance.closable)):
                return shares

    def _whole(self, duals: Sequence[float], unit: int) -> list[int]:
        """HiGHS's multipliers as whole numbers, for the rows as they are here."""
        return [
            round(Fraction(dual) * unit / row.scale) if dual and index not in self._lifted else 0
            for index, (dual, row) in enumerate(zip(duals, self.program.rows, strict=True))
        ]

    def _remainder(
        self, multipliers: list[int], live: list[bool], reach: int
    ) -> tuple[list[int], list[int]]:
        """Gains for which each multiplier is within `reach` of 0, and what is taken off for that.

        A pair that is further than that from paying its way counts as just so far.
        """
        equations = {self.doctor_rows[doctor] for doctor in self._placed}
        reduced, open_part = list(self.gains), [0] * len(self.gains)
        settled = []
        for index, (whole, row) in enumerate(zip(multipliers, self.program.rows, strict=True)):
            whole = whole if index in equations else max(0, whole)
            unsettled = 0 if index in equations else min(whole, reach // row.scale)
            settled.append(whole - unsettled)
            for column, entry in zip(row.columns, row.entries(), strict=True) if whole else ():
                reduced[column] -= whole * entry
                open_part[column] += unsettled * entry
        parts = zip(reduced, open_part, live, strict=True)
        return [
            max(gain, -reach) + rest if is_live else 0 for gain, rest, is_live in parts
        ], settled

    def _contradiction(self) -> Relaxed | None:
        ray = self.program.contradiction()
        if ray is None:
            return None
        return Relaxed(self._prices(self._whole(ray, PRECISION * self.factor), 0), {})

    def _prices(self, multipliers: list[int], factor: int) -> Prices:
        """The doctors' own multipliers are left out, as the checker works out the best."""
        factors = [0] * len(self.sums)
        for index, row in self.sum_rows.items():
            factors[index] = max(0, multipliers[row])
        factors[self.aim] = factor
        seats = {h: multipliers[row] for h, row in self.seat_rows.items() if multipliers[row] > 0}
        combs = [(c, multipliers[row]) for c, row in self.comb_rows.items() if multipliers[row] > 0]
        groups: Counter[str] = Counter()
        for (name, sign), row in self.group_rows.items():
            groups[name] += sign * max(0, multipliers[row])
        return Prices(
            seats, factors, combs, {name: price for name, price in groups.items() if price}
        )
