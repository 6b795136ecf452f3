"""Linear and integer programs, as HiGHS takes them. Nothing that it says is trusted."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from math import inf, isinf

import highspy
import numpy as np

from closura_impl.processes.deadline import Deadline

Status = highspy.HighsModelStatus

ITERATIONS = 2000
"""Of the simplex method, between two looks at the clock and at Ctrl-C."""


@dataclass(frozen=True)
class Row:
    """Σ coefficient × column ≤ limit. Without coefficients, each is `sign`."""

    columns: Sequence[int]
    limit: int
    sign: int = 1
    coefficients: Sequence[int] | None = None

    @property
    def scale(self) -> int:
        """HiGHS gets the row divided by this."""
        return max([1, *map(abs, self.coefficients or ())])

    def entries(self) -> Sequence[int]:
        """The coefficient of each column."""
        return [self.sign] * len(self.columns) if self.coefficients is None else self.coefficients


class Program:
    """To maximise over columns of 0 or more."""

    def __init__(self, columns: int) -> None:
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("threads", 1)
        self.highs.addVars(columns, np.zeros(columns), np.full(columns, inf))
        self.every_column = np.arange(columns, dtype=np.int32)
        self.rows: list[Row] = []

    def add(self, rows: Sequence[Row]) -> None:
        """More rows."""
        starts, columns, entries, limits = [], list[int](), list[float](), []
        for row in rows:
            scale = row.scale
            starts.append(len(columns))
            columns += row.columns
            entries += row.entries() if scale == 1 else [entry / scale for entry in row.entries()]
            reach = scale * 10**12  # HiGHS refuses a row whose limit is far out
            limits.append(max(-reach, min(row.limit, reach)) / scale)
        self.highs.addRows(
            len(rows),
            np.full(len(rows), -inf),
            np.array(limits, float),
            len(columns),
            np.array(starts, np.int32),
            np.array(columns, np.int32),
            np.array(entries, float),
        )
        self.rows += rows

    def set_gains(self, gains: Sequence[float]) -> None:
        """What each column adds to the objective."""
        self.highs.changeColsCost(len(gains), self.every_column, -np.array(gains, float))

    def set_ceilings(self, ceilings: Sequence[float]) -> None:
        """The most that each column may be."""
        lower, upper = np.zeros(len(ceilings)), np.array(ceilings, float)
        self.highs.changeColsBounds(len(ceilings), self.every_column, lower, upper)

    def set_range(self, index: int, lower: float, upper: float) -> None:
        """Make a row an equation, lift it, or put it back."""
        self.highs.changeRowBounds(index, lower, upper)

    def solve(self, deadline: Deadline) -> Iterator[int]:
        """Run the simplex method from the last basis. Yield the iterations as they are made."""
        self.highs.setOptionValue("presolve", "off")
        self.highs.setOptionValue("simplex_iteration_limit", ITERATIONS)
        while self._run(deadline) == Status.kIterationLimit:
            yield ITERATIONS
        yield max(0, self.highs.getInfo().simplex_iteration_count)

    def solve_in_integers(
        self, count: int, nodes: int, deadline: Deadline
    ) -> tuple[list[float] | None, int]:
        """The best solution within so many nodes, in which the first `count` columns are whole.

        Also the iterations that it took.
        """
        self.highs.changeColsIntegrality(count, self.every_column[:count], np.ones(count, np.uint8))
        self.highs.setOptionValue("mip_max_nodes", nodes)
        self.highs.setOptionValue("mip_rel_gap", 0.0)
        self._run(deadline)
        solution = self.highs.getSolution()
        iterations = max(0, self.highs.getInfo().simplex_iteration_count)
        return list(solution.col_value) if solution.value_valid else None, iterations

    def _run(self, deadline: Deadline) -> highspy.HighsModelStatus:
        deadline.tick()
        if not isinf(deadline.left):
            self.highs.setOptionValue("time_limit", self.highs.getRunTime() + deadline.left)
        # HiGHS keeps a pool of workers for each thread that calls it. A thread of our own neither
        # clashes with the caller's use of HiGHS, nor waits for workers that a fork has lost.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(self.highs.run).result()
        if (status := self.highs.getModelStatus()) == Status.kMemoryLimit:
            raise MemoryError
        return status

    def optimum(self) -> tuple[list[float], list[float]] | None:
        """The columns' values and the rows' multipliers, if the last run found the optimum."""
        if self.highs.getModelStatus() != Status.kOptimal:
            return None
        solution = self.highs.getSolution()
        return solution.col_value, [-dual for dual in solution.row_dual]

    def contradiction(self) -> list[float] | None:
        """Multipliers that add the rows up to something false, if the last run found some."""
        if self.highs.getModelStatus() != Status.kInfeasible:
            return None
        _, is_found, ray = self.highs.getDualRay()  # type: ignore[attr-defined]
        largest = np.abs(ray).max(initial=0) if is_found else 0
        return (-ray / largest).tolist() if 0 < largest < inf else None
