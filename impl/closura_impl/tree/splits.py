"""Where to split a case that its removals leave open."""

from closura_impl.bipartite.shortage import Seats
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.trees import Choice, Closure
from closura_spec.paper.invariants import best_tie
from closura_spec.paper.model import Matching


def choose_split(case: Case, seats: Seats, guess: Matching) -> Closure | Choice:
    """On a hospital that may close, and by choice one that is short; or else on a doctor."""
    lists, place = case.reduction.remaining, dict(guess)
    closable = case.instance.closable
    if undecided := closable.intersection(h for left in lists.values() for h in left):
        involved = seats.shortage(closable - undecided) & undecided
        pool = involved or undecided.intersection(place.values()) or undecided
        return Closure(next((h for h in seats.wanting if h in pool), min(pool)))
    unsettled = [d for d, left in lists.items() if len(left) > 1]
    unsettled = unsettled or [d for d, left in lists.items() if left and d not in case.placed]
    doctor = next((d for d in unsettled if best_tie(lists[d]) != [place.get(d)]), unsettled[0])
    return Choice(doctor, frozenset([place.get(doctor) or best_tie(lists[doctor])[0]]))
