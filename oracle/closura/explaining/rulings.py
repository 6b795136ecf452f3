"""The judge's ruling in words. Nothing is decided here."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Literal

from closura.explaining.objectives import number_text, standing_sentences, standings_of, value_text
from closura.explaining.sentences import STABLE, blocking_sentences, conditions_text, pairs_text
from closura_spec.extension.objectives import Objective
from closura_spec.paper.model import Matching
from closura_spec.rewriting import assertions as said
from closura_spec.rewriting.assertions import Assertion, Question
from closura_spec.rewriting.rulings import Blocked, Counterexample, Flaw, NotAMatching, Ruling

Status = Literal["stable", "none", "unknown"]
"""Of an answer."""


def checked_words(ruling: Ruling) -> tuple[str, ...]:
    """The list `checked`."""
    return ruling.invariants + assertion_words(ruling.question, ruling.established)


def assertion_words(question: Question, established: Iterable[Assertion]) -> tuple[str, ...]:
    """The words for some assertions that the judge has established, each once."""
    names = [objective.name for objective in question.objectives]
    return tuple(dict.fromkeys(word for own in established for word in _words(own, names)))


def _words(assertion: Assertion, objectives: Sequence[str]) -> list[str]:
    match assertion:
        case said.Stable():
            return ["stable"]
        case said.Unsolvable():
            return ["none"]
        case said.Listing(is_complete=True):
            return ["complete"]
        case said.Scores(is_optimal=False):
            return ["bound"]
        case said.Scores() | said.Optimal() if objectives[0] == "size":
            return ["largest", "optimal"] if objectives[1:] else ["largest"]
        case said.Scores() | said.Optimal():
            return ["optimal"]
        case said.Costs(is_least=is_least):
            return ["cost", "optimal"] if is_least else ["cost"]
        case said.Largest():
            return ["largest"]
        case said.SideOptimal(side):
            return [f"{side}-optimal"]
        case said.NoSideOptimum(side):
            return [f"no-{side}-optimal"]
        case said.EnvyFree():
            return ["envy-free"]
        case said.NoEnvyFree():
            return ["no-envy-free"]
        case said.Core():
            return ["core"]
    return []


def reasons_for(ruling: Ruling) -> tuple[str, ...]:
    """Why an answer holds, is wrong, or is not settled."""
    if ruling.status == "wrong":
        return conditioned(ruling.question, *objection_sentences(ruling))
    if ruling.status == "unknown":
        return conditioned(ruling.question, _unsettled(ruling))
    stable = STABLE[ruling.question.notion]
    if ruling.shown(said.Unsolvable):
        how = "The certificate proves" if ruling.certificate.refutation else "Solving confirms"
        return f"{how} that there is no {matching_text(ruling.question)}.", *_qualities(ruling)
    subject = "Each" if ruling.shown(said.Listing) else "The"
    return conditioned(ruling.question, f"{subject} matching is {stable}.", *_qualities(ruling))


def conditioned(question: Question, first: str, *rest: str) -> tuple[str, ...]:
    """The sentences, with the question's conditions named in the first."""
    if conditions := _conditions(question):
        first = f"{first.removesuffix('.')} (counting only a matching{conditions})."
    return first, *rest


def matching_text(question: Question, when: str = "") -> str:
    """Such as "weakly stable matching that uses a–x"."""
    return f"{STABLE[question.notion]} matching{when}{_conditions(question)}"


def _conditions(question: Question) -> str:
    return conditions_text(question.demands.forced, question.demands.forbidden)


def _unsettled(ruling: Ruling) -> str:
    if ruling.stopped is None:
        return "The answer claims nothing."
    return (
        "Memory ran out." if isinstance(ruling.stopped, MemoryError) else "The time limit passed."
    )


def _qualities(ruling: Ruling) -> Iterator[str]:
    yield from standing_sentences(standings_of(ruling))
    if any(score.objective.name == "weight" for score in ruling.scores):
        yield "The weights are those that the answer gives."
    for assertion in ruling.established:
        match assertion:
            case said.Listing([_, *_], is_complete=True):
                yield "There is no other."
            case said.Largest() if not ruling.scores:
                yield "None is larger."
            case said.SideOptimal(side):
                yield f"The answer's matching is {side}-optimal."
            case said.NoSideOptimum(side):
                yield f"None is {side}-optimal."
            case said.EnvyFree():
                yield "The allocation is envy-free."
            case said.NoEnvyFree():
                yield "No allocation is envy-free."
            case said.Core():
                yield f"A pair of the core blocks each matching{_conditions(ruling.question)}."


def objection_sentences(ruling: Ruling) -> Iterator[str]:
    """Why a claim is wrong."""
    match ruling.objection:
        case NotAMatching(defects):
            yield "This is not a matching."
            yield from defects
        case Blocked(matching, pairs):
            yield from blocking_sentences(ruling.reduction.instance, matching, pairs)
        case Flaw(reasons):
            yield from reasons
        case Counterexample() as example:
            yield f"{_refuted(ruling, example)}: {pairs_text(example.matching)}."


def _refuted(ruling: Ruling, example: Counterexample) -> str:
    stable = STABLE[ruling.question.notion]
    match ruling.at_fault, example.objective:
        case said.Listing(), _:
            return f"Another {stable} matching exists"
        case said.Largest(), _:
            return f"A larger {stable} matching exists"
        case said.Costs(), _:
            return f"Another {stable} matching costs less"
        case said.SideOptimal(side), _:
            return f"The matching is not {side}-optimal. A {side} does better in this one"
        case said.NoSideOptimum(side), _:
            return f"A {stable} matching is {side}-optimal"
        case said.NoEnvyFree(), _:
            return "An envy-free allocation exists"
        case _, objective if objective is not None:
            return (
                f"The bound on {objective.name} has no evidence, and a {stable} matching beats it"
            )
    return f"A {stable} matching exists"


def comparison_reasons(ruling: Ruling) -> tuple[str, ...]:
    """For a ruling on whether a stable matching is optimal, beside the best that was found."""
    question, standings = ruling.question, standing_sentences(standings_of(ruling))
    stable = f"The matching is {STABLE[question.notion]}"
    match ruling.at_fault, ruling.objection:
        case said.Optimal(matching) | said.Costs(matching), Counterexample(better, objective):
            name, own = _value(ruling, objective, matching)
            gap = number_text(abs(_value(ruling, objective, better)[1] - own))
            first = f"{stable}, but {gap} from the best known: {value_text(name, own)}."
            return conditioned(question, first, f"A better one: {pairs_text(better)}.", *standings)
    if ruling.status == "wrong":
        return reasons_for(ruling)
    outcome = "exists" if ruling.status == "holds" else "was found in time"
    return f"{stable}, and no better one{_conditions(question)} {outcome}.", *standings


def _value(ruling: Ruling, objective: Objective | None, matching: Matching) -> tuple[str, Fraction]:
    """A name and a value, by an objective or else by the cost."""
    if objective is not None:
        return objective.name, objective.value(objective.score(ruling.reduction.instance, matching))
    assert ruling.question.cost is not None
    return "cost", ruling.question.cost(matching)
