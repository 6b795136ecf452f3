"""Cases: some of the stable matchings, singled out by assumptions.

Every rule for removals needs only that a matching is stable and avoids the pairs removed so far,
whatever the reason. So a case may assume pairs away, and the rules go on from there.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from closura_spec.checker.steps.offers import Offer, replay_offers
from closura_spec.checker.steps.prices import Prices, balance
from closura_spec.checker.steps.removals import Refused, Step, replay_from
from closura_spec.extension.demands import Demands
from closura_spec.extension.groups import with_closable
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Doctor, Edge, Hospital, Instance, Matching, matching_defects


@dataclass(frozen=True)
class Case:
    """The stable matchings that use only remaining pairs, and have all of the `placed` doctors.

    A hospital that is assumed to be open is not closable in the case's own instance. Its
    reduction does not list the removed pairs.
    """

    reduction: Reduction
    placed: frozenset[Doctor] = frozenset()

    @property
    def instance(self) -> Instance:
        """The instance, as this case sees it."""
        return self.reduction.instance

    def without(self, pairs: Iterable[Edge]) -> "Case":
        """Those of its matchings that have none of these pairs."""
        left, gone = dict(self.reduction.remaining), set(pairs)
        for doctor in {doctor for doctor, _ in gone}:
            left[doctor] = {h: rank for h, rank in left[doctor].items() if (doctor, h) not in gone}
        return Case(Reduction(self.instance, (), left), self.placed)

    def opening(self, hospitals: Collection[Hospital]) -> "Case":
        """A case with all those in which each of these hospitals has somebody."""
        old = self.instance
        if old.closable.isdisjoint(hospitals):
            return self
        new = with_closable(old, old.closable.difference(hospitals))
        return Case(Reduction(new, (), self.reduction.remaining), self.placed)

    def placing(self, doctor: Doctor, hospitals: Collection[Hospital]) -> "Case":
        """A case with all those in which the doctor is at one of these hospitals."""
        others = [(doctor, h) for h in self.reduction.remaining[doctor] if h not in hospitals]
        case = Case(self.without(others).reduction, self.placed | {doctor})
        return case.opening(hospitals) if len(hospitals) == 1 else case

    def only_candidate(self) -> Matching | None:
        """The remaining pairs, if a matching of the case must have them all.

        It must if each doctor has one pair at most, and is placed. Or if those pairs fit the
        seats: a doctor who stayed out would block with the free seat, unless it could close.
        """
        lists = self.reduction.remaining
        if any(len(left) > 1 for left in lists.values()):
            return None
        pairs = frozenset((doctor, hospital) for doctor, left in lists.items() for hospital in left)
        may_leave = [hospital for doctor, hospital in pairs if doctor not in self.placed]
        if not self.instance.closable.isdisjoint(may_leave):
            return None
        return None if may_leave and matching_defects(self.instance, pairs) else pairs


@dataclass(frozen=True)
class Choice:
    """Two cases: the doctor is at one of these hospitals; or at none of them."""

    doctor: Doctor
    hospitals: frozenset[Hospital]

    def cases(self, case: Case) -> tuple[Case, Case]:
        """Both, in that order."""
        if self.doctor not in case.instance.doctors:
            raise Refused(f"A case split speaks of {self.doctor}, who is no doctor.")
        pairs = [(self.doctor, hospital) for hospital in self.hospitals]
        return case.placing(self.doctor, self.hospitals), case.without(pairs)


@dataclass(frozen=True)
class Demanded:
    """The pairs go that the demands do not allow, and so do the other pairs of a forced doctor."""

    def narrow(self, case: Case, demands: Demands) -> Case:
        """What is left of a case."""
        instance, lists = case.instance, case.reduction.remaining
        pairs = ((doctor, hospital) for doctor, left in lists.items() for hospital in left)
        gone = [pair for pair in pairs if not demands.allow(instance, *pair)]
        for doctor, hospital in demands.forced:
            gone += [(doctor, other) for other in lists[doctor] if other != hospital]
        placed = case.placed | {doctor for doctor, _ in demands.forced}
        opened = {hospital for _, hospital in demands.forced}
        return Case(case.without(gone).reduction, placed).opening(opened)


@dataclass(frozen=True)
class Removals:
    """Further removals, from the doctors' side and then from the hospitals'."""

    log: Sequence[Step] = ()
    offers: Sequence[Offer] = ()

    def narrow(self, case: Case, notion: Notion) -> Case:
        """What is left of a case, once each step is checked."""
        reduction = case.reduction
        if self.log:
            reduction = replay_from(reduction, self.log, notion)
        if self.offers:
            reduction = replay_offers(reduction, self.offers, notion)
        return Case(Reduction(case.instance, (), reduction.remaining), case.placed)


@dataclass(frozen=True)
class Overpriced:
    """The pairs go that earn their doctor more than `slack` below their best, at these prices.

    The surplus is no more than the slack, so with such a pair it would be negative.
    """

    prices: Prices
    slack: int

    def narrow(self, case: Case, notion: Notion, demands: Demands) -> Case:
        """What is left of a case. A doctor who would lose that much by staying out is placed."""
        total = balance(case.reduction, notion, demands, self.prices)
        if total.surplus(case.placed) > self.slack:
            raise Refused("The prices leave more than that slack.")
        placed = {d for d, earned in total.best(case.placed).items() if earned > self.slack}
        return Case(
            case.without(total.dear(case.placed, self.slack)).reduction, case.placed | placed
        )


@dataclass(frozen=True)
class Exhausted:
    """The end of a case in which plainly no solution is left.

    A placed doctor has no pair; or nobody can do better, as is demanded; or the only candidate
    is not a solution, for instance because it is listed already.
    """
