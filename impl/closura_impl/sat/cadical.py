"""The general case by CaDiCaL: each independent part alone, with a proof where one fails."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import count
from typing import Any

import pysolvers
from pysat.solvers import Cadical195

from closura_impl.bipartite.cover import cover
from closura_impl.bipartite.shortage import shortage
from closura_impl.processes.deadline import Deadline
from closura_impl.processes.work import GaveUp
from closura_impl.sat.counters import widest_counter
from closura_impl.sat.exchange import matching_in
from closura_impl.sat.parts import independent_parts
from closura_spec.checker.sat.clauses import Encoding, encode
from closura_spec.checker.steps.trees import DratProof
from closura_spec.extension.demands import NO_DEMANDS, Demands
from closura_spec.extension.notions import Notion
from closura_spec.paper.critical import critical_hospitals
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Edge, Matching
from closura_spec.rewriting.certificates import Shortage

CONFLICTS_PER_SLICE = 1000
"""CaDiCaL cannot be interrupted, so it runs in slices and the clock is read between them."""

THINNING_EFFORT = 2_000_000
"""How many pairs `smaller_part` tries to do without, times the number of clauses."""


def solve_general(
    reduction: Reduction,
    mu: Matching | None,
    notion: Notion,
    demands: Demands,
    deadline: Deadline,
    slices: int | None = None,
) -> Matching | DratProof | Shortage:
    """Solve the parts, smallest first. Given Algorithm 2's μ, only those with a critical hospital.

    By the proof of Lemma 6, every edge that blocks μ is at a critical hospital.
    """
    instance, widest = reduction.instance, widest_counter(reduction)

    @cache
    def by_counting() -> Shortage | None:
        return shortage(reduction, notion, deadline)

    if demands == NO_DEMANDS:
        starts = instance.hospitals if mu is None else critical_hospitals(reduction, mu)
        parts, pairs = sorted(independent_parts(reduction, starts), key=len), set(mu or ())
    else:  # they may tie the parts together
        parts, pairs = [list(instance.edges())], set()
    for part in parts:
        result = solve_part(reduction, notion, part, demands, deadline, widest, by_counting, slices)
        if not isinstance(result, frozenset):
            return result
        pairs.difference_update(part)
        pairs.update(result)
    return frozenset(pairs)


def solve_part(
    reduction: Reduction,
    notion: Notion,
    part: Sequence[Edge],
    demands: Demands,
    deadline: Deadline,
    widest: int,
    by_counting: Callable[[], Shortage | None] = lambda: None,
    slices: int | None = None,
) -> Matching | DratProof | Shortage:
    """A matching that meets the demands and that no pair of `part` blocks, or a proof of none.

    If the first slices do not settle it, it may be a pigeonhole problem, so counting is tried.
    """
    covering = frozenset(cover(reduction, notion, demands, deadline)[0] if demands.size else ())
    encoding = encode(reduction, notion, part, demands, deadline.tick, widest, covering)
    with Cadical195(with_proof=True) as solver:
        _load(solver, encoding.clauses, deadline)
        verdict = _satisfiable(solver, deadline, slices=2)
        if verdict is None and (short := by_counting()):
            return short
        if verdict is None and (verdict := _satisfiable(solver, deadline, (), slices)) is None:
            raise GaveUp
        if verdict:
            return matching_in(encoding, solver.get_model())
        lines = [line.strip() for line in solver.get_proof()]
    lines = lines[: lines.index("0")] if "0" in lines else lines
    return DratProof(
        frozenset(part), [*lines, "0"], widest if encoding.has_adders else None, covering
    )


def every_matching(
    reduction: Reduction, notion: Notion, demands: Demands, deadline: Deadline
) -> Iterator[Matching]:
    """Each stable matching that meets the demands, once."""
    encoding = encode(reduction, notion, None, demands, deadline.tick, widest_counter(reduction))
    with Cadical195() as solver:
        while True:
            _load(solver, encoding.clauses, deadline)
            encoding.clauses.clear()
            if not _satisfiable(solver, deadline):
                return
            matching = matching_in(encoding, solver.get_model())
            yield matching
            encoding.exclude(matching)


def smaller_part(
    reduction: Reduction, notion: Notion, part: Iterable[Edge], demands: Demands, deadline: Deadline
) -> list[Edge] | None:
    """A subset of the pairs, one of which still blocks every matching; None if that is not shown.

    The effort is bounded in conflicts, so the subset is the same on every machine.
    """
    encoding, switches = Encoding(reduction, notion, widest_counter(reduction), deadline.tick), {}
    for edge in sorted(part):
        deadline.tick()
        switches[switch := encoding.fresh()] = edge
        encoding.guard(*edge, unless=-switch)
    encoding.demand(demands)
    encoding.close()
    with Cadical195() as solver:
        _load(solver, encoding.clauses, deadline)

        def core(among: Iterable[int], slices: int) -> set[int] | None:
            refuted = _satisfiable(solver, deadline, sorted(among), slices) is False
            return set(solver.get_core() or ()) if refuted else None

        needed = core(switches, slices=20)
        if needed is None:
            return None
        for switch in sorted(needed)[: min(200, THINNING_EFFORT // len(encoding.clauses))]:
            if switch in needed and (fewer := core(needed - {switch}, slices=1)) is not None:
                needed = fewer
    return [switches[switch] for switch in sorted(needed)]


def _load(solver: Any, clauses: Sequence[list[int]], deadline: Deadline) -> None:
    for start in range(0, len(clauses), 50_000):
        deadline.tick()
        for clause in clauses[start : start + 50_000]:
            solver.add_clause(clause)


def _satisfiable(
    solver: Any, deadline: Deadline, assumptions: Sequence[int] = (), slices: int | None = None
) -> bool | None:
    """The solver's verdict, or None if the slices ran out."""
    for _ in count() if slices is None else range(slices):
        deadline.tick()
        solver.conf_budget(CONFLICTS_PER_SLICE)
        if (verdict := _solve_slice(solver, assumptions)) is not None:
            return verdict
    return None


def _solve_slice(solver: Any, assumptions: Sequence[int]) -> bool | None:
    """`solve_limited` without PySAT's handler of Ctrl-C, so that Python's runs after the slice.

    That handler jumps out of CaDiCaL from whichever thread gets the signal. The wrapper installs
    it on the main thread, and only the extension's own last argument turns it off.
    """
    code = pysolvers.cadical195_solve_lim(solver.cadical, assumptions, 0)
    solver.status, solver.prev_assumps = code > 0 if code else None, assumptions
    return code > 0 if code else None
