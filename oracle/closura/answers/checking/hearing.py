"""From somebody's answer to its verdict, by way of the judge. No solver is imported here."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from closura.answers.advocacy.advocate import Advocate
from closura.answers.advocacy.plea import Finder
from closura.answers.checking.verdict import Verdict
from closura.explaining.objectives import standings_of
from closura.explaining.rulings import (
    assertion_words,
    checked_words,
    comparison_reasons,
    conditioned,
    reasons_for,
)
from closura.formats.answers.claims import ClaimReader, Submission
from closura_spec.checker import Refused
from closura_spec.extension.objectives import Objective
from closura_spec.paper.model import Matching
from closura_spec.rewriting.assertions import Assertion, Brief, Costs, Optimal, Question
from closura_spec.rewriting.rulings import Blocked, Counterexample


class Assistant(Finder, Protocol):
    """The implementation, as `check` uses it. It is not trusted."""

    def best(self, question: Question, start: Matching) -> Brief:
        """The best solution that it finds in time, with its `Scores` and their evidence."""


def verdict_on(
    reader: ClaimReader,
    objectives: tuple[Objective, ...],
    advocate: Advocate,
    assistant: Assistant,
    tick: Callable[[], None],
) -> Verdict:
    """Judge what the answer claims; and then, given objectives or a cost, whether it is best."""
    try:
        submission = reader.read()
    except Refused as reason:
        reasons = conditioned(reader.question, str(reason))
        return _asked(reader.question, Verdict(status="wrong", reasons=reasons))
    ruling = advocate.argue(submission.question, submission.brief, tick, assistant)
    verdict = Verdict(
        status=ruling.status,
        reasons=reasons_for(ruling),
        blocking_pairs=ruling.objection.pairs if isinstance(ruling.objection, Blocked) else (),
        checked=checked_words(ruling),
        unchecked=submission.unchecked,
        _rulings=(ruling,),
        _has_cost=reader.skips_cost or reader.cost is not None,
    )
    if reader.skips_cost and ruling.status == "holds":
        remark = "Its cost is checked only if the function is given again, with --cost."
        verdict = replace(verdict, reasons=(*verdict.reasons, remark))
    if ruling.status == "holds" and (objectives or reader.cost):
        verdict = _held_to_the_best(verdict, submission, reader, objectives, advocate, assistant)
    return _asked(submission.question, verdict)


def _held_to_the_best(
    verdict: Verdict,
    submission: Submission,
    reader: ClaimReader,
    objectives: tuple[Objective, ...],
    advocate: Advocate,
    assistant: Assistant,
) -> Verdict:
    """An answer with a cost keeps its own objectives before that, unless others are asked for."""
    matching, own = submission.matching, submission.question
    if matching is None:
        return verdict
    keeps_own = not objectives and own.cost is not None and not reader.unconditional
    if keeps_own:
        objectives = own.objectives
    question = replace(own, objectives=objectives, cost=reader.cost)
    is_best: list[Assertion] = [Optimal(matching)] if objectives else []
    if question.cost is not None:
        is_best.append(Costs(matching, None, is_least=True))
    has_evidence = question == own and reader.document["status"] == "stable"
    brief = submission.brief if has_evidence else assistant.best(question, matching)
    brief = replace(brief, assertions=[*brief.assertions, *is_best])
    ruling = advocate.argue(question, brief, finder=assistant if has_evidence else None)

    reasons, checked = comparison_reasons(ruling), verdict.checked
    if keeps_own and objectives:
        remark = "The objectives before the cost, and any weights, are those that the answer gives."
        reasons += (remark,)
    if ruling.status == "holds":
        shown = [assertion for assertion in is_best if assertion in ruling.established]
        checked += assertion_words(question, shown)
    return replace(
        verdict,
        status=ruling.status,
        reasons=reasons,
        checked=tuple(dict.fromkeys(checked)),
        best=ruling.objection.matching if isinstance(ruling.objection, Counterexample) else None,
        objectives=standings_of(ruling),
        _rulings=(*verdict._rulings, ruling),
    )


def _asked(question: Question, verdict: Verdict) -> Verdict:
    forced, forbidden = question.demands.forced, question.demands.forbidden
    return replace(verdict, notion=question.notion, forced=forced, forbidden=forbidden)
