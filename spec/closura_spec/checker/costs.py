"""The claims about a user's own cost. The command runs no user's code, and does not load these."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from closura_spec.checker import Tick, paced, require
from closura_spec.checker.claims import Hearing, Objectives
from closura_spec.checker.judge import Judge
from closura_spec.extension.demands import Demands, unmet
from closura_spec.paper.model import Matching

Cost = Callable[[Matching], Fraction]


class CostHearing(Hearing):
    """Nothing is known of the cost but its values. The least is best."""

    def __init__(self, judge: Judge, conditions: Demands, tick: Tick, cost: Cost) -> None:
        super().__init__(judge, conditions, tick)
        self._cost = cost

    def costs(self, matching: Matching, value: Fraction) -> None:
        """The solution costs so much."""
        self.solution(matching)
        require(self._cost(matching) == value, "The matching has another cost.")

    def cheapest(self, matching: Matching, earlier: Objectives, rivals: Sequence[Matching]) -> None:
        """No solution costs less, if it is as good by the objectives. All such are rivals."""
        as_good = self._as_good(matching, earlier)
        for rival in paced(rivals, self.tick):
            self.solution(rival)
            if not unmet(self.instance, as_good, rival):
                require(self._cost(rival) >= self._cost(matching), "A rival costs less.")
        self._exclude(replace(as_good, other_than=tuple(rivals)))
