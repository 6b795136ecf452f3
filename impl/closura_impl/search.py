"""The way in: an instance, a notion and demands give a matching, or evidence of none."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from math import inf
from typing import Literal

from closura_impl.paper import incremental
from closura_impl.paper.algorithm_one import algorithm_one
from closura_impl.paper.degree_two import solve_degree_two
from closura_impl.processes.deadline import Deadline, OutOfTime
from closura_impl.processes.isolation import apart, once_apart
from closura_impl.processes.work import GaveUp, Work, count_pairs
from closura_impl.proposing.both_sides import Depth, narrow
from closura_impl.proposing.deferred_acceptance import deferred_acceptance
from closura_impl.proposing.proposals import propose
from closura_impl.tree.branches import Ground
from closura_impl.tree.case_tree import Tree
from closura_spec.checker import Refused
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.trees import Removals, cases_below
from closura_spec.extension.demands import NO_DEMANDS, Demands, is_solution, unmet
from closura_spec.extension.notions import Notion, is_papers_model
from closura_spec.paper.classes import doctors_above_degree_two, has_any_ties, unseparated_doctors
from closura_spec.paper.critical import critical_hospitals
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Edge, Instance, Matching
from closura_spec.rewriting.certificates import Bounds, Certificate, Refutation
from closura_spec.rewriting.logs import general_log

Method = Literal[
    "auto",
    "separated",
    "degree-two",
    "deferred-acceptance",
    "proposals",
    "branching",
    "general",
    "z3",
]

FEW_CLOSABLE, MANY_SEATS = 6, 5
"""Branching is chosen with so few closable hospitals, or with so many seats a hospital."""

FIRST_WORK = 100_000
"""A hard question gets this much work in the tree of cases, before SAT is first tried."""

PAIRS_A_SLICE = 5000
"""SAT waits for a turn with a slice for so many pairs, since it must encode them each time."""


class NoProofInTime(OutOfTime):
    """A solver found no stable matching, but time ran out before there was a proof."""


def _is_strong_in_groups(instance: Instance, notion: Notion) -> bool:
    return notion == "strong" and bool(instance.groups)


def obstacle(instance: Instance, notion: Notion, method: Method, demands: Demands) -> str | None:
    """Why a method does not apply, or None if it does."""
    if method in ("general", "z3"):
        return None
    if method in ("proposals", "branching"):
        if notion == "weak" and (method == "proposals" or demands == NO_DEMANDS):
            return "it is for strong and super stability"
        if (
            method == "proposals"
            and _is_strong_in_groups(instance, notion)
            and has_any_ties(instance)
        ):
            return "it does not decide strong stability with both groups and ties"
        closable = method == "proposals" and instance.closable
        return f"hospital {min(closable)} is closable" if closable else None
    if demands != NO_DEMANDS:
        return "it cannot take forced or forbidden pairs"
    if method == "deferred-acceptance":
        return None if notion == "weak" else "it finds only weakly stable matchings"
    if not is_papers_model(instance, notion):
        return "it is for strong stability with one seat a hospital, and no groups"
    if method == "separated" and (doctors := unseparated_doctors(instance)):
        return f"doctor {doctors[0]} ranks a closable hospital as high as one that is not closable"
    if method == "degree-two" and (doctors := doctors_above_degree_two(instance)):
        return f"doctor {doctors[0]} lists {len(instance.doctors[doctors[0]])} hospitals"
    return None


def first_method(instance: Instance, notion: Notion, demands: Demands) -> Method:
    """The method that "auto" stands for."""
    order: list[Method] = ["separated", "degree-two", "deferred-acceptance", "proposals"]
    has_few = len(instance.closable) <= FEW_CLOSABLE
    if is_papers_model(instance, notion):
        may_branch = has_few and demands != NO_DEMANDS
    else:
        seats = sum(map(instance.seats, instance.hospitals))
        may_branch = has_few or seats >= MANY_SEATS * len(instance.hospitals)
    if may_branch:
        order.append("branching")
    return next((m for m in order if not obstacle(instance, notion, m, demands)), "general")


class Search:
    """One instance under one notion: its removals, and the questions asked after them."""

    def __init__(
        self, instance: Instance, notion: Notion, deadline: Deadline, literal: bool = False
    ) -> None:
        self.instance, self.notion, self.deadline = instance, notion, deadline
        self.ground: Ground
        """After `narrow`: what the further removals leave."""
        self.hospitals_choice: Matching
        """After `narrow`: the hospitals' best remaining doctors, which may be stable."""
        self.method: Method = "auto"
        """The method that was tried last."""
        self.certificate, self._assignment = Certificate(), frozenset[Edge]()
        if literal and is_papers_model(instance, notion):
            from closura_impl.paper.algorithm_two import algorithm_two  # NetworkX is slow to import

            self.certificate = algorithm_two(instance)
        elif is_papers_model(instance, notion):
            self.certificate = incremental.algorithm_two(instance)
        elif notion != "weak":
            log, self._assignment = propose(instance, notion, instance.doctors)
            self.certificate = Certificate(log)

    @cached_property
    def reduction(self) -> Reduction:
        """What the removals leave. A caller who has replayed the log may set it."""
        log = general_log(self.instance, self.notion, self.certificate.log)
        return Removals(log).after(Reduction(self.instance, (), self.instance.doctors), self.notion)

    @cached_property
    def has_hard_ties(self) -> bool:
        """Under weak stability, ties make nearly every question but the first NP-hard.

        With groups, removals do not always decide strong stability either.
        """
        is_exposed = self.notion == "weak" or _is_strong_in_groups(self.instance, self.notion)
        return is_exposed and has_any_ties(self.instance)

    @property
    def has_many_closures(self) -> bool:
        """Whether there are too many to try each open and closed."""
        return len(self.instance.closable) > FEW_CLOSABLE

    @property
    def is_hard(self) -> bool:
        """Whether the tree of cases may be far larger than the list of stable matchings."""
        return self.has_hard_ties or self.has_many_closures

    @cached_property
    def _mu_is_stable(self) -> bool:
        """By Lemma 6."""
        mu = self.certificate.mu
        return mu is not None and not critical_hospitals(self.reduction, mu)

    @cached_property
    def _plain_method(self) -> Method:
        return first_method(self.instance, self.notion, NO_DEMANDS)

    def decide(
        self, demands: Demands = NO_DEMANDS, method: Method = "auto"
    ) -> Matching | Refutation:
        """A stable matching that meets the demands, or the last step of a proof that none does."""
        mu = self.certificate.mu
        if method == "auto":
            return self._automatically(demands)
        self.method = method
        if method in ("proposals", "branching"):
            return self._first_tree(demands).decide()
        if method == "deferred-acceptance":
            return deferred_acceptance(self.instance)
        if method == "separated" and mu is not None:
            return algorithm_one(self.reduction, mu)
        if method == "z3":
            return self._by_z3(demands)
        if mu is not None and demands == NO_DEMANDS and self._mu_is_stable:
            return mu
        if method == "degree-two" and mu is not None:
            return solve_degree_two(self.reduction, mu)
        return self._by_cadical(self.reduction, mu, demands)

    def tree(self, ground: Ground, demands: Demands) -> Tree:
        """A tree with no more removals than the demands call for."""
        depth = Depth.OFFERS
        if demands == NO_DEMANDS and self.notion != "weak" and not self.has_hard_ties:
            depth = Depth.PROPOSALS
        elif demands == Demands(demands.forced, demands.forbidden, worst_rank=demands.worst_rank):
            depth = Depth.OFFERS if self.has_hard_ties else Depth.CUTS
        return Tree(ground, demands, depth, self.deadline)

    def _first_tree(self, demands: Demands) -> Tree:
        mu = self.certificate.mu
        assignment = self._assignment if mu is None else mu
        return self.tree(Ground(self.reduction, self.notion, assignment=assignment), demands)

    def narrow(self) -> Bounds:
        """Find the further removals from both sides, as far as one log and its offers go."""
        case = Case(self.instance, self.reduction.remaining, self.notion)
        result = narrow(case, Depth.OFFERS, self.deadline)
        first, *later = result.steps or [Removals()]
        case = cases_below(case, first)[0] if later else result.case
        self.ground = Ground(case.reduction, self.notion, is_narrowed=not later)
        self.hospitals_choice = result.hospitals_choice
        return Bounds(first.log, first.offers)

    def decide_narrowed(self, demands: Demands, method: Method) -> Matching | Refutation:
        """As `decide`, after `narrow`. The tree has no prices, so it is no good at sums."""
        if is_solution(self.instance, self.notion, self.hospitals_choice, demands):
            return self.hospitals_choice
        if method != "z3":
            is_easy = not self.has_hard_ties and not self.instance.closable
            with suppress(GaveUp):
                return self.tree(self.ground, demands).decide(inf if is_easy else FIRST_WORK)
        return self.by_sat(demands, None, method)

    def by_sat(self, demands: Demands, slices: int | None, method: Method) -> Matching | Refutation:
        """As `decide_narrowed`, by Z3 or CaDiCaL alone. CaDiCaL gives up after so many slices."""
        if method == "z3" and (matching := self._z3_matching(demands)) is not None:
            return matching
        return self._by_cadical(self.ground.reduction, None, demands, slices)

    def _by_cadical(
        self, reduction: Reduction, mu: Matching | None, demands: Demands, slices: int | None = None
    ) -> Matching | Refutation:
        from closura_impl.sat.cadical import solve_general  # PySAT is slow to import

        work = partial(solve_general, reduction, mu, self.notion, demands, self.deadline, slices)
        return once_apart(self.instance, work, self.deadline)

    def _automatically(self, demands: Demands) -> Matching | Refutation:
        """The answer without demands often settles the question with them."""
        plain, method = self._plain_method, first_method(self.instance, self.notion, demands)
        is_quick = plain != "general" and not (plain == "branching" and self.is_hard)
        if demands != NO_DEMANDS and is_quick:
            result = self.decide(NO_DEMANDS, plain)
            if not isinstance(result, frozenset) or not unmet(self.instance, demands, result):
                return result
        if method == "branching" and self.is_hard:
            return self._in_turns(demands)
        return self.decide(demands, method)

    def _in_turns(self, demands: Demands) -> Matching | Refutation:
        """With many closures and many seats, or weakly stable ties, either method may be quick.

        Each turn has four times the effort of the last. The tree goes on, and SAT starts afresh.
        """
        tree, pairs = self._first_tree(demands), count_pairs(self.reduction.remaining)
        head_start = FIRST_WORK if self.has_hard_ties else 0
        slices = 16
        while True:
            with suppress(GaveUp):
                self.method = "branching"
                return tree.decide(head_start + slices * pairs // 2)
            if pairs <= PAIRS_A_SLICE * slices:
                with suppress(GaveUp):
                    self.method = "general"
                    return self._by_cadical(self.reduction, self.certificate.mu, demands, slices)
            slices *= 4

    def every(
        self, demands: Demands, ground: Ground, first: Matching
    ) -> Iterator[Matching | Refutation]:
        """Each stable matching that meets the demands, from a first one; then why no more do."""
        yield first
        found = {first: None}
        tree = Tree(ground, demands, Depth.OFFERS, self.deadline)
        for finding in tree.findings:
            if isinstance(finding, Work):
                if self.is_hard and tree.work > FIRST_WORK:
                    break
            elif finding not in found:
                found[finding] = None
                yield finding
        else:
            yield tree.evidence()
            return
        from closura_impl.sat.cadical import every_matching  # PySAT is slow to import

        others = replace(demands, other_than=tuple(found))
        work = partial(every_matching, ground.reduction, self.notion, others, self.deadline)
        for matching in apart(self.instance, work, self.deadline):
            found[matching] = None
            yield matching
        others = replace(demands, other_than=tuple(found))
        if isinstance(rest := self._by_cadical(ground.reduction, None, others), frozenset):
            raise Refused("The enumeration left out a stable matching.")
        yield rest

    def _z3_matching(self, demands: Demands) -> Matching | None:
        from closura_impl.sat.smt import solve_with_z3  # Z3 is slow to import

        work = partial(solve_with_z3, self.instance, self.notion, self.deadline, demands)
        return once_apart(self.instance, work, self.deadline)

    def _by_z3(self, demands: Demands) -> Matching | Refutation:
        """Z3 decides. Its own log is not DRAT, so CaDiCaL must agree to a "none" and prove it."""
        matching = self._z3_matching(demands)
        if matching is None:
            try:
                refutation = self.decide(demands, "general")
            except OutOfTime:
                raise NoProofInTime from None
            if isinstance(refutation, frozenset):
                raise Refused("Z3 finds no stable matching, and the general method finds one.")
            return refutation
        # It is checked here, because μ may take its place.
        if not is_solution(self.instance, self.notion, matching, demands):
            raise Refused("Z3's matching is not stable.")
        if demands == NO_DEMANDS and self._mu_is_stable:
            return self.decide(demands, "general")
        return matching
