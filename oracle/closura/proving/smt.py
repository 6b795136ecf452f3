"""The bounded and the all-sizes method. No model counts until the plain predicates replay it."""

from collections.abc import Iterable
from dataclasses import replace
from math import ceil, isinf
from typing import Any

import z3

from closura.errors import SelfCheckError
from closura.proving.minimising import least_counterexample, market_for
from closura.proving.results import VACUOUS, Result, Size, size_text
from closura_impl.deadline import Deadline, OutOfTime
from closura_spec.statements.cases import State
from closura_spec.statements.statement import Statement
from closura_spec.symbolic.forms import ASSUMPTIONS, FORMS, HYPOTHESES
from closura_spec.symbolic.logic import Formula, at_most_as_many, no
from closura_spec.symbolic.state import Unknowns

SMALL = 3, 3
"""Where assumptions are checked, and where a case that meets the hypotheses is sought first."""


def bounded(statement: Statement[State], size: Size, seconds: float | None) -> Result:
    """Decide a statement for every instance up to a size."""
    deadline = Deadline(seconds)
    result = Result(id=statement.id, method="bounded", status="unknown", size=size_text(size))
    try:
        if counterexample := _refutation(statement, size, deadline):
            return replace(result, status="refuted", nonvacuous=1, counterexample=counterexample)
        sizes = dict.fromkeys([(min(size[0], SMALL[0]), min(size[1], SMALL[1])), size])
        if not any(_is_reached(statement, smaller, (), deadline) for smaller in sizes):
            return replace(result, note=VACUOUS)
    except OutOfTime:
        return replace(result, note="the time limit passed")
    return replace(result, status="holds", nonvacuous=1, note=statement.note)


def all_sizes(statement: Statement[State], seconds: float | None) -> Result:
    """Prove a statement over uninterpreted sorts, from the assumptions that its form names."""
    form, deadline = FORMS[statement.id], Deadline(seconds)
    names = form.assumes or ()
    result = Result(id=statement.id, method="all-sizes", status="unknown", assumptions=names)
    try:
        if counterexample := _refutation(statement, SMALL, deadline):
            return replace(result, status="refuted", nonvacuous=1, counterexample=counterexample)
        for name in names:
            world = Unknowns(SMALL)
            if _model(_solver(world, [no(ASSUMPTIONS[name].formula(world))]), deadline) is not None:
                raise SelfCheckError(f"The assumption {name} fails on a small instance.")
        if not _is_reached(statement, SMALL, names, deadline):
            return replace(result, note=VACUOUS)
        world = Unknowns(None)
        premises = _premises(statement, world, names)
        if _model(_solver(world, [*premises, no(form.conclusion(world))]), deadline) is not None:
            return replace(result, note="it does not follow in first-order logic")
    except OutOfTime:
        return replace(result, note="Z3 gave up, or the time limit passed")
    return replace(result, status="holds", nonvacuous=1, note=statement.note)


def _premises(
    statement: Statement[State], world: Unknowns, assumed: Iterable[str]
) -> list[Formula]:
    hypotheses = [HYPOTHESES[name](world) for name in statement.hypotheses]
    return hypotheses + [ASSUMPTIONS[name].formula(world) for name in assumed]


def _solver(world: Unknowns, constraints: list[Formula]) -> Any:
    solver = z3.SolverFor("QF_FD") if world.size else z3.Solver()
    solver.add(world.well_formed(), *constraints, *world.definitions)
    return solver


def _model(solver: Any, deadline: Deadline) -> Any:
    deadline.tick()
    if not isinf(deadline.left):
        solver.set(timeout=min(ceil(1000 * deadline.left), 2**31))
    if (verdict := solver.check()) == z3.unknown:
        if "keyboard" in solver.reason_unknown():
            raise KeyboardInterrupt
        raise OutOfTime
    return solver.model() if verdict == z3.sat else None


def _real_case(
    statement: Statement[State], world: Unknowns, solver: Any, deadline: Deadline
) -> State | None:
    """A model that meets the plain hypotheses. One that breaks (R1) teaches Z3 more of (R1)."""
    while (model := _model(solver, deadline)) is not None:
        market = market_for(statement, world.instance_in(model), sample=None)
        removed = world.edges_in(model, world.removed)
        state = State(market, market.stage(removed), world.edges_in(model, world.mu))
        failed = [name for name, holds in statement.hypotheses.items() if not holds(state)]
        if not failed:
            return state
        if failed != ["R1"]:
            raise SelfCheckError(f"Z3 and the predicates disagree on {failed}.", state.instance)
        for matching in market.stable:
            if matching & removed:
                solver.add(world.avoids_removed(world.constant(matching)))
    return None


def _refutation(
    statement: Statement[State], size: Size, deadline: Deadline
) -> dict[str, Any] | None:
    """A counterexample with the fewest edges, or None if there is none of this size."""
    world = Unknowns(size)
    denial = no(FORMS[statement.id].conclusion(world))
    solver = _solver(world, [*_premises(statement, world, ()), denial])
    edges, least = [world.edge(d, h) for d in world.D for h in world.H], None
    try:
        while state := _real_case(statement, world, solver, deadline):
            if all(statement.conclusion(state)):
                message = f"Z3's counterexample to {statement.id} does not replay."
                raise SelfCheckError(message, state.instance)
            least, count = state, len(list(state.instance.edges()))
            solver.add(no(at_most_as_many([True] * count, edges)))
    except OutOfTime:
        if least is None:
            raise
    return None if least is None else least_counterexample(statement, least)


def _is_reached(
    statement: Statement[State], size: Size, assumed: Iterable[str], deadline: Deadline
) -> bool:
    """Whether some case meets the hypotheses and gives the conclusion something to speak of."""
    world = Unknowns(size)
    wanted = [FORMS[statement.id].subject(world), *_premises(statement, world, assumed)]
    state = _real_case(statement, world, _solver(world, wanted), deadline)
    return state is not None and bool(list(statement.conclusion(state)))
