"""How an audit's time is shared out."""

from time import monotonic

from closura.answers.solving.solve import deadline_of
from closura_impl.processes.deadline import Deadline

GRACE = 1.5
"""The seconds past the limit in which a last case may be answered, and a late fault shrunk."""


class Budget:
    """The search ends at the limit, and all else soon after. Shrinking gets up to half of it."""

    def __init__(self, seconds: float | None, case_timeout: float, began: float) -> None:
        """The solver's start, since `began`, counts too. One whole wait for a hang always fits."""
        deadline_of(seconds)
        self.seconds = seconds
        if seconds is None:
            self.search = self.end = Deadline(None)
            return
        left = max(seconds - (monotonic() - began), seconds / 2)
        self.search, self.end = Deadline(left), Deadline(max(left, case_timeout) + GRACE)
        self._for_shrinking = seconds / 2

    @property
    def share_spent(self) -> float:
        return 1 - self.search.left / self.seconds if self.seconds else 0

    def for_shrinking(self, is_last: bool) -> float:
        """The seconds for one bug. Unless it is the last, some are kept for others."""
        if self.seconds is None or is_last:
            return self.end.left
        return min(self.end.left, max(GRACE, self._for_shrinking * 2 / 3))

    def charge_shrinking(self, seconds: float) -> None:
        if self.seconds is not None:
            self._for_shrinking -= seconds
