"""One tree of cases: for closures, for forced and forbidden pairs, and for listing.

With each hospital open or closed, a case is a classic market. Under strong and super stability its
removals then decide it, so that each split either ends at once or leads to a stable matching.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from math import inf

from closura_impl.bipartite.shortage import Seats
from closura_impl.processes.deadline import Deadline, GaveUp
from closura_impl.proposing.both_sides import Depth, Narrowed, narrow
from closura_impl.proposing.deferred_acceptance import favouring
from closura_spec.checker.certificates import (
    Cases,
    Node,
    Refutation,
    Shortage,
    Split,
    cases_below,
    is_exhausted,
    is_solution,
)
from closura_spec.checker.steps.cases import Case, Choice, Demanded, Exhausted, Removals
from closura_spec.checker.steps.prices import Prices
from closura_spec.extension.demands import Demands, unmet
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import Reduction, best_tie
from closura_spec.paper.model import Matching

Work = int
"""Effort, counted as pairs that were looked at, so that it is the same on every machine."""

Finding = Matching | Work


@dataclass(eq=False)
class Branch:
    """A case's part of the evidence: its removals, and then an ending or a split."""

    above: "Branch | None" = None
    nodes: list[Node] = field(default_factory=list)
    end: Node | None = None
    """None while the case is open."""
    below: list["Branch"] = field(default_factory=list)
    bound: float = inf
    prices: Prices | None = None
    priced_after: int = 0
    """After so many of the nodes, the prices show that no solution scores more than the bound."""
    seats: Seats | None = None
    """Kept for the case below that only opens a hospital, and so has the same lists."""


@dataclass(frozen=True)
class Ground:
    """Where a tree starts."""

    reduction: Reduction
    notion: Notion
    is_narrowed: bool = False
    """Whether neither side can remove any more."""
    assignment: Matching | None = None
    """If proposals remove no more: their assignment."""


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
        case = Case(Reduction(self.instance, (), reduction.remaining))
        if demands.forced or demands.forbidden or demands.worst_rank is not None:
            self.root.nodes.append(Demanded())
            case = Demanded().narrow(case, demands)
        self._push(self.root, case, reduction if ground.is_narrowed else None)
        self.findings = self._search()
        """Solutions, which may repeat, and between them the work that was done."""

    def decide(self, limit: float = inf) -> Matching | Refutation:
        """The first solution, or the evidence of none. Raises `GaveUp` after so much work."""
        for found in self.findings:
            if isinstance(found, frozenset):
                return found
            if (limit := limit - found) < 0:
                raise GaveUp
        return self.evidence()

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
            if isinstance(node, Split | Choice):
                self.deadline.tick()
                cases = cases_below(case, self.notion, node, self.demands)
                branch.below = [
                    Branch(branch, bound=branch.bound, prices=branch.prices) for _ in cases
                ]
                for below, own in zip(branch.below[::-1], cases[::-1], strict=True):
                    self._push(below, own, case.reduction)
                yield sum(map(len, case.reduction.remaining.values())) + len(self.instance.doctors)

    def _visit(
        self, branch: Branch, case: Case, parent: Reduction | None
    ) -> Generator[Finding, None, tuple[Node, Case]]:
        """Narrow a case. Return how it ends or splits, and what is left of it."""
        seats = self._known_seats(branch, case) if self.depth == Depth.PROPOSALS else None
        if seats is None:
            narrowed = narrow(case, self.notion, self.depth, self.deadline, parent)
            case, seats = narrowed.case, self._seats(narrowed)
        else:
            narrowed = Narrowed(case, doctors_choice=seats.assignment)
        branch.nodes += narrowed.steps
        node = yield from self._conclude(narrowed, seats)
        # In a group an opened hospital starts to count, so there nothing can be kept.
        if isinstance(node, Split) and self.depth == Depth.PROPOSALS and not seats.members:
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

    def _conclude(self, narrowed: Narrowed, seats: Seats) -> Generator[Finding, None, Node]:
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
            yield from self._solutions(only) if only != guess else ()
            return Exhausted()
        if is_exhausted(case, self.notion, self.demands):
            return Exhausted()
        return _split(case, seats, guess)

    def _solutions(self, guess: Matching) -> Iterator[Matching]:
        if is_solution(self.instance, self.notion, guess, self.demands):
            yield guess

    def evidence(self, bound: float = -inf) -> Refutation:
        """The tree in preorder, down to the cases whose prices keep them within the bound."""
        nodes: list[Node] = []
        pending = [self.root]
        while pending:
            branch = pending.pop()
            if branch.prices is not None and branch.bound <= bound:
                own = [*branch.nodes[: branch.priced_after], branch.prices]
            else:
                assert branch.end is not None
                own = [*branch.nodes, branch.end]
                pending += branch.below[::-1]
            for node in own:
                last = nodes[-1] if nodes else None
                match last, node:
                    case Split(hospital, []), Removals(log, []):  # as format 2 has it
                        nodes[-1] = Split(hospital, log)
                    case _:
                        nodes.append(node)
        return nodes[0] if isinstance(nodes[0], Shortage | Prices) else Cases(nodes)


def _split(case: Case, seats: Seats, guess: Matching) -> Split | Choice:
    """On a hospital that may close, and by choice one that is short; or else on a doctor."""
    lists, place = case.reduction.remaining, dict(guess)
    closable = case.instance.closable
    if undecided := closable.intersection(h for left in lists.values() for h in left):
        involved = seats.shortage(closable - undecided) & undecided
        pool = involved or undecided.intersection(place.values()) or undecided
        return Split(next((h for h in seats.wanting if h in pool), min(pool)), ())
    unsettled = [d for d, left in lists.items() if len(left) > 1]
    unsettled = unsettled or [d for d, left in lists.items() if left and d not in case.placed]
    doctor = next((d for d in unsettled if best_tie(lists[d]) != [place.get(d)]), unsettled[0])
    return Choice(doctor, frozenset([place.get(doctor) or best_tie(lists[doctor])[0]]))
