"""Making a statement's counterexample minimal."""

from typing import Any

from closura.generating.shrinking.edits import AuditCase
from closura.generating.shrinking.shrinker import Shrinker
from closura.instance import public
from closura.proving.results import describe
from closura_impl.processes.deadline import Deadline
from closura_spec.paper.model import Instance
from closura_spec.soundness.trial import Trial
from closura_spec.statements.runs import Run
from closura_spec.statements.statement import Statement
from closura_spec.statements.subjects import Gadgets, Market, State

SAMPLE = 64
"""The sets R that are tried in a market that is not swept."""


def market_for(statement: Statement[Any], instance: Instance, sample: int | None) -> Market:
    """The market in which to test a statement."""
    market = Market(instance, sample=sample)
    return market.open if statement.domain.over == "preferences" else market


def least_counterexample(
    statement: Statement[Any], failure: Gadgets | Market | State | Run | Trial
) -> dict[str, Any]:
    """The failing case, after every agent, pair, tie and closure that can go has gone."""
    if isinstance(failure, Gadgets):
        return describe(failure)
    start = AuditCase(
        public(failure.last.instance if isinstance(failure, Run) else failure.instance)
    )
    failures = {start: failure}

    def fails(case: AuditCase) -> bool:
        _, found = statement.test(market_for(statement, case.instance, 8 * SAMPLE))
        if found is not None:
            failures[case] = found
        return found is not None

    return describe(failures[Shrinker(start, fails, Deadline()).descend()])
