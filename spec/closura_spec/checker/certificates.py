"""The evidence that comes with an answer, and the checks of its removals and its refutations."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import assert_never

from closura_spec.checker.sat.clauses import Encoding, encode
from closura_spec.checker.sat.rup import check_refutation
from closura_spec.checker.steps.cases import Case, Choice, Demanded, Exhausted, Overpriced, Removals
from closura_spec.checker.steps.offers import Offer
from closura_spec.checker.steps.optimality import leaves_nothing_better
from closura_spec.checker.steps.prices import Prices, surplus
from closura_spec.checker.steps.removals import Refused, Step, replay
from closura_spec.checker.steps.shortage import shortfall
from closura_spec.extension.demands import NO_DEMANDS, Demands, unmet
from closura_spec.extension.notions import Notion, blocking_pairs, is_papers_model
from closura_spec.paper.classes import doctors_above_degree_two, unseparated_doctors
from closura_spec.paper.digraph import Digraph
from closura_spec.paper.invariants import Reduction, is_critical, violations
from closura_spec.paper.model import Edge, Hospital, Instance, Matching, matching_defects


@dataclass(frozen=True)
class Critical:
    """Lemma 7: under (⋆), a critical hospital leaves no stable matching."""

    hospital: Hospital


@dataclass(frozen=True)
class Stranded:
    """Lemma 13: a source in V⁺, and all that it reaches in **D**, none of it in V⁻."""

    source: Hospital
    reachable: frozenset[Hospital]


@dataclass(frozen=True)
class DratProof:
    """A DRAT refutation of the clauses which say that none of the pairs of `part` blocks."""

    part: frozenset[Edge]
    lines: Sequence[str]
    widest: int | None = None
    cover: frozenset[Hospital] = frozenset()
    """These two choose among equivalent encodings."""


@dataclass(frozen=True)
class Shortage:
    """Hospitals that together need more doctors than they could have."""

    hospitals: frozenset[Hospital]


@dataclass(frozen=True)
class Split:
    """Two cases: the hospital is closed, and the log goes on from there; or it is open."""

    hospital: Hospital
    log: Sequence[Step]


Ending = Shortage | Prices | DratProof | Exhausted
"""Why a case has no solution."""

Node = Split | Choice | Demanded | Removals | Overpriced | Ending


@dataclass(frozen=True)
class Cases:
    """A tree in preorder. A split has two cases below it, an ending none, and other nodes one."""

    nodes: Sequence[Node]


Refutation = Critical | Stranded | DratProof | Shortage | Cases | Prices


@dataclass(frozen=True)
class Bounds:
    """Further removals, from each side, and why no stable matching beats each objective's bound.

    A bound speaks of those that do as well as the answer in the objectives before it. It needs
    no refutation where `ceiling` gives it.
    """

    log: Sequence[Step] = ()
    offers: Sequence[Offer] = ()
    refutations: Sequence[Refutation | None] = ()


@dataclass(frozen=True)
class Support:
    """The evidence for one further assertion: a refutation, and solutions that bear witness."""

    refutation: Refutation | None = None
    matchings: Sequence[Matching] = ()


@dataclass(frozen=True)
class Certificate:
    """A log of removals; Algorithm 2's μ, in the paper's model; and for "none", the last step."""

    log: Sequence[Step] = ()
    mu: Matching | None = None
    refutation: Refutation | None = None
    bounds: Bounds = Bounds()
    supports: Mapping[str, Support] = field(default_factory=dict)
    """By topic: "complete", "core", "cost", "doctor-optimal", "no-doctor-optimal" and so on."""


def check_removals(
    instance: Instance, notion: Notion, certificate: Certificate
) -> tuple[Reduction, list[str]]:
    """Check (R1), and (R2)-(R5) if there is a μ. Return the reduction and what was checked."""
    reduction = replay(instance, certificate.log, notion)
    if certificate.mu is None:
        return reduction, ["removals"] if certificate.log else []
    if not is_papers_model(instance, notion):
        raise Refused("(R2)-(R5) speak only of strong stability, one to one.")
    if defects := matching_defects(instance, certificate.mu):
        raise Refused(f"μ is not a matching. {defects[0]}")
    for name, witnesses in violations(reduction, certificate.mu).items():
        raise Refused(f"({name}) fails at {witnesses[0]}.")
    return reduction, ["R1", "R2", "R3", "R4", "R5"]


def is_solution(
    instance: Instance, notion: Notion, pairs: Matching, demands: Demands = NO_DEMANDS
) -> bool:
    """Whether the pairs are a stable matching that meets the demands."""
    if matching_defects(instance, pairs) or unmet(instance, demands, pairs):
        return False
    return not any(blocking_pairs(instance, pairs, notion))


def check_none(
    reduction: Reduction,
    notion: Notion,
    certificate: Certificate,
    demands: Demands = NO_DEMANDS,
    tick: Callable[[], None] = lambda: None,
) -> None:
    """Refuse unless the refutation shows that no stable matching meets the demands.

    `reduction` is what `check_removals` returned for this certificate.
    """
    instance, mu = reduction.instance, certificate.mu
    match certificate.refutation:
        case DratProof() | Shortage() | Prices() as ending:
            _check_ending(Case(reduction), notion, ending, demands, tick)
        case Cases(nodes):
            _check_cases(reduction, notion, nodes, demands, tick)
        case Critical(hospital) if mu is not None:
            if offending := unseparated_doctors(instance):
                raise Refused(f"Lemma 7 needs (⋆), which doctor {offending[0]} breaks.")
            filled = {h for _, h in mu}
            if hospital not in instance.hospitals or not is_critical(reduction, hospital, filled):
                raise Refused(f"Hospital {hospital} is not critical.")
        case Stranded(source, reachable) if mu is not None:
            if offending := doctors_above_degree_two(instance):
                raise Refused(f"Lemma 13 needs degree two, which doctor {offending[0]} exceeds.")
            digraph = Digraph(reduction, mu)
            start = next((x for x in digraph.stranded() if x.name == source), None)
            if start is None:
                raise Refused(f"Hospital {source} does not name an element of V⁺ cut off from V⁻.")
            if {x.name for x in digraph.reachable(start)} != reachable:
                raise Refused(f"Those are not the vertices that {source} reaches.")
        case _:
            raise Refused("The certificate does not end in a refutation.")


def _check_cases(
    reduction: Reduction,
    notion: Notion,
    nodes: Sequence[Node],
    demands: Demands,
    tick: Callable[[], None],
) -> None:
    """A solution would fall under one of the pending cases. None may be left over."""
    pending = [Case(Reduction(reduction.instance, (), reduction.remaining))]
    for node in nodes:
        if not pending:
            raise Refused("The case split goes on after its last case.")
        if isinstance(node, Split | Choice | Overpriced):
            tick()
        pending += reversed(cases_below(pending.pop(), notion, node, demands, tick))
    if pending:
        raise Refused("The case split leaves out a case.")


def cases_below(
    case: Case,
    notion: Notion,
    node: Node,
    demands: Demands,
    tick: Callable[[], None] = lambda: None,
) -> Sequence[Case]:
    """Check a node, and return cases that together have every solution of the given one."""
    match node:
        case Split(hospital, log):
            if hospital not in case.instance.closable:
                raise Refused(f"Hospital {hospital} is not closable.")
            closed = case.without((d, hospital) for d in case.instance.hospitals[hospital])
            return Removals(log).narrow(closed, notion), case.opening([hospital])
        case Choice():
            return node.cases(case)
        case Demanded():
            return [node.narrow(case, demands)]
        case Removals():
            return [node.narrow(case, notion)]
        case Overpriced():
            return [node.narrow(case, notion, demands)]
    _check_ending(case, notion, node, demands, tick)
    return []


def _check_ending(
    case: Case, notion: Notion, ending: Ending, demands: Demands, tick: Callable[[], None]
) -> None:
    reduction = case.reduction
    match ending:
        case Shortage(hospitals):
            are_known = hospitals <= case.instance.hospitals.keys()
            if not are_known or shortfall(reduction, notion, hospitals) <= 0:
                raise Refused("Those hospitals are not short of doctors.")
        case Prices():
            if surplus(reduction, notion, demands, ending, case.placed) >= 0:
                raise Refused("The prices do not give that bound.")
        case DratProof():
            encoding = clauses_of(reduction, notion, ending, demands, tick)
            check_refutation(encoding.variables, encoding.clauses, ending.lines, tick)
        case Exhausted():
            if not is_exhausted(case, notion, demands):
                raise Refused("A case ends, and may still have a solution.")
        case _:
            assert_never(ending)


def is_exhausted(case: Case, notion: Notion, demands: Demands) -> bool:
    """Whether the case may end in `Exhausted`."""
    if not all(case.reduction.remaining[doctor] for doctor in case.placed):
        return True
    if leaves_nothing_better(case.reduction, demands):
        return True
    candidate = case.only_candidate()
    return candidate is not None and not is_solution(case.instance, notion, candidate, demands)


def clauses_of(
    reduction: Reduction,
    notion: Notion,
    proof: DratProof,
    demands: Demands,
    tick: Callable[[], None] = lambda: None,
) -> Encoding:
    """The clauses that a proof must refute, rebuilt from the instance."""
    doctors = reduction.instance.doctors
    if strangers := [(d, h) for d, h in proof.part if h not in doctors.get(d, ())]:
        raise Refused(f"The proof speaks of {min(strangers)}, which is not a pair.")
    return encode(reduction, notion, proof.part, demands, tick, proof.widest, proof.cover)
