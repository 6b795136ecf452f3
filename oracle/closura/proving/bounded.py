"""The bounded method. No model counts until the plain predicates replay it."""

from dataclasses import replace
from itertools import product
from math import ceil, isinf
from typing import Any

import z3

from closura.errors import SelfCheckError
from closura.proving import stated
from closura.proving.conjectures import Conjecture
from closura.proving.formulas import gadgets
from closura.proving.minimising import least_counterexample, market_for
from closura.proving.results import VACUOUS, Result, Size, size_text
from closura_impl.deadline import Deadline, OutOfTime
from closura_impl.smt import stopped
from closura_spec.statements import STATEMENTS
from closura_spec.statements.cases import State
from closura_spec.statements.statement import Statement
from closura_spec.symbolic.forms import FORMS, HYPOTHESES, Form
from closura_spec.symbolic.logic import Count, Formula, no
from closura_spec.symbolic.notions import Seated
from closura_spec.symbolic.universes import TooLarge

SMALL: Size = 3, 3
"""Where a case that meets the hypotheses is sought first, and a failed proof's counterexample."""

INCONCLUSIVE = "its form says more than the statement, and fails; try --method exhaustive"


class Inconclusive(OutOfTime):
    """A form that says more than its statement fails, on a case where the statement holds."""


class Question:
    """A statement's one Z3 form, in a world of some size or of every size."""

    def __init__(self, statement: Statement[Any], conjecture: Conjecture | None, size: Any) -> None:
        self.statement, self.sets = statement, list[Any]()
        if conjecture is None:
            form = FORMS[statement.id]
            self.form = (
                form.printed if statement.conclusion is statement.printed and form.printed else form
            )
            self.world: Any = form.world(size)
            self.premises = self.world.premises() | {
                name: HYPOTHESES[name](self.world) for name in statement.hypotheses
            }
        else:
            self.world = Seated(size, conjecture.capacities)
            self.premises, claim, self.sets = stated.formulas(
                conjecture, self.world, list(statement.hypotheses)
            )
            self.form = Form(lambda _: claim)

    def refutation(self, deadline: Deadline) -> dict[str, Any] | None:
        """A counterexample with the fewest edges, or None if the world has none."""
        statement, world, least = self.statement, self.world, None
        if (turn := self.form.one_turn) and _model(self._solver(no(turn(world))), deadline) is None:
            return None
        solver = self._solver(no(self.form.conclusion(world)))
        try:
            while replayed := self._replayed(solver, deadline):
                _, failure, edges = replayed
                is_whole = (
                    statement.hypotheses == STATEMENTS.get(statement.id, statement).hypotheses
                )
                if failure is None and self.form.says_more and not is_whole:
                    raise Inconclusive
                if failure is None:
                    raise SelfCheckError(f"Z3's counterexample to {statement.id} does not replay.")
                least = failure
                if statement.domain.over == "formulas":
                    break
                solver.add(Count.of(world.edge(d, h) for d in world.D for h in world.H) < edges)
        except OutOfTime:
            if least is None:
                raise
        return None if least is None else least_counterexample(statement, least)

    def is_reached(self, deadline: Deadline) -> bool:
        """Whether some case meets the hypotheses and gives the conclusion something to speak of."""
        replayed = self._replayed(self._solver(self.form.subject(self.world)), deadline)
        return replayed is not None and replayed[0]

    def _solver(self, constraint: Formula) -> Any:
        solver = z3.SolverFor("QF_FD")
        solver.add(*self.premises.values(), constraint)
        return solver

    def _replayed(self, solver: Any, deadline: Deadline) -> tuple[bool, Any, int] | None:
        """Of a model: whether the plain statement speaks of it, the case if it fails, and |E|.

        A model that breaks (R1) teaches Z3 more of (R1).
        """
        statement, world = self.statement, self.world
        while (model := _model(solver, deadline)) is not None:
            if statement.domain.over == "formulas":
                reached, failure = statement.test(gadgets(world.formula_in(model)))
                return reached > 0, failure, 0
            market = market_for(statement, world.instance_in(model), sample=None)
            edges = len(list(market.instance.edges()))
            if isinstance(world, Seated) or not statement.hypotheses:
                reached, failure = statement.test(market)
                return reached > 0, failure, edges
            removed = world.edges_in(model, world.removed)
            state = State(market, market.stage(removed), world.edges_in(model, world.mu))
            failed = [name for name, holds in statement.hypotheses.items() if not holds(state)]
            if not failed:
                verdicts = list(statement.conclusion(state))
                return bool(verdicts), None if all(verdicts) else state, edges
            if failed != ["R1"]:
                raise SelfCheckError(f"Z3 and the predicates disagree on {failed}.", state.instance)
            for matching in market.stable:
                if matching & removed:
                    solver.add(world.avoids(world.constant(matching), world.removed))
        return None


def _model(solver: Any, deadline: Deadline) -> Any:
    deadline.tick()
    if not isinf(deadline.left):
        solver.set(timeout=min(ceil(1000 * deadline.left), 2**31))
    if (verdict := solver.check()) == z3.unknown:
        raise stopped(solver.reason_unknown())
    return solver.model() if verdict == z3.sat else None


def refutation(
    statement: Statement[Any], conjecture: Conjecture | None, size: Size, deadline: Deadline
) -> dict[str, Any] | None:
    """A least counterexample up to a size.

    The paper's statements do not notice idle agents, so one world covers the smaller ones. A
    conjecture may, so each size is tried.
    """
    sizes = sorted(product(*(range(1, n + 1) for n in size)), key=sum) if conjecture else [size]
    found = (Question(statement, conjecture, each).refutation(deadline) for each in sizes)
    return next(filter(None, found), None)


def is_reached(
    statement: Statement[Any], conjecture: Conjecture | None, size: Size, deadline: Deadline
) -> bool:
    """Whether the plain predicates confirm a case, up to a size, that is not vacuous."""
    sizes = dict.fromkeys((min(d, size[0]), min(h, size[1])) for d, h in ((2, 2), SMALL, size))
    return any(Question(statement, conjecture, each).is_reached(deadline) for each in sizes)


def bounded(
    statement: Statement[Any], conjecture: Conjecture | None, size: Size, seconds: float | None
) -> Result:
    """Decide a statement for every instance, or every formula, up to a size."""
    deadline, shown = (
        Deadline(seconds),
        size_text(size) + " formulas" * (statement.domain.over == "formulas"),
    )
    result = Result(id=statement.id, method="bounded", status="unknown", size=shown)
    try:
        if counterexample := refutation(statement, conjecture, size, deadline):
            return replace(result, status="refuted", nonvacuous=1, counterexample=counterexample)
        if not is_reached(statement, conjecture, size, deadline):
            return replace(result, note=VACUOUS)
    except Inconclusive:
        return replace(result, note=INCONCLUSIVE)
    except OutOfTime:
        return replace(result, note="the time limit passed")
    except (TooLarge, MemoryError):
        return replace(result, note="its form is too large at this size")
    return replace(result, status="holds", nonvacuous=1, note=statement.note)
