"""Making a statement's counterexample minimal."""

from contextlib import suppress
from typing import Any

from closura.generating.shrinking.edits import AuditCase
from closura.generating.shrinking.shrinker import Shrinker
from closura.inquiry import METER, Meter, holding
from closura.instance import public
from closura.proving.conjectures.conjecture import conjecture_of
from closura.proving.conjectures.reading import where
from closura.proving.results import describe
from closura_impl.processes.deadline import Deadline, OutOfTime
from closura_spec.paper.model import Instance
from closura_spec.soundness.trial import Trial
from closura_spec.statements.posed import Posed
from closura_spec.statements.runs import Run
from closura_spec.statements.statement import Statement
from closura_spec.statements.subjects import Gadgets, Market, State

SAMPLE = 64
"""The sets R that are tried in a market that is not swept."""

EDIT_WORK, WALK_WORK = 500_000, 50_000
"""What a conjecture may spend on single edits of a counterexample, and then on a search further."""

Failure = Gadgets | Market | State | Run | Trial


def market_for(statement: Statement[Any], instance: Instance, sample: int | None) -> Market:
    """The market in which to test a statement."""
    market = Market(instance, sample=sample)
    return market.open if statement.domain.over == "preferences" else market


def described(statement: Statement[Any], failure: Failure) -> dict[str, Any]:
    """A failing case in its JSON form. That of a conjecture says where it fails."""
    if (conjecture := conjecture_of(statement)) and isinstance(failure, Posed):
        return describe(failure) | {"where": where(conjecture, [*statement.hypotheses], failure)}
    return describe(failure)


def least_counterexample(
    statement: Statement[Any], failure: Failure, deadline: Deadline | None = None
) -> dict[str, Any]:
    """The failing case, after every agent, pair, tie and closure that can go has gone."""
    if isinstance(failure, Gadgets):
        return describe(failure)
    start = AuditCase(
        public(failure.last.instance if isinstance(failure, Run) else failure.instance)
    )
    failures, deadline = {start: failure}, deadline or Deadline()
    conjecture = conjecture_of(statement)

    def fails(case: AuditCase) -> bool:
        if (
            conjecture
            and conjecture.stated
            and not (case.instance.doctors and case.instance.hospitals)
        ):
            return False
        _, found = statement.test(market_for(statement, case.instance, 8 * SAMPLE))
        if found is not None:
            failures[case] = found
        return found is not None

    shrinker = Shrinker(start, fails, deadline)
    with suppress(OutOfTime), holding(METER, Meter(deadline.tick, EDIT_WORK)) as meter:
        if conjecture:
            shrinker.descend(walk=False)
            meter.most = meter.work + WALK_WORK
        shrinker.descend()
    with holding(METER, Meter()):  # what has been found is reported, however late
        return described(statement, failures[shrinker.best])
