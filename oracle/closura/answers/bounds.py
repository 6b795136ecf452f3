"""Judging claims about objectives: a saved answer's bounds, and a matching against the best."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from closura.answers.record import Record
from closura.answers.referee import Referee
from closura.answers.verdict import Verdict
from closura.errors import InputError
from closura.explaining.objectives import Standing, standing_sentences, value_text
from closura.explaining.sentences import STABLE, pairs_text
from closura.lists.goals import Goals, goals_of
from closura_impl.deadline import Deadline, OutOfTime
from closura_spec.certificates import Bounds
from closura_spec.demands import Demands
from closura_spec.invariants import Reduction
from closura_spec.model import Instance, Matching
from closura_spec.notions import Notion
from closura_spec.optimality import check_bound, narrowed
from closura_spec.removals import Refused


def claimed(instance: Instance, document: Mapping[str, Any]) -> tuple[Goals, tuple[Standing, ...]]:
    """The objectives that a document names, and its value and bound for each."""
    standings, listed = [], document.get("objectives") or []
    for entry in listed if isinstance(listed, list) else [listed]:
        match entry:
            case {
                "name": str(name),
                "value": int() | float() as value,
                "bound": int() | float() as bound,
            } if abs(value) + abs(bound) < 1e300:
                standings.append(Standing(name, value, bound))
            case _:
                raise InputError(
                    f"objectives: expected a name, a value and a bound, not {entry!r:.60}"
                )
    goals = goals_of(instance, [standing.name for standing in standings], document.get("weights"))
    if len(goals.objectives) < len(standings):
        raise InputError("objectives: one is named twice")
    return goals, tuple(standings)


def check_standings(
    reduction: Reduction,
    notion: Notion,
    demands: Demands,
    matching: Matching,
    goals: Goals,
    standings: tuple[Standing, ...],
    bounds: Bounds,
    deadline: Deadline,
) -> None:
    """Refuse a value that is not the matching's, or a bound that the evidence does not give."""
    instance, reduction = reduction.instance, narrowed(reduction, notion, bounds)
    refutations = dict(enumerate(bounds.refutations))
    for index, (objective, standing) in enumerate(zip(goals.objectives, standings, strict=True)):
        score = objective.score(instance, matching)
        if standing.value != (value := goals.value(objective, score)):
            raise Refused(f"The matching's {objective.name} is {value:,}, not {standing.value:,}.")
        bound = score if standing.bound == value else goals.score(objective, standing.bound)
        check_bound(
            reduction, notion, demands, objective, bound, refutations.get(index), deadline.tick
        )
        demands = demands.scoring(instance, objective, score)


def compared(
    referee: Referee,
    demands: Demands,
    goals: Goals,
    matching: Matching,
    progress: Callable[[str, float], None] | None,
) -> Verdict:
    """How far a stable matching is from the best that can be found in time."""
    record = Record(referee.reduction, goals, matching, progress)
    own, is_settled = record.standings(), False
    with suppress(OutOfTime, MemoryError, KeyboardInterrupt):
        referee.optimise("general", demands, goals.objectives, record)
        is_settled = True
    best, stable = record.standings(), f"The matching is {STABLE[referee.notion]}"
    for mine, theirs in zip(own, best, strict=True):
        if mine.value != theirs.value:
            gap = round(abs(mine.value - theirs.value), 9)
            reasons = (
                f"{stable}, but {gap:,} from the best known: {value_text(mine.name, mine.value)}.",
                f"A better one: {pairs_text(record.matching)}.",
                *standing_sentences(best),
            )
            return Verdict(
                status="wrong", reasons=reasons, best=frozenset(record.matching), objectives=best
            )
    reasons = (
        f"{stable}, and no better one {'exists' if is_settled else 'was found in time'}.",
        *standing_sentences(best),
    )
    return Verdict(status="holds" if is_settled else "unknown", reasons=reasons, objectives=best)
