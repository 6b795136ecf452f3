"""The bounded method. No model counts until the plain predicates replay it."""

from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import ceil, isinf
from typing import Any

import z3

from closura.errors import SelfCheckError
from closura.generating.sweeps import Size, size_text
from closura.inquiry import METER, Meter, holding
from closura.proving.conjectures.conjecture import conjecture_of
from closura.proving.methods.queries import Query, Replay, question
from closura.proving.methods.z3_context import using_z3
from closura.proving.results import NO_PAIR, VACUOUS, Result, extent
from closura_impl.processes.deadline import Deadline, OutOfTime
from closura_impl.sat.smt import stopped
from closura_spec.prover.backends import checked
from closura_spec.prover.logic import Count, Formula, both, no
from closura_spec.prover.universes import Arithmetic, TooLarge
from closura_spec.statements import STATEMENTS
from closura_spec.statements.statement import Statement

SMALL: Size = 3, 3
"""Where a case that meets the hypotheses is sought first, and a failed proof's counterexample."""

LESSENING = 2_000_000
"""Z3's work on each search for a counterexample to a conjecture with still fewer pairs."""


class Inconclusive(OutOfTime):
    """A form that says more than its statement fails, on a case where the statement holds."""


def why_undecided(error: OutOfTime) -> str:
    """The note of a result that the error left unknown."""
    if isinstance(error, Inconclusive):
        return "its form says more than the statement, and fails; try --method exhaustive"
    return "the time limit passed"


def _solver(asked: Query, constraint: Formula, but: tuple[str, ...] = ()) -> Any:
    solver = z3.Solver() if isinstance(asked.world.u, Arithmetic) else z3.SolverFor("QF_FD")
    solver.add(*(own for name, own in asked.premises.items() if name not in but), constraint)
    return solver


def _model(solver: Any, deadline: Deadline) -> Any:
    deadline.tick()
    if not isinf(deadline.left):
        solver.set(timeout=min(ceil(1000 * deadline.left), 2**31))
    if (verdict := checked(solver)) == z3.unknown:
        raise stopped(solver.reason_unknown())
    return solver.model() if verdict == z3.sat else None


def _replayed(asked: Query, solver: Any, deadline: Deadline) -> tuple[Replay, Any] | None:
    """A model from which Z3 has nothing more to learn, after its replay."""
    while (model := _model(solver, deadline)) is not None:
        if not (replay := asked.replay(model)).lessons:
            return replay, model
        solver.add(*replay.lessons)
    return None


def _refutation(asked: Query, deadline: Deadline) -> dict[str, Any] | None:
    """A counterexample with the fewest edges, or None if the world has none."""
    statement, world, form, least = asked.statement, asked.world, asked.form, None
    if form.one_turn and _model(_solver(asked, no(form.one_turn(world))), deadline) is None:
        return None
    solver = _solver(asked, no(form.conclusion(world)))
    try:
        while found := _replayed(asked, solver, deadline):
            replay, model = found
            if replay.counterexample is None:
                if form.says_more and statement.hypotheses != STATEMENTS[statement.id].hypotheses:
                    raise Inconclusive
                raise SelfCheckError(f"Z3's counterexample to {statement.id} does not replay.")
            least = replay.counterexample
            if statement.domain.over == "formulas":
                break
            edges = Count.of(world.edge(d, h) for d in world.D for h in world.H)
            solver.add(edges < len(world.edges_in(model, world.edge)))
            if conjecture_of(statement):
                solver.set(rlimit=LESSENING)
    except OutOfTime:
        if least is None:
            raise
    return least and least(deadline)


def _up_to(size: Size) -> list[Size]:
    return sorted(product(range(1, size[0] + 1), range(1, size[1] + 1)), key=sum)


def refutation(
    statement: Statement[Any], size: Size, deadline: Deadline, settled: list[Size] | None = None
) -> dict[str, Any] | None:
    """A least counterexample up to a size. The smaller sizes that have none go into `settled`.

    The paper's statements do not notice idle agents, so one world covers the smaller ones. A
    conjecture may, and a rule's counterexample is not shrunk, so for those each size is tried.
    """
    if conjecture_of(statement) or statement.domain.over == "evidence":
        sizes = _up_to(size)
    elif settled is not None and statement.domain.over != "formulas" and not isinf(deadline.left):
        sizes = [(min(k, size[0]), min(k, size[1])) for k in range(2, max(2, *size) + 1)]
    else:
        sizes = [size]
    for each in sizes:
        found = _refutation(question(statement, each), deadline)
        if found and (each == size or sizes == _up_to(size)):
            return found
        if found:  # a larger world may have one with fewer pairs
            with suppress(OutOfTime):
                return _refutation(question(statement, size), deadline)
            return found
        if settled is not None:
            settled.append(each)
    return None


def unless_vacuous(
    holds: Result, statement: Statement[Any], size: Size, deadline: Deadline
) -> Result:
    """The result, if the plain predicates confirm a case up to a size that is not vacuous."""
    likely = [(min(d, size[0]), min(h, size[1])) for d, h in ((2, 2), SMALL, size)]
    note, is_conjecture = VACUOUS, conjecture_of(statement) is not None
    for each in dict.fromkeys(likely + (_up_to(size) if is_conjecture else [])):
        asked = question(statement, each)
        for wish in asked.wishes:
            solver = _solver(asked, both(asked.form.subject(asked.world), wish), but=asked.optional)
            if (found := _replayed(asked, solver, deadline)) and found[0].is_reached:
                return replace(holds, nonvacuous=1, example=found[0].example)
        if is_conjecture and _model(_solver(asked, True), deadline) is not None:
            note = NO_PAIR
    return replace(holds, status="unknown", note=note, assumptions=(), steps=())


@using_z3()
def bounded(statement: Statement[Any], size: Size, seconds: float | None) -> Result:
    """Decide a statement for every instance, or every formula, up to a size."""
    deadline, shown = Deadline(seconds), extent(statement, size)
    result = Result(id=statement.id, method="bounded", status="unknown", size=shown)
    settled: list[Size] = []
    try:
        with holding(METER, Meter(deadline.tick)):
            if found := refutation(statement, size, deadline, settled):
                return replace(result, status="refuted", nonvacuous=1, counterexample=found)
            note = statement.notes.get("bounded", statement.note)
            holds = replace(result, status="holds", note=note)
            return unless_vacuous(holds, statement, size, deadline)
    except OutOfTime as error:
        return replace(result, note=why_undecided(error) + _so_far(settled))
    except (TooLarge, MemoryError):
        return replace(result, note="its form is too large at this size" + _so_far(settled))


def _so_far(settled: list[Size]) -> str:
    def is_inside(size: Size) -> bool:
        return any(size != own and size[0] <= own[0] and size[1] <= own[1] for own in settled)

    largest = [size_text(size) for size in settled if not is_inside(size)]
    return f"; it holds up to {' and '.join(largest)}" if largest else ""
