"""What has been checked so far of one instance under one notion, so that none is checked twice."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from weakref import WeakSet

from closura_spec.checker.certificates import Certificate, Refutation, check_none, check_removals
from closura_spec.checker.rulings import Blocked, NotAMatching, Objected
from closura_spec.checker.steps.cases import Case, Removals
from closura_spec.checker.steps.optimality import leaves_nothing_better
from closura_spec.checker.steps.prices import ceiling
from closura_spec.extension.demands import Demands
from closura_spec.extension.notions import Notion, blocking_pairs
from closura_spec.extension.objectives import Objective
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Edge, Instance, Matching, edge_set, matching_defects


@dataclass(frozen=True)
class Grounds:
    """Removals that were checked. If there is a `mu`, it meets (R2)-(R5) with just these."""

    reduction: Reduction
    mu: Matching | None = None
    invariants: tuple[str, ...] = ()
    _ceilings: dict[Objective, int] = field(default_factory=dict)

    def ceiling(self, objective: Objective) -> int:
        """No stable matching scores more than this."""
        if objective not in self._ceilings:
            self._ceilings[objective] = ceiling(self.reduction, objective)
        return self._ceilings[objective]

    def rule_out(self, demands: Demands) -> bool:
        """Whether the remaining pairs alone show that no stable matching meets the demands."""
        if self.mu is not None and demands.somewhere_better_than == self.mu:
            return True  # by (R2) and (R3)
        if leaves_nothing_better(self.reduction, demands):
            return True
        return any(least > 0 and least > self.ceiling(total) for total, least in demands.sums)


class Facts:
    """Each method checks its evidence before it adds to what is known."""

    def __init__(self, instance: Instance, notion: Notion) -> None:
        self.instance, self.notion = instance, notion
        self.unreduced = Grounds(Reduction(instance, (), instance.doctors))
        self.refuted: set[Demands] = set()
        """No stable matching meets any of these."""
        self._stable: WeakSet[Matching] = WeakSet()
        self._replayed: tuple[object, Grounds] | None = None
        self._narrowed: tuple[object, Grounds] | None = None

    def stable(self, pairs: Collection[Edge]) -> Matching:
        """The pairs as a set. Raises `Objected` unless they are a stable matching."""
        if isinstance(pairs, frozenset) and pairs in self._stable:
            return pairs
        if defects := matching_defects(self.instance, pairs):
            raise Objected(NotAMatching(tuple(defects)))
        matching = pairs if isinstance(pairs, frozenset) else edge_set(pairs)
        if blocking := tuple(blocking_pairs(self.instance, matching, self.notion)):
            raise Objected(Blocked(matching, blocking))
        self._stable.add(matching)
        return matching

    def replayed(self, certificate: Certificate) -> Grounds:
        """What the certificate's log leaves. The last one is remembered."""
        evidence = certificate.log, certificate.mu
        if not certificate.log and certificate.mu is None:
            return self.unreduced
        if self._replayed is None or self._replayed[0] != evidence:
            reduction, invariants = check_removals(self.instance, self.notion, certificate)
            self._replayed = evidence, Grounds(reduction, certificate.mu, tuple(invariants))
        return self._replayed[1]

    def narrowed(self, certificate: Certificate) -> Grounds:
        """What is left after the further removals of its `bounds` too."""
        grounds, bounds = self.replayed(certificate), certificate.bounds
        if not bounds.log and not bounds.offers:
            return grounds
        evidence = certificate.log, bounds.log, bounds.offers
        if self._narrowed is None or self._narrowed[0] != evidence:
            case = Case(Reduction(self.instance, (), grounds.reduction.remaining))
            case = Removals(bounds.log, bounds.offers).narrow(case, self.notion)
            self._narrowed = evidence, Grounds(case.reduction)
        return self._narrowed[1]

    def refute(
        self,
        demands: Demands,
        grounds: Grounds,
        refutation: Refutation | None,
        tick: Callable[[], None],
    ) -> bool:
        """Whether it is known by now that no stable matching meets the demands.

        Raises `Refused` if the refutation is needed for that, and does not show it.
        """
        if demands not in self.refuted and not grounds.rule_out(demands):
            if refutation is None:
                return False
            ending = Certificate(mu=grounds.mu, refutation=refutation)
            check_none(grounds.reduction, self.notion, ending, demands, tick)
        self.refuted.add(demands)
        return True
