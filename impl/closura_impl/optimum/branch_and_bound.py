"""Branch and bound: the tree of cases, with prices that end the cases which cannot do better."""

from collections import defaultdict
from collections.abc import Generator, Iterator, Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING

from closura_impl.optimum.rotations import chain_combs
from closura_impl.processes.deadline import Deadline
from closura_impl.processes.work import Work, count_pairs
from closura_impl.proposing.both_sides import Depth, narrow
from closura_impl.proposing.deferred_acceptance import favouring
from closura_impl.tree.branches import Branch, Ground
from closura_impl.tree.case_tree import Finding, Tree
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.prices import Balance, Comb, Prices, balance
from closura_spec.checker.steps.trees import Choice, Closure, Overpriced, cases_below
from closura_spec.extension.demands import Demands
from closura_spec.extension.objectives import SIZE, Objective
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Doctor, Edge, Hospital, Matching
from closura_spec.rewriting.certificates import AnyNode
from closura_spec.rewriting.grounds import ceiling

if TYPE_CHECKING:
    from closura_impl.optimum.linear_program import Relaxation

WORTH_A_NODE = 0.2
"""Overpriced pairs are removed if they are at least this share."""

WORTH_A_PROGRAM = 0.5
"""A case gets a linear program of its own if it has no more than this share of its parent's."""

WORTH_ROTATING = 3
"""In pairs a doctor."""

DIVING = 0.4
"""The share of the splits that are made in dives."""

WORK_OF_A_ROUND, WORK_OF_A_LAST_ROUND = 4, 3
"""For each pair, to narrow and price a case. After the last round, the split reports the rest."""

Shares = Mapping[Edge, float]
"""A fractional matching."""


