"""Time limits."""

from math import inf
from time import monotonic

from closura_spec.rewriting.rulings import Stopped


class OutOfTime(Stopped):
    """The time limit passed before the question was settled."""


class Deadline:
    """A moment by which work must stop. Without `seconds` it never comes."""

    def __init__(self, seconds: float | None = None) -> None:
        self._end = inf if seconds is None else monotonic() + seconds

    @property
    def left(self) -> float:
        """The seconds that remain."""
        return max(0.0, self._end - monotonic())

    def tick(self) -> None:
        """Raise `OutOfTime` if the moment has come."""
        if not self.left:
            raise OutOfTime
