"""Trials of the steps of a log and of the offers, at the start and after other steps."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from closura_spec.cases import Case, Removals
from closura_spec.groups import groups_of
from closura_spec.model import Edge
from closura_spec.offers import Offers
from closura_spec.removals import replay
from closura_spec.symbolic.notions import Values
from closura_spec.trials.trial import Situation, Trial, accepted, pairs_left, sequences

Steps = Callable[[Situation], Iterable[Any]]
Replay = Callable[[Situation, Any], Case]

LONGEST = 3
"""The most doctors or pairs that a candidate lists."""


@dataclass(frozen=True)
class Stepping:
    """How to try one kind of step."""

    replay: Replay
    steps: Steps
    earlier: Sequence[Steps]
    """The kinds of step that leave something behind which it may use, beside their removals."""
    witness: Callable[[Situation, Any], Values] = lambda *_: {}

    def __call__(self, start: Situation) -> Iterator[Trial]:
        for log, at in self._logs(start):
            seen = set()
            for step in self.steps(at):
                if after := accepted(self.replay, start, [*log, step]):
                    gone, values = at.left - pairs_left(after.reduction), self.witness(at, step)
                    if gone and (values or gone not in seen):
                        seen.add(gone)
                        yield Trial(at, [*log, step], values | {"gone": at.of_pairs(gone)}, [after])

    def _logs(self, start: Situation) -> Iterator[tuple[list[Any], Situation]]:
        """No log; each of one step, if nothing is removed yet; or, when drawing, a long one."""
        yield [], start
        if start.rng is None and len(start.left) < len(start.edges):
            return
        log: list[Any] = []
        for steps in self.earlier:
            for step in steps(start):
                if after := accepted(self.replay, start, [*log, step]):
                    yield [*log, step], replace(start, case=after)
                    if start.rng is not None:
                        log.append(step)
                        if len(log) == LONGEST:
                            return


def _as_log(at: Situation, log: Any) -> Case:
    """As a certificate's own log, if nothing is removed yet; and otherwise inside a case."""
    if len(at.left) == len(at.edges):
        return Case(replay(at.instance, log, at.notion))
    return Removals(log=log).narrow(at.case, at.notion)


def _as_offers(at: Situation, offers: Any) -> Case:
    return Removals(offers=offers).narrow(at.case, at.notion)


def _lists(at: Situation, items: Sequence[Any], longest: int = LONGEST) -> list[tuple[Any, ...]]:
    """Lists of the items: all of them, or as many as are drawn."""
    longest = min(longest, len(at.doctors))
    if at.rng is None or not items:
        return sequences(list(dict.fromkeys(items)), longest)
    return [tuple(at.rng.choices(items, k=at.rng.randint(0, longest))) for _ in range(at.draws)]


def _likely_pairs(at: Situation) -> list[Edge]:
    """All pairs, and mostly the best remaining ones."""
    return at.edges + 5 * sorted(at.case.reduction.top)


def _rivalled(at: Situation) -> Iterator[Any]:
    for reason, edge, rival in at.candidates(["dominated", "blocked"], at.edges, at.doctors):
        yield reason, *edge, rival
    for edge, rivals in at.candidates(at.edges, _lists(at, at.doctors)):
        yield "outnumbered", *edge, rivals


def _cuts(at: Situation) -> Iterator[Any]:
    ranks = range(-1, len(at.doctors))
    for parts in at.candidates(at.hospitals, ranks, _lists(at, at.doctors)):
        yield "cut", *parts


def _group_cuts(at: Situation) -> Iterator[Any]:
    groups, ranks = list(groups_of(at.instance)), range(-1, len(at.doctors))
    for parts in at.candidates(groups, ranks, _lists(at, _likely_pairs(at))):
        yield "group-cut", *parts


def _crowds(at: Situation) -> Iterator[Any]:
    pairs = _likely_pairs(at)
    seniors = _lists(at, pairs, longest=len(at.doctors) - 2)
    for root, tree, senior in at.candidates(at.doctors, _lists(at, pairs), seniors):
        yield "overfull", root, tree, senior
        if not senior:
            yield "crowded", root, tree


def _crowd(at: Situation, step: Any) -> Values:
    _, root, tree, *_ = step
    order = [root, *(doctor for doctor, _ in tree)]
    turns = {doctor: turn for turn, doctor in enumerate(order)}
    return {
        "crowd": at.of_doctors(order),
        "tree": at.of_pairs(tree),
        "turn": lambda d: turns.get(at.doctors[d], 0),
    }


def _offers(at: Situation) -> Iterator[Any]:
    return (("offered", *pair) for pair in at.candidates(at.doctors, at.hospitals))


def _offer(at: Situation, step: Any) -> Values:
    return {"offer": at.of_pairs([step[1:]])}


def _shortfalls(at: Situation) -> Iterator[Any]:
    pairs = at.edges + 3 * sorted(at.left)
    return (("undersupplied", *parts) for parts in at.candidates(at.hospitals, _lists(at, pairs)))


def _shortfall(at: Situation, step: Any) -> Values:
    _, root, tree = step
    order, state = [root, *(hospital for _, hospital in tree)], Offers(at.case.reduction, at.notion)
    ties = {(doctor, hospital) for hospital in order for doctor in state.last_tie(hospital)[1]}
    return {
        "tie": at.of_pairs(ties),
        "tree": at.of_pairs(ties.intersection(tree)),
        "turn": lambda h: [*order, at.hospitals[h]].index(at.hospitals[h]),
    }


LOG_TRIALS: dict[str, Callable[[Situation], Iterable[Trial]]] = {
    "rule-outnumbered": Stepping(_as_log, _rivalled, []),
    "rule-cut": Stepping(_as_log, _cuts, [_crowds, _cuts]),
    "rule-group-cut": Stepping(_as_log, _group_cuts, [_group_cuts]),
    "rule-overfull": Stepping(_as_log, _crowds, [_cuts, _crowds], _crowd),
    "rule-offered": Stepping(_as_offers, _offers, [_shortfalls, _offers], _offer),
    "rule-undersupplied": Stepping(_as_offers, _shortfalls, [_offers], _shortfall),
}
