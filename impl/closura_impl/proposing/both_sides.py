"""All the removals that a case allows, from the doctors' side and from the hospitals'."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum

from closura_impl.processes.deadline import Deadline
from closura_impl.proposing.cuts import cuts, with_new_rivals
from closura_impl.proposing.offers import offers, with_new_offers
from closura_impl.proposing.proposals import propose
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.removals import Step
from closura_spec.checker.steps.trees import Removals, cases_below
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Hospital, Matching


class Depth(IntEnum):
    """How much to remove. Each has those before it."""

    PROPOSALS = 0
    """Enough to decide a case that assumes only closures."""
    CUTS = 1
    """Enough to decide any case without closures, unless under weak stability with ties."""
    OFFERS = 2
    """What is left then lies between the two sides' optima."""


@dataclass
class Narrowed:
    """A case after its removals, with each side's assignment of best remaining pairs."""

    case: Case
    steps: list[Removals] = field(default_factory=list)
    doctors_choice: Matching = frozenset()
    hospitals_choice: Matching = frozenset()


def narrow(
    case: Case, depth: Depth, deadline: Deadline, parent: Reduction | None = None
) -> Narrowed:
    """Remove until nothing more goes. Only what has changed since a narrowed `parent` is tried."""
    result, cut, offered = Narrowed(case), parent, parent
    while True:
        log = _from_doctors(result, depth, deadline, cut)
        cut = result.case.reduction
        if depth < Depth.OFFERS:
            result.steps += [Removals(log)] if log else []
            return result
        suspects = case.instance.hospitals if offered is None else with_new_offers(offered, cut)
        further, offered, result.hospitals_choice = offers(cut, case.notion, suspects, deadline)
        result.case = replace(case, left=offered.remaining)
        if log or further:
            result.steps.append(Removals(log, further))
        if not any(with_new_rivals(cut, offered)):
            return result


def _from_doctors(
    result: Narrowed, depth: Depth, deadline: Deadline, settled: Reduction | None
) -> list[Step]:
    """Proposals and cuts in turn. `settled` is a reduction that allowed no cut."""
    log: list[Step] = []
    notion = result.case.notion
    while True:
        case = result.case
        if notion != "weak":
            steps, result.doctors_choice = propose(case.instance, notion, case.reduction.remaining)
            [case] = cases_below(case, Removals(steps))
            result.case = case
            log += steps
        if depth < Depth.CUTS:
            return log
        suspects: Iterable[Hospital] = case.instance.hospitals
        if settled is not None:
            suspects = with_new_rivals(settled, case.reduction)
        steps, settled = cuts(case.reduction, notion, suspects, deadline)
        result.case = replace(case, left=settled.remaining)
        log += steps
        if notion == "weak" or not any(with_new_rivals(case.reduction, settled)):
            return log