class BoundedTree(Tree):
    """Finds solutions that score at least `least` by a sum. Whoever takes one raises that.

    Unless the market `is_hard`, each closure is decided first. One program then settles each case.
    """

    def __init__(
        self,
        ground: Ground,
        demands: Demands,
        objective: Objective,
        least: int,
        is_hard: bool,
        deadline: Deadline,
    ) -> None:
        super().__init__(ground, demands, Depth.OFFERS, deadline)
        self.objective, self.other_demands, self.is_hard = objective, demands, is_hard
        self.aim = 0 if objective == SIZE else len(demands.sums)
        """The objective's place among the demanded sums."""
        self.demand(least)
        self.latest: tuple[Case, Balance] | None = None
        """The last case that was split by its prices, and what its pairs earn."""
        self._lists = ground.reduction.remaining
        self._relaxations: dict[Branch | None, Relaxation] = {}
        self._likelier: dict[Branch, int] = {}
        self._diver: Branch | None = None
        self._credit = 0.0

    def demand(self, least: int) -> None:
        """From now on, only a solution that scores so much counts."""
        self.demands = self.other_demands.scoring(self.objective, least)
        self.least = self.demands.sums[self.aim][1]

    @property
    def bound(self) -> float:
        """`evidence` shows that no solution scores more than this."""
        branches = [self.root]
        for branch in branches:
            branches += branch.below
        return max([self.least - 1, *(branch.bound for branch in branches if branch.end is None)])

    def _urgency(self, branch: Branch) -> float:
        """The highest bound first. But solutions lie deep, so now and then it dives for one."""
        parent = branch.above
        if parent is None or parent.below[self._likelier.get(parent, 0)] is not branch:
            return branch.bound
        self._credit += DIVING
        if parent is not self._diver and self._credit < 0:
            return branch.bound
        self._diver, self._credit = branch, self._credit - 1
        return inf

    def _visit(
        self, branch: Branch, case: Case, parent: Reduction | None
    ) -> Generator[Finding, None, tuple[AnyNode, Case]]:
        """Narrow and price the case, over again for as long as the prices remove many pairs."""
        prices: Prices | None = None
        while branch.prices is None or branch.bound >= self.least:
            narrowed = narrow(case, self.depth, self.deadline, parent)
            branch.nodes += narrowed.steps
            case, parent = narrowed.case, narrowed.case.reduction
            node = yield from self._conclude(narrowed, self._seats(narrowed))
            if not isinstance(node, Closure | Choice):
                return node, case
            if (most := ceiling(case.reduction, self.objective)) < self.least:
                self._price(branch, self._plain_prices(1), most - self.least)
                break
            if isinstance(node, Closure) and not self.is_hard:
                return node, case

            if (priced := (yield from self._next_prices(branch, case, prices))) is None:
                return node, case
            prices, shares = priced
            case = replace(case, demands=self.demands)  # they rise with each solution
            total = balance(case, prices)
            excess = total.surplus
            self._price(branch, prices, excess)
            if excess < 0:
                return prices, case

            pairs = count_pairs(case.reduction.remaining)
            losses = (total.best[doctor] - earned for (doctor, _), earned in total.earnings.items())
            are_many_dear = sum(loss > excess for loss in losses) >= WORTH_A_NODE * pairs
            has_had_program = branch in self._relaxations
            if are_many_dear:
                branch.nodes.append(overpriced := Overpriced(prices, excess))
                [case] = cases_below(case, overpriced)
            elif has_had_program:
                self.latest = case, total
                yield Work(WORK_OF_A_LAST_ROUND * pairs)
                return self._split(branch, case, shares) or node, case
            yield Work(WORK_OF_A_ROUND * pairs)
        assert branch.prices is not None
        return branch.prices, case

    def _next_prices(
        self, branch: Branch, case: Case, last: Prices | None
    ) -> Generator[Finding, None, tuple[Prices, Shares] | None]:
        """From rotations in a case's first round, if they suit it; otherwise from a program."""
        if last is None and self._is_worth_rotating(branch, case):
            return self._plain_prices(0, chain_combs(case, self.notion, self.deadline)), {}
        relaxation = self._relaxation(branch, case, last or branch.prices)
        if relaxed := (yield from relaxation.solve(case, self.deadline)):
            yield from self._rounded(relaxed.shares)
        return relaxed

    def _is_worth_rotating(self, branch: Branch, case: Case) -> bool:
        if self.is_hard or self.instance.groups or branch.above in self._relaxations:
            return False
        return count_pairs(case.reduction.remaining) > WORTH_ROTATING * len(self.instance.doctors)

    def _plain_prices(self, factor: int, combs: Sequence[tuple[Comb, int]] = ()) -> Prices:
        factors = [factor if index == self.aim else 0 for index in range(len(self.demands.sums))]
        return Prices({}, factors, combs)

    def _relaxation(self, branch: Branch, case: Case, known: Prices | None) -> "Relaxation":
        """The parent's program, or a smaller one that starts with the combs of the last prices."""
        from closura_impl.optimum.linear_program import Relaxation  # HiGHS is slow to import

        relaxation = self._relaxations.get(branch) or self._relaxations.get(branch.above)
        pairs = count_pairs(case.reduction.remaining)
        if relaxation is None or pairs <= WORTH_A_PROGRAM * len(relaxation.pairs):
            combs = [comb for comb, _ in known.combs] if known else []
            relaxation = Relaxation(case, self.notion, self.demands, self.aim, combs)
        self._relaxations[branch] = relaxation
        return relaxation

    def _rounded(self, shares: Shares) -> Iterator[Matching]:
        yield from self._solutions(frozenset(pair for pair, x in shares.items() if x > 0.5))
        if self.notion == "weak" and shares:
            yield from self._solutions(favouring(self.instance, self._lists, shares))

    def _price(self, branch: Branch, prices: Prices, excess: int) -> None:
        """Take the prices, if their exact surplus gives a better bound."""
        if factor := prices.factors[self.aim]:
            bound: float = self.least + excess // factor
        else:
            bound = -inf if excess < 0 else inf
        if bound < branch.bound:
            branch.bound, branch.prices, branch.priced_after = bound, prices, len(branch.nodes)

    def _split(self, branch: Branch, case: Case, shares: Shares) -> AnyNode | None:
        """On a hospital that may close and is used; else on what the shares leave most in doubt.

        Whether a doctor is placed at all comes first, as one who is not fills their whole list.
        """
        lists = case.reduction.remaining
        places: dict[Doctor, dict[Hospital, float]] = defaultdict(dict)
        for (doctor, hospital), share in shares.items():
            if hospital in case.instance.closable:
                return Closure(hospital)
            places[doctor][hospital] = share
        doubts = {doctor: _doubt(sum(own.values())) for doctor, own in places.items()}
        if doubts and doubts[doctor := max(doubts, key=doubts.__getitem__)] > 0.05:
            self._likelier[branch] = 1
            return Choice(doctor, frozenset(lists[doctor]))
        most, choice = 1e-6, None
        for doctor, own in places.items():
            head, used = [], 0.0
            for hospital in lists[doctor]:
                head.append(hospital)
                used += own.get(hospital, 0)
                if _doubt(used) > most:
                    most, choice = _doubt(used), Choice(doctor, frozenset(head))
        return choice


def _doubt(share: float) -> float:
    return min(share, 1 - share)
