"""What can be claimed, and what each claim rests on. Its docstring is what the command prints."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import floor
from typing import Any, Literal

from closura_spec.checker import Refused, Tick, no_limit, paced, require
from closura_spec.checker.judge import Judge
from closura_spec.checker.steps.trees import DratProof, Tree, check_tree
from closura_spec.extension.demands import Demands, Side, unmet
from closura_spec.extension.notions import is_house_allocation, is_papers_model
from closura_spec.extension.objectives import Objective
from closura_spec.paper.envy import is_envy_free
from closura_spec.paper.invariants import violations
from closura_spec.paper.model import Edge, Matching, matching_defects

Objectives = Sequence[Objective]

Evidence = Tree | Literal["listed"] | None
"""With "listed": an earlier claim has listed all the solutions, and none meets the demands."""

Claim = tuple[Any, ...]
"""The name of one of the `CLAIMS`, and its arguments."""


class Open(Refused):
    """The claim has no evidence yet. The caller may come back with some against `demands`."""

    def __init__(self, demands: Demands) -> None:
        super().__init__("A claim lacks its evidence.")
        self.demands = demands


class Hearing:
    """Claims under some conditions. A *solution* is a stable matching that meets them."""

    def __init__(self, judge: Judge, conditions: Demands, tick: Tick = no_limit) -> None:
        require(conditions == Demands(conditions.forced, conditions.forbidden), "Name only pairs.")
        self.judge, self.conditions = judge, conditions
        self.instance, self.tick = judge.instance, tick
        self.established: list[tuple[Claim, Evidence]] = []
        self._evidence: Evidence = None
        self._all_solutions: Sequence[Matching] | None = None

    def rule(self, claim: Claim, evidence: Evidence = None) -> None:
        """Add the claim to those that are established, or else raise `Refused`."""
        self._evidence = evidence
        getattr(self, claim[0])(*claim[1:])
        self.established.append((claim, evidence))

    def solution(self, matching: Matching) -> None:
        """{matching} is a solution."""
        self.judge.require_stable(matching)
        for failure in unmet(self.instance, self.conditions, matching):
            raise Refused(failure)

    def unsolvable(self) -> None:
        """There is no solution."""
        self._exclude(self.conditions)

    def complete(self, matchings: Sequence[Matching]) -> None:
        """The solutions are exactly these: {matchings}."""
        for matching in paced(matchings, self.tick):
            self.solution(matching)
        require(len(set(matchings)) == len(matchings), "A matching is listed twice.")
        self._exclude(replace(self.conditions, other_than=tuple(matchings)))
        self._all_solutions = tuple(matchings)

    def value(self, matching: Matching, objective: Objective, value: Fraction) -> None:
        """The solution {matching} has the value {value} by {objective}."""
        self.solution(matching)
        true = objective.value(objective.score(self.instance, matching))
        require(value == true, f"The matching has another {objective.name}.")

    def bound(
        self, matching: Matching, earlier: Objectives, by: Objective, bound: Fraction
    ) -> None:
        """No solution beats {bound} by {by}, if as good as {matching} by each of {earlier}."""
        as_good, beating = self._as_good(matching, earlier), floor(by.score_of(bound)) + 1
        if by.name != "regret" or beating <= 0:  # regret is never below 0
            self._exclude(as_good.scoring(by, beating))

    def side_optimal(self, side: Side, matching: Matching) -> None:
        """No {side} does better in any solution than in the solution {matching}."""
        self.solution(matching)
        self._exclude(self.conditions.better_for_one(side, matching))

    def no_optimum(self, side: Side, first: Matching, second: Matching) -> None:
        """There are solutions, and none of them is best for every {side}."""
        self.solution(first)
        self.solution(second)
        is_better = not unmet(self.instance, self.conditions.better_for_one(side, first), second)
        require(is_better, f"The second witness is better for no {side}.")
        # An optimal one would be as good as both, and so it would improve on the first.
        self._exclude(self.conditions.better_for_all(side, first))

    def envy_free(self, matching: Matching) -> None:
        """The solution {matching} places every doctor, and none prefers another's place."""
        self.solution(matching)
        require(is_envy_free(self.instance.doctors, matching), "The allocation is not envy-free.")

    def no_envy_free(self) -> None:
        """Whatever the conditions, no allocation that houses every doctor is envy-free."""
        reason = "Envy is decided only for house allocation, under strong stability."
        require(is_house_allocation(self.instance, self.judge.notion), reason)
        require(self._evidence != "listed", "The list has only those that meet the conditions.")
        self._exclude(Demands(size=len(self.instance.doctors)))  # section 5.1: it would be stable

    def removed(self, pairs: frozenset[Edge], reduction: int) -> None:
        """No stable matching has a pair of {pairs}."""
        left = self.judge.reduction(reduction).remaining
        require(all(h not in left.get(d, ()) for d, h in pairs), "A pair is not removed.")

    def invariants(self, mu: Matching, reduction: int) -> None:
        """The pairs that reduction {reduction} removes, and {mu}, meet (R1)-(R5)."""
        reason = "(R2)-(R5) speak only of strong stability, one to one."
        require(is_papers_model(self.instance, self.judge.notion), reason)
        for defect in matching_defects(self.instance, mu):
            raise Refused(f"μ is not a matching. {defect}")
        for name, witnesses in violations(self.judge.reduction(reduction), mu).items():
            raise Refused(f"({name}) fails at {witnesses[0]}.")

    def core(self, pairs: frozenset[Edge]) -> None:
        """A pair of {pairs} blocks each matching that uses and avoids what a solution must."""
        match self._evidence:
            case Tree(0, [DratProof(part)] as nodes) if part <= pairs:
                check_tree(self.judge.case(0, self.conditions), nodes, self.tick)
            case _:
                raise Refused("The core's evidence is not a proof about its pairs.")

    def _as_good(self, matching: Matching, objectives: Objectives) -> Demands:
        """The conditions, and to do as well as this solution by each of the objectives."""
        self.solution(matching)
        demands = self.conditions
        for objective in paced(objectives, self.tick, stride=8):
            demands = demands.scoring(objective, objective.score(self.instance, matching))
        return demands

    def _exclude(self, demands: Demands) -> None:
        """No stable matching meets these demands."""
        if isinstance(self._evidence, Tree):
            self.judge.refute(demands, self._evidence, self.tick)
        elif self._evidence is None or self._all_solutions is None:
            raise Open(demands)
        else:
            for matching in paced(self._all_solutions, self.tick):
                require(unmet(self.instance, demands, matching), "A listed solution refutes that.")


CLAIMS = {name: own for name, own in vars(Hearing).items() if name[0] != "_" and name != "rule"}
