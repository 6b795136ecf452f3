"""The one judge. Whatever Closura says holds, it has established.

A claim is made of two things: that some matchings are stable, which is checked by the definition;
and that no stable matching meets some demands, which needs evidence.
"""

from weakref import WeakSet

from closura_spec.checker import Tick, no_limit, require
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.trees import Removals, Tree, check_tree
from closura_spec.extension.demands import Demands, is_solution
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Instance, Matching


class Judge:
    """What has been checked of one market under one notion, so that nothing is checked twice."""

    def __init__(self, instance: Instance, notion: Notion) -> None:
        self.instance, self.notion = instance, notion
        self._reductions = [Reduction(instance, (), instance.doctors)]
        self._stable: WeakSet[Matching] = WeakSet()
        self._refuted: set[Demands] = set()

    def reduction(self, number: int) -> Reduction:
        """No stable matching has a pair that this has removed. Number 0 has removed nothing."""
        require(0 <= number < len(self._reductions), f"There is no reduction {number}.")
        return self._reductions[number]

    def case(self, reduction: int, demands: Demands) -> Case:
        """It has every stable matching that meets the demands."""
        return Case(self.instance, self.reduction(reduction).remaining, self.notion, demands)

    def reduce(self, start: int, removals: Removals, tick: Tick = no_limit) -> int:
        """Check removals that go on from a reduction, and return the number of the new one."""
        self._reductions.append(removals.after(self.reduction(start), self.notion, tick))
        return len(self._reductions) - 1

    def require_stable(self, matching: Matching) -> None:
        """Refuse, unless the pairs are a stable matching."""
        if matching not in self._stable:
            require(is_solution(self.instance, self.notion, matching), "A matching is not stable.")
            self._stable.add(matching)

    def refute(self, demands: Demands, tree: Tree, tick: Tick) -> None:
        """Refuse, unless no stable matching meets the demands."""
        if demands not in self._refuted:
            check_tree(self.case(tree.reduction, demands), tree.nodes, tick)
            self._refuted.add(demands)
