"""`check`: holding somebody's answer against the specification."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, get_args

from closura.answers.advocacy.advocate import Advocate
from closura.answers.checking.finder import EvidenceFinder
from closura.answers.checking.hearing import verdict_on
from closura.answers.checking.verdict import Verdict
from closura.answers.solving.answer import Answer
from closura.answers.solving.checked_search import self_check
from closura.answers.solving.solve import deadline_of
from closura.errors import require_one_of
from closura.formats.answers.claims import ClaimReader
from closura.instance import Instance, as_instance
from closura.lists.collector import collector_paused
from closura.lists.goals import Cost, Weights, cost_of, objectives_of
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Edge


def check(
    instance: Instance | Mapping[str, Any],
    answer: Answer | Mapping[Any, Any] | Iterable[Edge] | None,
    *,
    notion: Notion | None = None,
    timeout: float | None = None,
    objective: str | Iterable[str] = (),
    weights: Weights | None = None,
    progress: Callable[[str, float], None] | None = None,
    unconditional: bool = False,
    cost: Cost | None = None,
) -> Verdict:
    """Check an answer, whoever produced it.

    Args:
        instance: An instance, or its JSON form.
        answer: An `Answer` or its JSON form; a matching, as pairs or as doctor → hospital; or
            None for "no stable matching". A claim is confirmed by its evidence, with no
            solver. Where it brings none, Closura finds some, and checks that.
        notion: By default the answer's own, or else "strong".
        timeout: Seconds, after which the verdict is "unknown".
        objective: As for `solve`. A stable matching is then wrong if a better one is found.
        weights: As for `solve`.
        progress: As for `solve`.
        unconditional: Advocate the claim without the answer's own forced and forbidden pairs.
        cost: As for `solve`. An answer's cost is checked only if this is given.

    Examples:
        >>> market = Instance({"a": ["x"], "b": ["x"]}, {"x": ["a", "b"]})
        >>> check(market, {"b": "x"}).blocking_pairs
        (('a', 'x'),)
    """
    market = as_instance(instance)
    if notion is not None:
        require_one_of("notion", notion, get_args(Notion))
    document = answer.to_dict() if isinstance(answer, Answer) else answer
    reader = ClaimReader(market, document, notion, unconditional, cost_of(market, cost))
    objectives, deadline = objectives_of(market, objective, weights), deadline_of(timeout)
    advocate = Advocate(market, is_strict=True)
    solver = EvidenceFinder(advocate, reader.question.notion, deadline, progress)
    with collector_paused(), self_check(market):
        return verdict_on(reader, objectives, advocate, solver, deadline.tick)
