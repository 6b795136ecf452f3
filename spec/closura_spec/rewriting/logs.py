"""The paper's steps as the checker's: each is a general step, at a hospital with one seat."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import Any

from closura_spec.checker import Refused
from closura_spec.checker.steps.removals import Step
from closura_spec.extension.notions import Notion, is_papers_model
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Instance
from closura_spec.rewriting.certificates import AnyStep

PAPERS = "dominated", "blocked", "crowded"


def general_log(instance: Instance, notion: Notion, log: Sequence[AnyStep]) -> Sequence[Step]:
    """A log that removes the same pairs in the same order. The paper's steps need its model."""
    if not is_papers_model(instance, notion):
        for number, step in enumerate(log, start=1):
            if step[0] in PAPERS:
                reason = "that reason does not hold under this notion, or with capacities"
                raise Refused(f"(R1) fails at step {number}: {reason}.")
    return _General(log)


class _General(Sequence[Step]):
    """Rewrites each step as it is read, as a log may have millions."""

    def __init__(self, log: Sequence[AnyStep]) -> None:
        self.log = log

    def __len__(self) -> int:
        return len(self.log)

    def __getitem__(self, index: Any) -> Any:
        return _general_step(self.log[index])

    def __iter__(self) -> Iterator[Step]:
        return map(_general_step, self.log)


def _general_step(step: AnyStep) -> Step:
    if step[0] == "dominated" or step[0] == "blocked":
        return "outnumbered", step[1], step[2], (step[3],)
    if step[0] == "crowded":
        return "overfull", step[1], step[2], ()
    return step


def require_fitting_reasons(log: Sequence[AnyStep], after: Reduction) -> None:
    """Refuse a "dominated" that is a "blocked", or the reverse. The checker takes them as one.

    `after` is what the log has left, and lists at least its removals, in their order.
    """
    turns: dict[Any, int] = {}
    for number, step in enumerate(log, start=1):
        if step[0] == "dominated" or step[0] == "blocked":
            reason, doctor, hospital, rival = step
            turns = turns or {edge: turn for turn, edge in enumerate(after.removed)}
            is_left = hospital in after.remaining[rival]
            rivals_turn = inf if is_left else turns.get((rival, hospital), -1)
            if reason != ("blocked" if rivals_turn < turns[doctor, hospital] else "dominated"):
                misfit = f"the pair of {rival} and {hospital} does not fit the reason {reason}"
                raise Refused(f"(R1) fails at step {number}: {misfit}.")
