"""The best stable matching by an objective: better matchings and tighter bounds, as they come."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count
from math import inf
from typing import NamedTuple

from closura_impl.bipartite.cover import cover
from closura_impl.optimum.branch_and_bound import BoundedTree
from closura_impl.optimum.walk import Walk
from closura_impl.processes.helper import Helper
from closura_impl.processes.isolation import apart, once_by
from closura_impl.processes.work import GaveUp, Work, count_pairs
from closura_impl.proposing.deferred_acceptance import deferred_acceptance
from closura_impl.search import Method, Search
from closura_spec.checker import Refused
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.prices import Prices, balance
from closura_spec.extension.demands import Demands, is_solution
from closura_spec.extension.objectives import REGRET, SIZE, Objective
from closura_spec.paper.model import Matching
from closura_spec.rewriting.certificates import Refutation
from closura_spec.rewriting.grounds import ceiling


class Bound(NamedTuple):
    """No stable matching that meets the demands scores more, and why."""

    score: int
    refutation: Refutation | None


Progress = Matching | Bound
Attempt = Iterator[Progress | Work]
"""One method. It reports its work often, and may then have to wait for its next turn."""

Decider = Callable[[Demands, int], Matching | Refutation]
"""Raises `GaveUp` after so much effort."""

STRETCH = 10_000
"""The moves of the walk between reports, where lists are short."""

WORK_OF_A_MOVE, WORK_OF_A_SLICE = 4, 20_000
"""Of the walk, and of a small SAT problem."""

WORK_OF_CLAUSES = 150
"""For each pair, to encode a question and load it."""


def meet(search: Search, demands: Demands, start: Matching) -> Matching | Refutation | None:
    """A stable matching that meets the demands, or why none does. `start` is any stable one."""
    if not demands.totals and not demands.size:
        return search.decide_narrowed(demands, "general")
    if is_solution(search.instance, search.notion, search.hospitals_choice, demands):
        return search.hospitals_choice
    optimiser = Optimiser(search, "general", *_without_last_sum(demands), start)
    optimiser.score = demands.sums[-1][1] - 1
    for found in optimiser.run():
        if isinstance(found, frozenset):
            return found
        if found.score <= optimiser.score:
            return found.refutation
    return None


def _without_last_sum(demands: Demands) -> tuple[Demands, Objective]:
    if demands.totals:
        return replace(demands, totals=demands.totals[:-1]), demands.totals[-1][0]
    return replace(demands, size=0), SIZE


class Optimiser:
    """Closes the gap for one objective. The method that has worked least has the next turn."""

    def __init__(
        self,
        search: Search,
        method: Method,
        demands: Demands,
        objective: Objective,
        start: Matching,
    ) -> None:
        self.search, self.method, self.demands, self.objective = search, method, demands, objective
        self.instance, self.notion = search.instance, search.notion
        self.reduction = search.ground.reduction
        self.best, self.score = start, objective.score(self.instance, start)
        self.bound = ceiling(self.reduction, objective)
        self.pairs = count_pairs(self.reduction.remaining)
        self._tree: BoundedTree | None = None

    def run(self) -> Iterator[Progress]:
        """Ends when the score has met the bound."""
        return apart(self.instance, self._take_turns, self.search.deadline)

    def _take_turns(self) -> Iterator[Progress]:
        spent = {self._at_once(): -inf} | self._attempts()
        while self.score < self.bound:
            attempt = min(spent, key=spent.__getitem__)
            match found := next(attempt, None):
                case None:
                    del spent[attempt]
                case Work(units):
                    spent[attempt] += units
                case Bound() if found.score < self.bound:
                    self.bound = found.score
                    yield found
                case frozenset() if self._improves(found):
                    self.best, self.score = found, self.objective.score(self.instance, found)
                    yield found

    def _attempts(self) -> dict[Attempt, float]:
        """The methods that suit the question, each with the work that it takes to set up."""
        search, attempts = self.search, dict[Attempt, float]()
        if self.objective == REGRET:
            attempts[self._by_bisection(self._by_cases, 5 * self.pairs)] = 0
        else:
            attempts[self._by_prices()] = 40 * self.pairs if self.objective == SIZE else 0
        has_heuristics = search.has_hard_ties and not self.instance.groups
        if has_heuristics:
            attempts[self._by_walking()] = 0 if self.objective == SIZE else 50_000
        if has_heuristics and self.objective != REGRET:
            attempts[self._by_integers()] = 300_000
        is_counted = (
            self.objective in (SIZE, REGRET) or bool(self.demands.totals) or not has_heuristics
        )
        if self.method == "z3" or search.has_many_closures or (search.has_hard_ties and is_counted):
            by_sat = partial(search.by_sat, method=self.method)
            setup = WORK_OF_CLAUSES * self.pairs
            start = 0 if self.method == "z3" else WORK_OF_A_SLICE + setup
            attempts[self._by_bisection(by_sat, setup)] = start
        return attempts

    @property
    def _handicap(self) -> int:
        """Once the tree is branching, it is best at sums of ranks and weights. The others rest."""
        is_branching = self._tree is not None and bool(self._tree.root.below)
        return 5 if is_branching and self.objective != SIZE else 1

    def _improves(self, matching: Matching) -> bool:
        is_better = self.objective.score(self.instance, matching) > self.score
        return is_better and is_solution(self.instance, self.notion, matching, self.demands)

    def _at_once(self) -> Attempt:
        """The hospitals' own choice; and for the size, a largest matching, stable or not."""
        yield self.search.hospitals_choice
        if self.objective == SIZE:
            prices, matching = self._cover(self.demands)
            yield Bound(self.demands.size + self._surplus(self.demands, prices), prices)
            yield matching

    def _cover(self, demands: Demands) -> tuple[Prices, Matching]:
        seats, matching = cover(self.reduction, self.notion, demands, self.search.deadline)
        return Prices(seats, [1, *(0 for _ in demands.totals)]), matching

    def _surplus(self, demands: Demands, prices: Prices) -> int:
        return balance(
            Case(self.instance, self.reduction.remaining, self.notion, demands), prices
        ).surplus

    def _bounded_tree(self, demands: Demands, objective: Objective, least: int) -> BoundedTree:
        search = self.search
        return BoundedTree(
            search.ground, demands, objective, least, search.is_hard, search.deadline
        )

    def _by_prices(self) -> Attempt:
        """Branch and bound. The judge reads its whole tree for each bound, so those grow rarer."""
        self._tree = tree = self._bounded_tree(self.demands, self.objective, self.score + 1)
        next_report = 0
        for found in tree.findings:
            yield found
            tree.demand(self.score + 1)
            if tree.work >= next_report and (bound := tree.bound) < self.bound:
                yield Bound(int(bound), tree.evidence(bound))
                next_report = 3 * tree.work // 2 + 100_000
        yield Bound(self.score, tree.evidence(self.score))

    def _by_integers(self) -> Attempt:
        """On the likeliest pairs of the tree's latest case, and on more of them each time."""
        size, deadline = 3 * len(self.instance.doctors), self.search.deadline
        with Helper() as helper:  # HiGHS cannot be interrupted
            while True:
                while (tree := self._tree) is None or tree.latest is None:
                    yield Work(10_000)
                from closura_impl.optimum.integer_program import (  # slow to import
                    best_among,
                    likeliest_pairs,
                )

                (case, total), tree.latest = tree.latest, None
                question = case, likeliest_pairs(case, total)[:size], tree.demands, tree.aim
                found, work = once_by(helper, partial(best_among, *question, deadline), deadline)
                if found is not None:
                    yield found
                yield Work(work * self._handicap)
                size += size // 8

    def _by_walking(self) -> Attempt:
        """A move takes longer where lists are long."""
        listed = count_pairs(self.instance.doctors)
        work_of_a_move = WORK_OF_A_MOVE * max(1, listed // (10 * len(self.instance.doctors)))
        moves = min(16 * self.pairs, STRETCH * WORK_OF_A_MOVE // work_of_a_move)
        while True:
            walk, is_current = self._new_walk(), True
            yield Work(listed)
            while is_current:
                before = self.score
                if (found := walk.run(moves, self.search.deadline.tick)) is not None:
                    yield found
                yield Work(work_of_a_move * moves * self._handicap)
                # It starts afresh from another method's matching, and for each step of regret.
                is_own = self.best is found and self.objective != REGRET
                is_current = self.score == before or is_own

    def _new_walk(self) -> Walk:
        """The earlier objectives and the demands weigh so much that the walk keeps to them."""
        instance, demands = self.instance, self.demands
        objective, wanted = self.objective, demands.scoring(self.objective, self.score + 1)
        if objective == REGRET:
            worths = {edge: 0 if wanted.allow(instance, *edge) else -1 for edge in instance.edges()}
        else:
            worths = {edge: objective.worth(instance, *edge) for edge in instance.edges()}
        span = 1 + max(map(abs, worths.values()), default=0)
        heavy = 100 * span * len(instance.doctors)
        for total, least in demands.sums:
            for edge in worths if total != SIZE or least else ():
                worths[edge] += heavy * total.worth(instance, *edge)
        for edge in demands.forced:
            worths[edge] += heavy
        for edge in demands.barred(instance):
            worths[edge] -= heavy
        unit = max(1, span // 4) if objective.name == "weight" else 1
        # Its start must be stable with everything open, which the best so far need not be.
        start = deferred_acceptance(instance) if instance.closable else self.best
        return Walk(instance, start, worths.__getitem__, unit)

    def _by_cases(self, demands: Demands, effort: int) -> Matching | Refutation:
        """A tree of its own for each question; with prices, if sums are demanded."""
        limit = WORK_OF_A_SLICE * effort if self.search.is_hard else inf
        if demands.size and self._surplus(demands, prices := self._cover(demands)[0]) < 0:
            return prices
        if demands.totals or (demands.size and self.search.is_hard):
            rest, objective = _without_last_sum(demands)
            return self._bounded_tree(rest, objective, demands.sums[-1][1]).decide(limit)
        return self.search.tree(self.search.ground, demands).decide(limit)

    def _by_bisection(self, decide: Decider, setup: int) -> Attempt:
        """Ask for one better, then bisect. If that is too hard, try to lower the bound."""
        for effort in (8 << doublings for doublings in count()):
            too_hard: int | None = None
            for turn in count():
                if too_hard is not None and too_hard >= self.bound:
                    break
                if too_hard is not None and too_hard > self.score:
                    target = self.bound
                elif turn % 2 == 0 and self.search.is_hard:
                    target = self.score + 1
                else:
                    target = (self.score + self.bound + 1) // 2
                try:
                    result = decide(self.demands.scoring(self.objective, target), effort)
                except GaveUp:
                    too_hard = target
                    yield Work(setup + effort * (WORK_OF_A_SLICE + setup // 20))
                    continue
                if isinstance(result, frozenset) and not self._improves(result):
                    raise Refused("A matching from the search is not stable, or no better.")
                yield result if isinstance(result, frozenset) else Bound(target - 1, result)
                yield Work(setup)
