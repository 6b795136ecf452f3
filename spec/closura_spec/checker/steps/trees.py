"""Trees of cases. Each node leads to cases that together have every solution of the one above."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, assert_never

from closura_spec.checker import Refused, Tick, no_limit, paced, require
from closura_spec.checker.sat.clauses import encode
from closura_spec.checker.sat.rup import check_refutation
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.offers import Offer, Offers
from closura_spec.checker.steps.prices import Prices, balance
from closura_spec.checker.steps.removals import Replay, Step
from closura_spec.extension.notions import Notion
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Doctor, Edge, Hospital


@dataclass(frozen=True)
class Closure:
    """Two cases: this closable hospital is closed; or it is open."""

    hospital: Hospital


@dataclass(frozen=True)
class Choice:
    """Two cases: the doctor is at one of these hospitals; or at none of them."""

    doctor: Doctor
    hospitals: frozenset[Hospital]


@dataclass(frozen=True)
class Demanded:
    """The pairs go that the demands do not allow, and so do the other pairs of a forced doctor."""


@dataclass(frozen=True)
class Removals:
    """Further removals, from the doctors' side and then from the hospitals'."""

    log: Sequence[Step] = ()
    offers: Sequence[Offer] = ()

    def after(self, start: Reduction, notion: Notion, tick: Tick = no_limit) -> Reduction:
        """What is left of a reduction, once each step is checked."""
        if self.log:
            start = _replay(Replay(start, notion), self.log, "(R1) fails at step {}", tick)
        if self.offers:
            start = _replay(Offers(start, notion), self.offers, "Offer {} fails", tick)
        return start


def _replay(state: Replay | Offers, steps: Sequence[Any], failure: str, tick: Tick) -> Reduction:
    for number, step in enumerate(paced(steps, tick, stride=64), start=1):
        try:
            getattr(state, step[0].replace("-", "_"))(*step[1:])
        except (Refused, KeyError) as error:
            reason = error if isinstance(error, Refused) else f"no such pair is left ({error})"
            raise Refused(f"{failure.format(number)}: {reason}.") from None
    return Reduction(state.instance, state.removed, state.left)


@dataclass(frozen=True)
class Overpriced:
    """The surplus is at most the slack. So no doctor earns more than that below their best."""

    prices: Prices
    slack: int


@dataclass(frozen=True)
class DratProof:
    """A refutation of the clauses which say that none of the pairs of `part` blocks."""

    part: frozenset[Edge]
    lines: Sequence[str]
    widest: int | None = None
    cover: frozenset[Hospital] = frozenset()
    """These two choose among equivalent encodings."""


@dataclass(frozen=True)
class Exhausted:
    """Plainly no solution is left: see `Case.is_exhausted`."""


Node = Closure | Choice | Demanded | Removals | Overpriced | Prices | DratProof | Exhausted
"""The last three end a case."""


@dataclass(frozen=True)
class Tree:
    """Cases, in preorder, that divide up the reduction of this number. None has a solution."""

    reduction: int
    nodes: Sequence[Node]


def check_tree(root: Case, nodes: Sequence[Node], tick: Tick = no_limit) -> None:
    """A solution would fall under one of the pending cases. None may be left over."""
    pending = [root]
    for node in paced(nodes, tick):
        require(pending, "The case split goes on after its last case.")
        pending += reversed(cases_below(pending.pop(), node, tick))
    require(not pending, "The case split leaves out a case.")


def cases_below(case: Case, node: Node, tick: Tick = no_limit) -> list[Case]:
    """Check a node, and return cases that together have every solution of the given one."""
    instance, left, demands = case.instance, case.left, case.demands
    match node:
        case Closure(hospital):
            require(hospital in instance.closable, f"Hospital {hospital} is not closable.")
            pairs = [(doctor, hospital) for doctor in instance.hospitals[hospital]]
            return [case.without(pairs), case.opening([hospital])]
        case Choice(doctor, hospitals):
            require(doctor in left, f"A case split speaks of {doctor}, who is no doctor.")
            there = case.without((doctor, h) for h in left[doctor] if h not in hospitals)
            there = there.placing([doctor]).opening(hospitals if len(hospitals) == 1 else ())
            return [there, case.without((doctor, hospital) for hospital in hospitals)]
        case Demanded():
            pairs = [(d, h) for d in left for h in left[d] if not demands.allow(instance, d, h)]
            pairs += [(d, other) for d, h in demands.forced for other in left[d] if other != h]
            below = case.without(pairs).placing(doctor for doctor, _ in demands.forced)
            return [below.opening({hospital for _, hospital in demands.forced})]
        case Removals():
            return [replace(case, left=node.after(case.reduction, case.notion, tick).remaining)]
        case Overpriced(prices, slack):
            total = balance(case, prices, tick)
            require(total.surplus <= slack, "The prices leave more than that slack.")
            best, earnings = total.best, total.earnings
            below = case.without((d, h) for d, h in earnings if best[d] - earnings[d, h] > slack)
            return [below.placing(doctor for doctor in best if best[doctor] > slack)]
        case Prices():
            reason = "The prices do not give that bound."
            if not node.factors:
                reason = "Those hospitals are not short of doctors."
            require(balance(case, node, tick).surplus < 0, reason)
        case DratProof(part, lines, widest, cover):
            for stranger in sorted((d, h) for d, h in part if h not in instance.doctors.get(d, ())):
                raise Refused(f"The proof speaks of {stranger}, which is not a pair.")
            encoding = encode(case.reduction, case.notion, part, demands, tick, widest, cover)
            check_refutation(encoding.variables, encoding.clauses, lines, tick)
        case Exhausted():
            require(case.is_exhausted(), "A case ends, and may still have a solution.")
        case _:
            assert_never(node)
    return []
