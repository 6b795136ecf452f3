"""Closures by case split. With each hospital open or closed, the market is a classic one."""

from collections import Counter
from functools import cache, partial
from math import inf

from closura_impl.cover import deficient_sets
from closura_impl.deadline import Deadline, GaveUp
from closura_impl.proposals import propose
from closura_spec.certificates import Cases, Shortage, Split
from closura_spec.invariants import Reduction
from closura_spec.model import Hospital, Matching
from closura_spec.notions import Notion
from closura_spec.removals import replay_from
from closura_spec.shortage import need


class _Case:
    """What is left once some hospitals are closed, and the assignment of best remaining edges."""

    def __init__(self, reduction: Reduction, notion: Notion, assignment: Matching) -> None:
        instance, held = reduction.instance, Counter(hospital for _, hospital in assignment)
        self.reduction, self.assignment = reduction, assignment
        self.needs = cache(partial(need, reduction, notion))
        unfilled = [h for h in instance.hospitals if held[h] < instance.seats(h)]
        # The emptiest first: they are the likeliest to be closed in a stable matching.
        unfilled.sort(key=lambda hospital: held[hospital] / instance.seats(hospital))
        self.wanting = [h for h in unfilled if self.needs(h)[0] > held[h]]
        self.is_stable = all(h in instance.closable and not held[h] for h in self.wanting)

    def shortage(self, may_close: frozenset[Hospital], deadline: Deadline) -> frozenset[Hospital]:
        """Hospitals that are short, though those that may close give up their doctors; or none."""
        placed = {doctor: h for doctor, h in self.assignment if h not in may_close}
        roots = [hospital for hospital in self.wanting if hospital not in may_close]
        return frozenset(next(deficient_sets(roots, self.needs, placed, deadline), ()))


def solve_by_cases(
    reduction: Reduction,
    notion: Notion,
    assignment: Matching,
    deadline: Deadline,
    effort: float = inf,
) -> Matching | Shortage | Cases:
    """Search depth first from the market with everything open, which is all there is without S."""
    instance = reduction.instance
    nodes: list[Split | Shortage] = []
    # Each case comes with the hospitals that are closed in it, and those still to be decided.
    pending = [(_Case(reduction, notion, assignment), frozenset[Hospital](), instance.closable)]
    while pending:
        case, closed, undecided = pending.pop()
        if case.is_stable:
            return case.assignment
        if short := case.shortage(closed | undecided, deadline):
            nodes.append(Shortage(short))
            continue
        deadline.tick()
        if len(nodes) >= effort:
            raise GaveUp
        involved = case.shortage(closed, deadline) & undecided
        hospital = next((h for h in case.wanting if h in involved), min(involved))
        lists = replay_from(case.reduction, (), notion, hospital).remaining
        log, assignment = propose(instance, notion, lists)
        nodes.append(Split(hospital, log))
        without = _Case(replay_from(case.reduction, log, notion, hospital), notion, assignment)
        undecided -= {hospital}
        pending += [(case, closed, undecided), (without, closed | {hospital}, undecided)]
    return nodes[0] if isinstance(nodes[0], Shortage) else Cases(nodes)
