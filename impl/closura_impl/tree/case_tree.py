"""One tree of cases: for closures, for forced and forbidden pairs, and for listing.

With each hospital open or closed, a case is a classic market. Under strong and super stability its
removals then decide it, so that each split either ends at once or leads to a stable matching.
"""

from collections.abc import Generator, Iterator
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count
from math import inf

from closura_impl.bipartite.shortage import Seats
from closura_impl.processes.deadline import Deadline
from closura_impl.processes.work import GaveUp, Work, count_pairs
from closura_impl.proposing.both_sides import Depth, Narrowed, narrow
from closura_impl.proposing.deferred_acceptance import favouring
from closura_impl.tree.branches import Branch, Ground
from closura_impl.tree.splits import choose_split
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.trees import Choice, Closure, Demanded, Exhausted, cases_below
from closura_spec.extension.demands import Demands, is_solution, unmet
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Matching
from closura_spec.rewriting.certificates import AnyNode, Refutation, Shortage

Finding = Matching | Work


class Tree:
    """Finds solutions until every case has ended.

    Whoever takes a solution must see to it that the evidence need not allow for it: by stopping,
    by listing it, or by demanding more.
    """

    def __init__(self, ground: Ground, demands: Demands, depth: Depth, deadline: Deadline) -> None:
        reduction = ground.reduction
        self.instance, self.notion, self.demands = reduction.instance, ground.notion, demands
        self.ground, self.depth, self.deadline = ground, depth, deadline
        self.root, self._age = Branch(), count()
        self._open: list[tuple[float, int, Branch, Case, Reduction | None]] = []
        case = Case(self.instance, reduction.remaining, self.notion, demands)
        if demands.forced or demands.forbidden or demands.worst_rank is not None:
            self.root.nodes.append(Demanded())
            [case] = cases_below(case, Demanded())
        self._push(self.root, case, reduction if ground.is_narrowed else None)
        self.findings = self._counted(self._search())
        """Solutions, which may repeat, and between them the work that was done."""
        self.work = 0
        """The units of work among the findings so far."""

    def decide(self, limit: float = inf) -> Matching | Refutation:
        """The next solution, or the evidence of none.

        Raises `GaveUp` after so much work in all. A call with a higher limit goes on from there.
        """
        while self.work <= limit:
            if (found := next(self.findings, None)) is None:
                return self.evidence()
            if not isinstance(found, Work):
                return found
        raise GaveUp

    def _counted(self, findings: Iterator[Finding]) -> Iterator[Finding]:
        for found in findings:
            if isinstance(found, Work):
                self.work += found.units
            yield found

    def _urgency(self, branch: Branch) -> float:
        return 0

    def _push(self, branch: Branch, case: Case, parent: Reduction | None) -> None:
        heappush(self._open, (-self._urgency(branch), -next(self._age), branch, case, parent))

    def _search(self) -> Iterator[Finding]:
        """The most urgent case first, and among equals the latest."""
        while self._open:
            _, _, branch, case, parent = heappop(self._open)
            node, case = yield from self._visit(branch, case, parent)
            branch.end = node
            if isinstance(node, Closure | Choice):
                self.deadline.tick()
                cases = cases_below(case, node)
                branch.below = [
                    Branch(branch, bound=branch.bound, prices=branch.prices) for _ in cases
                ]
                for below, own in zip(branch.below[::-1], cases[::-1], strict=True):
                    self._push(below, own, case.reduction)
                yield Work(count_pairs(case.reduction.remaining) + len(self.instance.doctors))

    def _visit(
        self, branch: Branch, case: Case, parent: Reduction | None
    ) -> Generator[Finding, None, tuple[AnyNode, Case]]:
        """Narrow a case. Return how it ends or splits, and what is left of it."""
        seats = self._known_seats(branch, case) if self.depth == Depth.PROPOSALS else None
        if seats is None:
            narrowed = narrow(case, self.depth, self.deadline, parent)
            case, seats = narrowed.case, self._seats(narrowed)
        else:
            narrowed = Narrowed(case, doctors_choice=seats.assignment)
        branch.nodes += narrowed.steps
        node = yield from self._conclude(narrowed, seats)
        # In a group an opened hospital starts to count, so there nothing can be kept.
        if isinstance(node, Closure) and self.depth == Depth.PROPOSALS and not seats.members:
            branch.seats = seats
        return node, case

    def _seats(self, narrowed: Narrowed) -> Seats:
        return Seats(narrowed.case.reduction, self.notion, narrowed.doctors_choice, self.deadline)

    def _known_seats(self, branch: Branch, case: Case) -> Seats | None:
        """The seats of a case in which proposals are known to remove no more."""
        lists, above, ground = case.reduction.remaining, branch.above, self.ground
        if above is None and ground.assignment is not None and lists is ground.reduction.remaining:
            return Seats(case.reduction, self.notion, ground.assignment, self.deadline)
        if above is None or above.seats is None or above.seats.lists is not lists:
            return None
        seats, above.seats = above.seats, None
        return seats

    def _conclude(self, narrowed: Narrowed, seats: Seats) -> Generator[Finding, None, AnyNode]:
        case = narrowed.case
        if not all(case.reduction.remaining[doctor] for doctor in case.placed):
            return Exhausted()
        if short := seats.shortage(case.instance.closable):
            return Shortage(short)
        guess = narrowed.doctors_choice
        if self.notion == "weak":
            guess = favouring(case.instance, case.reduction.remaining, {})
            yield from self._solutions(guess)
        elif self.instance.groups:
            yield from self._solutions(guess)
        elif seats.are_filled(case.instance.closable) and not unmet(
            self.instance, self.demands, guess
        ):
            yield guess
        if self.demands.somewhere_better_for_hospitals_than is not None:
            yield from self._solutions(narrowed.hospitals_choice)
        if (only := case.only_candidate()) is not None:
            if only != guess:
                yield from self._solutions(only)
            return Exhausted()
        if replace(case, demands=self.demands).is_exhausted():
            return Exhausted()
        return choose_split(case, seats, guess)

    def _solutions(self, guess: Matching) -> Iterator[Matching]:
        if is_solution(self.instance, self.notion, guess, self.demands):
            yield guess

    def evidence(self, bound: float = -inf) -> Refutation:
        """That no other solution exists, or none that scores more than the bound."""
        return self.root.evidence(bound)
