"""Steps to put to the checker, good and bad."""

from collections.abc import Iterator, Sequence
from typing import Any

from closura_spec.paper.model import Edge
from closura_spec.soundness.logs.stepping import LONGEST
from closura_spec.soundness.trial import Situation, sequences


def _lists(at: Situation, items: Sequence[Any], longest: int = LONGEST) -> list[tuple[Any, ...]]:
    """Lists of the items: all of them, or as many as are drawn."""
    longest = min(longest, len(at.doctors))
    if at.rng is None or not items:
        return sequences(list(dict.fromkeys(items)), longest)
    return [tuple(at.rng.choices(items, k=at.rng.randint(0, longest))) for _ in range(at.draws)]


def _likely_pairs(at: Situation) -> list[Edge]:
    """All pairs, and mostly the best remaining ones."""
    return at.edges + 5 * sorted(at.case.reduction.top)


def _ahead(at: Situation, doctor: str, hospital: str) -> tuple[str, ...]:
    """All who come before the doctor in the hospital's list, as it takes to fill many seats."""
    listed = tuple(at.instance.hospitals[hospital])
    return listed[: listed.index(doctor)]


def rivalled_steps(at: Situation) -> Iterator[Any]:
    for edge, rival in at.candidates(at.edges, at.doctors):
        yield "outnumbered", *edge, (rival,)
    for edge, rivals in at.candidates(at.edges, _lists(at, at.doctors)):
        yield "outnumbered", *edge, rivals
    for doctor, hospital in at.edges:
        yield "outnumbered", doctor, hospital, _ahead(at, doctor, hospital)


def cut_steps(at: Situation) -> Iterator[Any]:
    ranks = range(-1, len(at.doctors))
    for parts in at.candidates(at.hospitals, ranks, _lists(at, at.doctors)):
        yield "cut", *parts
    for doctor, hospital in at.edges:
        rank = at.instance.hospitals[hospital][doctor]
        yield "cut", hospital, rank, _ahead(at, doctor, hospital)


def group_cut_steps(at: Situation) -> Iterator[Any]:
    groups, ranks = list(at.instance.groups), range(-1, len(at.doctors))
    for parts in at.candidates(groups, ranks, _lists(at, _likely_pairs(at))):
        yield "group-cut", *parts


def crowd_steps(at: Situation) -> Iterator[Any]:
    pairs = _likely_pairs(at)
    seniors = _lists(at, pairs, longest=len(at.doctors) - 2)
    for root, tree, senior in at.candidates(at.doctors, _lists(at, pairs), seniors):
        yield "overfull", root, tree, senior


def offered_steps(at: Situation) -> Iterator[Any]:
    return (("offered", *pair) for pair in at.candidates(at.doctors, at.hospitals))


def undersupplied_steps(at: Situation) -> Iterator[Any]:
    pairs = at.edges + 3 * sorted(at.left)
    return (("undersupplied", *parts) for parts in at.candidates(at.hospitals, _lists(at, pairs)))
