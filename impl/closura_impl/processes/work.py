"""Limits on effort that are the same on every machine, as a time limit is not."""

from collections.abc import Mapping
from dataclasses import dataclass

from closura_spec.paper.model import Doctor, Ranking


@dataclass(frozen=True)
class Work:
    """What a search yields between its results: the effort since its last report.

    A unit is one pair looked at, and takes about 3 µs. The caller may then stop or pause it.
    """

    units: int


class GaveUp(Exception):
    """A method has used the effort that it was allowed."""


def count_pairs(lists: Mapping[Doctor, Ranking]) -> int:
    """The size of a question, from which its work is estimated."""
    return sum(map(len, lists.values()))
