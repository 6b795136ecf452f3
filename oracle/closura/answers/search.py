"""Running the implementation under the specification's eye. Nothing leaves here unchecked."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import Literal

from closura.errors import InputError, SelfCheckError
from closura_impl import incremental
from closura_impl.deadline import Deadline, OutOfTime
from closura_impl.deferred_acceptance import deferred_acceptance
from closura_impl.degree_two import solve_degree_two
from closura_impl.proposals import removals_with_seats
from closura_impl.separated import algorithm_one
from closura_spec import certificates
from closura_spec.certificates import Certificate, Refutation
from closura_spec.classes import doctors_above_degree_two, unseparated_doctors
from closura_spec.demands import NO_DEMANDS, Demands
from closura_spec.invariants import critical_hospitals
from closura_spec.model import Instance, Matching
from closura_spec.notions import Notion, is_papers_model
from closura_spec.removals import Refused

Method = Literal["auto", "separated", "degree-two", "deferred-acceptance", "general", "z3"]


class Unverified(OutOfTime):
    """A solver found no stable matching, but time ran out before its proof was checked."""

    def __init__(self, certificate: Certificate) -> None:
        self.certificate = certificate


@contextmanager
def self_check(instance: Instance) -> Iterator[None]:
    """Turn the specification's refusal of our own result, or a crash, into a `SelfCheckError`."""
    try:
        yield
    except Refused as reason:
        raise SelfCheckError(f"Closura's self-check failed. {reason}", instance) from None
    except (LookupError, TypeError, AttributeError) as error:
        raise SelfCheckError(f"Closura's self-check failed on {error!r}.", instance) from error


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


def choose(instance: Instance, notion: Notion, method: Method, demands: Demands) -> Method:
    """The first method that applies, or the one asked for if it does."""
    if method == "auto":
        order: tuple[Method, ...] = ("separated", "degree-two", "deferred-acceptance", "general")
        return next(m for m in order if not obstacle(instance, notion, m, demands))
    if reason := obstacle(instance, notion, method, demands):
        raise InputError(f"the method {method} does not apply: {reason}")
    return method


def _removals(instance: Instance, notion: Notion, literal: bool) -> Certificate:
    if not is_papers_model(instance, notion):
        return Certificate([] if notion == "weak" else removals_with_seats(instance, notion))
    if literal:
        from closura_impl.literal import algorithm_two

        return algorithm_two(instance)
    return incremental.algorithm_two(instance)


class Search:
    """One instance under one notion: its checked removals, and the questions asked after them."""

    def __init__(
        self, instance: Instance, notion: Notion, deadline: Deadline, literal: bool = False
    ) -> None:
        self.instance, self.notion, self.deadline = instance, notion, deadline
        with self_check(instance):
            self.certificate = _removals(instance, notion, literal)
            self.reduction, self.checked = certificates.check_removals(
                instance, notion, self.certificate
            )

    @cached_property
    def optimal_by_lemma_six(self) -> bool:
        """Whether there is a μ with no critical hospital, which is stable and doctor-optimal."""
        mu = self.certificate.mu
        return mu is not None and not critical_hospitals(self.reduction, mu)

    def decide(self, method: Method, demands: Demands = NO_DEMANDS) -> Matching | Certificate:
        """A checked stable matching that meets the demands, or a checked certificate of none."""
        with self_check(self.instance):
            result = self._run(method, demands)
            if isinstance(result, frozenset):
                certificates.check_stable(self.instance, self.notion, result, demands)
                return result
            certificate = replace(self.certificate, refutation=result)
            try:
                certificates.check_none(
                    self.reduction, self.notion, certificate, demands, self.deadline.tick
                )
            except OutOfTime:
                raise Unverified(certificate) from None
            return certificate

    def _run(self, method: Method, demands: Demands) -> Matching | Refutation:
        mu = self.certificate.mu
        if method == "deferred-acceptance":
            return deferred_acceptance(self.instance)
        if method == "separated" and mu is not None:
            return algorithm_one(self.reduction, mu)
        if method == "z3":
            return self._run_z3(demands)
        if mu is not None and demands == NO_DEMANDS and self.optimal_by_lemma_six:
            return mu
        if method == "degree-two" and mu is not None:
            return solve_degree_two(self.reduction, mu)
        from closura_impl import sat

        return sat.solve_general(self.reduction, mu, self.notion, demands, self.deadline)

    def _run_z3(self, demands: Demands) -> Matching | Refutation:
        """Z3 decides. Its own log is not DRAT, so CaDiCaL must agree to a "none" and prove it."""
        from closura_impl.smt import solve_with_z3

        matching = solve_with_z3(self.instance, self.notion, self.deadline, demands)
        if matching is None:
            try:
                refutation = self._run("general", demands)
            except OutOfTime:
                raise Unverified(self.certificate) from None
            if isinstance(refutation, frozenset):
                raise Refused("Z3 finds no stable matching, and the general method finds one.")
            return refutation
        certificates.check_stable(self.instance, self.notion, matching, demands)
        if demands == NO_DEMANDS and self.optimal_by_lemma_six:
            return self._run("general", demands)
        return matching
