"""Conditions that a question may put on a matching, beyond stability."""

from dataclasses import dataclass

from closura_spec.model import Edge, Instance, Matching
from closura_spec.stability import better_off


@dataclass(frozen=True)
class Demands:
    """What the matching must also do. The defaults ask nothing."""

    forced: frozenset[Edge] = frozenset()
    forbidden: frozenset[Edge] = frozenset()
    size: int = 0
    """It has at least this many pairs."""
    no_worse_than: Matching = frozenset()
    """No doctor prefers this matching to it."""
    somewhere_better_than: Matching | None = None
    """Some doctor prefers it to this matching."""
    other_than: tuple[Matching, ...] = ()


NO_DEMANDS = Demands()


def unmet(instance: Instance, demands: Demands, matching: Matching) -> list[str]:
    """The demands that the matching does not meet, a sentence for each."""
    floor, rival = demands.no_worse_than, demands.somewhere_better_than
    failures = {
        "A forced pair is missing.": not demands.forced <= matching,
        "A forbidden pair is used.": bool(demands.forbidden & matching),
        "The matching is too small.": len(matching) < demands.size,
        "A doctor is worse off.": bool(floor and better_off(instance, floor, matching)),
        "No doctor is better off.": rival is not None and not better_off(instance, matching, rival),
        "The matching is a repeat.": matching in demands.other_than,
    }
    return [sentence for sentence, failed in failures.items() if failed]
