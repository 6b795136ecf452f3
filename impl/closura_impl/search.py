"""The way in: an instance, a notion and demands give a matching, or evidence of none."""

from functools import cached_property
from typing import Literal

from closura_impl import incremental
from closura_impl.deadline import Deadline, OutOfTime
from closura_impl.deferred_acceptance import deferred_acceptance
from closura_impl.degree_two import solve_degree_two
from closura_impl.proposals import removals_with_seats
from closura_impl.separated import algorithm_one
from closura_spec.certificates import Certificate, Refutation, check_stable
from closura_spec.classes import doctors_above_degree_two, unseparated_doctors
from closura_spec.demands import NO_DEMANDS, Demands
from closura_spec.invariants import Reduction, critical_hospitals
from closura_spec.model import Instance, Matching
from closura_spec.notions import Notion, is_papers_model
from closura_spec.removals import Refused, replay

Method = Literal["auto", "separated", "degree-two", "deferred-acceptance", "general", "z3"]


class Unproved(OutOfTime):
    """A solver found no stable matching, but time ran out before there was a proof."""


def obstacle(instance: Instance, notion: Notion, method: Method, demands: Demands) -> str | None:
    """Why a method does not apply, or None if it does."""
    if method in ("general", "z3"):
        return None
    if demands != NO_DEMANDS:
        return "it cannot take forced or forbidden pairs"
    if method == "deferred-acceptance":
        return None if notion == "weak" else "it finds only weakly stable matchings"
    if not is_papers_model(instance, notion):
        return "it is for strong stability with one seat a hospital"
    if method == "separated" and (doctors := unseparated_doctors(instance)):
        return f"doctor {doctors[0]} ranks a closable hospital as high as one that is not closable"
    if method == "degree-two" and (doctors := doctors_above_degree_two(instance)):
        return f"doctor {doctors[0]} lists {len(instance.doctors[doctors[0]])} hospitals"
    return None


def _removals(instance: Instance, notion: Notion, literal: bool) -> Certificate:
    if not is_papers_model(instance, notion):
        return Certificate([] if notion == "weak" else removals_with_seats(instance, notion))
    if literal:
        from closura_impl.literal import algorithm_two  # NetworkX is slow to import

        return algorithm_two(instance)
    return incremental.algorithm_two(instance)


def first_method(instance: Instance, notion: Notion, demands: Demands) -> Method:
    """The method that "auto" stands for."""
    order: tuple[Method, ...] = ("separated", "degree-two", "deferred-acceptance", "general")
    return next(m for m in order if not obstacle(instance, notion, m, demands))


class Search:
    """One instance under one notion: its removals, and the questions asked after them."""

    def __init__(
        self, instance: Instance, notion: Notion, deadline: Deadline, literal: bool = False
    ) -> None:
        self.instance, self.notion, self.deadline = instance, notion, deadline
        self.certificate = _removals(instance, notion, literal)

    @cached_property
    def reduction(self) -> Reduction:
        """What the removals leave. A caller who has replayed the log may set it."""
        return replay(self.instance, self.certificate.log, self.notion)

    @cached_property
    def _mu_is_stable(self) -> bool:
        """By Lemma 6."""
        mu = self.certificate.mu
        return mu is not None and not critical_hospitals(self.reduction, mu)

    def decide(
        self, demands: Demands = NO_DEMANDS, method: Method = "auto"
    ) -> Matching | Refutation:
        """A stable matching that meets the demands, or the last step of a proof that none does."""
        mu = self.certificate.mu
        if method == "auto":
            method = first_method(self.instance, self.notion, demands)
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
        from closura_impl import sat  # PySAT is slow to import

        return sat.solve_general(self.reduction, mu, self.notion, demands, self.deadline)

    def _by_z3(self, demands: Demands) -> Matching | Refutation:
        """Z3 decides. Its own log is not DRAT, so CaDiCaL must agree to a "none" and prove it."""
        from closura_impl.smt import solve_with_z3  # Z3 is slow to import

        matching = solve_with_z3(self.instance, self.notion, self.deadline, demands)
        if matching is None:
            try:
                refutation = self.decide(demands, "general")
            except OutOfTime:
                raise Unproved from None
            if isinstance(refutation, frozenset):
                raise Refused("Z3 finds no stable matching, and the general method finds one.")
            return refutation
        check_stable(self.instance, self.notion, matching, demands)  # before μ takes its place
        if demands == NO_DEMANDS and self._mu_is_stable:
            return self.decide(demands, "general")
        return matching
