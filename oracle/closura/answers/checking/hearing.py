"""From somebody's answer to its verdict, by way of the judge. No solver is imported here."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from closura.answers.checking.verdict import Verdict
from closura.explaining.objectives import standings_of
from closura.explaining.rulings import checked_words, comparison_reasons, conditioned, reasons_for
from closura.formats.answers.claims import ClaimReader, Submission
from closura_spec.checker.claims import Assertion, Claim, Costs, Optimal, Question
from closura_spec.checker.judge import Finder, Judge
from closura_spec.checker.rulings import Blocked, Counterexample, Ruling
from closura_spec.checker.steps.removals import Refused
from closura_spec.extension.objectives import Objective
from closura_spec.paper.model import Matching


class Assistant(Finder, Protocol):
    """The implementation, as `check` uses it. It is not trusted."""

    def best(self, question: Question, start: Matching) -> Claim:
        """The best solution that it finds in time, with its `Scores` and their evidence."""


def verdict_on(
    reader: ClaimReader,
    objectives: tuple[Objective, ...],
    judge: Judge,
    assistant: Assistant,
    tick: Callable[[], None],
) -> Verdict:
    """Judge what the answer claims; and then, given objectives or a cost, whether it is best."""
    try:
        submission = reader.read()
    except Refused as reason:
        reasons = conditioned(reader.question, str(reason))
        return _asked(reader.question, Verdict(status="wrong", reasons=reasons))
    ruling = judge.rule(submission.question, submission.claim, tick, assistant)
    verdict = Verdict(
        status=ruling.status,
        reasons=reasons_for(ruling),
        blocking_pairs=ruling.objection.pairs if isinstance(ruling.objection, Blocked) else (),
        checked=checked_words(ruling),
        unchecked=submission.unchecked,
    )
    if reader.skips_cost and ruling.status == "holds":
        remark = "Its cost is checked only if the function is given again, with --cost."
        verdict = replace(verdict, reasons=(*verdict.reasons, remark))
    if ruling.status == "holds" and (objectives or reader.cost):
        verdict = _held_to_the_best(
            verdict, ruling, submission, reader, objectives, judge, assistant
        )
    return _asked(submission.question, verdict)


def _held_to_the_best(
    verdict: Verdict,
    ruling: Ruling,
    submission: Submission,
    reader: ClaimReader,
    objectives: tuple[Objective, ...],
    judge: Judge,
    assistant: Assistant,
) -> Verdict:
    """An answer with a cost keeps its own objectives before that, unless others are asked for."""
    matching, own = submission.matching, submission.question
    if matching is None:
        return verdict
    keeps_own = not objectives and own.cost is not None and not reader.unconditional
    question = replace(
        own, objectives=own.objectives if keeps_own else objectives, cost=reader.cost
    )
    is_best: list[Assertion] = [Optimal(matching)] if question.objectives else []
    if question.cost is not None:
        is_best.append(Costs(matching, None, is_least=True))
    is_shown = question == own and reader.document["status"] == "stable"
    if not is_shown:
        found = assistant.best(question, matching)
        ruling = judge.rule(question, replace(found, assertions=[*found.assertions, *is_best]))
    verdict = _compared(verdict, ruling, is_best)
    if keeps_own and own.objectives:
        remark = "The objectives before the cost, and any weights, are those that the answer gives."
        return replace(verdict, reasons=(*verdict.reasons, remark))
    return verdict


def _compared(verdict: Verdict, ruling: Ruling, is_best: list[Assertion]) -> Verdict:
    words = checked_words(replace(ruling, invariants=(), established=tuple(is_best)))
    return replace(
        verdict,
        status=ruling.status,
        reasons=comparison_reasons(ruling),
        checked=tuple(dict.fromkeys(verdict.checked + words))
        if ruling.status == "holds"
        else verdict.checked,
        best=ruling.objection.matching if isinstance(ruling.objection, Counterexample) else None,
        objectives=standings_of(ruling),
    )


def _asked(question: Question, verdict: Verdict) -> Verdict:
    forced, forbidden = question.demands.forced, question.demands.forbidden
    return replace(verdict, notion=question.notion, forced=forced, forbidden=forbidden)
