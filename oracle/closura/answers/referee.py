"""Running the implementation under the specification's eye. Nothing leaves here unchecked."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain

from closura.answers.record import Record
from closura.errors import InputError, SelfCheckError, Undecided
from closura.explaining.causes import causes, would_be_blockers
from closura_impl.deadline import Deadline, OutOfTime
from closura_impl.isolation import once_apart
from closura_impl.optimising import Optimiser
from closura_impl.search import Method, Search, Unproved, first_method, obstacle
from closura_spec import certificates
from closura_spec.certificates import Bounds, Certificate, Proof, Refutation
from closura_spec.demands import NO_DEMANDS, Demands
from closura_spec.invariants import Reduction, without
from closura_spec.model import Edge, Instance, Matching, restricted
from closura_spec.notions import Notion
from closura_spec.objectives import Objective
from closura_spec.optimality import (
    check_bound,
    is_best_for_doctors,
    is_best_for_hospitals,
    narrowed,
)
from closura_spec.prices import ceiling
from closura_spec.removals import Refused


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


def choose(instance: Instance, notion: Notion, method: Method, demands: Demands) -> Method:
    """The first method that applies, or the one asked for if it does."""
    if method == "auto":
        return first_method(instance, notion, demands)
    if reason := obstacle(instance, notion, method, demands):
        raise InputError(f"the method {method} does not apply: {reason}")
    return method


class Referee:
    """Asks the implementation about one instance, and has the spec judge each reply."""

    def __init__(
        self, instance: Instance, notion: Notion, deadline: Deadline, literal: bool = False
    ) -> None:
        self.instance, self.notion, self.deadline = instance, notion, deadline
        with self_check(instance):
            self._search = Search(instance, notion, deadline, literal)
            self.certificate = self._search.certificate
            self.reduction, self.checked = certificates.check_removals(
                instance, notion, self.certificate
            )
        self._search.reduction = self.reduction

    @property
    def method(self) -> Method:
        """The method that gave the last answer."""
        return self._search.method

    def allow(self, seconds: float) -> None:
        """Set the time limit afresh."""
        self.deadline = self._search.deadline = Deadline(seconds)

    def decide(self, method: Method, demands: Demands = NO_DEMANDS) -> Matching | Certificate:
        """A checked stable matching that meets the demands, or a checked certificate of none."""
        with self_check(self.instance):
            try:
                result = self._search.decide(demands, method)
            except Unproved:
                raise Unverified(self.certificate) from None
            if isinstance(result, frozenset):
                return self._stable(result, demands)
            return self._none(result, demands)

    def optimise(
        self, method: Method, demands: Demands, objectives: Sequence[Objective], record: Record
    ) -> None:
        """Improve the record, one objective after another, until each has met its bound."""
        with self_check(self.instance):
            for index, objective in enumerate(objectives):
                if objective.score(self.instance, record.matching) < record.bounds[index][0]:
                    record.evidence, reduction = self._narrowed
                    record.tighten(index, ceiling(reduction, objective), None)
                    for found in Optimiser(
                        self._search, method, demands, objective, record.matching
                    ).run():
                        if isinstance(found, frozenset):
                            record.improve(self._stable(found, demands))
                        else:
                            check_bound(
                                reduction,
                                self.notion,
                                demands,
                                objective,
                                *found,
                                self.deadline.tick,
                            )
                            record.tighten(index, *found)
                if (score := objective.score(self.instance, record.matching)) != record.bounds[
                    index
                ][0]:
                    raise Refused(
                        f"The search for the best {objective.name} ended short of its bound."
                    )
                demands = demands.scoring(self.instance, objective, score)

    def best_for_side(
        self, method: Method, demands: Demands, hospitals: bool, record: Record
    ) -> bool:
        """Improve the record until none is better for all of a side. Say whether it is optimal.

        If one of the side does better in another, then no optimal one exists: it would have
        improved on this one.
        """
        is_best = is_best_for_hospitals if hospitals else is_best_for_doctors
        with self_check(self.instance):
            if is_best(self.reduction, record.matching):
                return True
            _, reduction = self._narrowed
            with suppress(Refused):
                if hospitals:
                    record.improve(self._stable(self._search.hospitals_choice, demands))
            while not is_best(reduction, record.matching):
                if hospitals:
                    elsewhere = replace(
                        demands, somewhere_better_for_hospitals_than=record.matching
                    )
                    everywhere = replace(elsewhere, hospitals_no_worse_than=record.matching)
                else:
                    elsewhere = replace(demands, somewhere_better_than=record.matching)
                    everywhere = replace(elsewhere, no_worse_than=record.matching)
                if (better := self._another(method, everywhere)) is None:
                    return self._another(method, elsewhere) is None
                record.improve(better)
        return True

    @cached_property
    def _narrowed(self) -> tuple[Bounds, Reduction]:
        bounds = self._search.narrow()
        self.deadline.tick()
        self._search.narrowed = narrowed(self.reduction, self.notion, bounds)
        return bounds, self._search.narrowed

    def _another(self, method: Method, demands: Demands) -> Matching | None:
        result = self._search.decide_narrowed(demands, method)
        if isinstance(result, frozenset):
            return self._stable(result, demands)
        none = Certificate(refutation=result)
        certificates.check_none(self._narrowed[1], self.notion, none, demands, self.deadline.tick)
        return None

    def every(self, method: Method, demands: Demands) -> Iterator[Matching]:
        """Each stable matching, and then a checked end. CaDiCaL finds those after the first."""
        found: dict[Matching, None] = {}
        try:
            with self_check(self.instance):
                first = self.decide(method, demands)
                if isinstance(first, Certificate):
                    return
                others = replace(demands, other_than=(first,))
                for matching in chain([first], self._search.every(others)):
                    if matching in found:
                        raise Refused("A matching came twice.")
                    found[self._stable(matching, demands)] = None
                    yield frozenset(matching)
                rest = self.decide("general", replace(demands, other_than=tuple(found)))
                if isinstance(rest, frozenset):
                    raise Refused("The enumeration left out a stable matching.")
        except OutOfTime:
            raise Undecided(f"the time limit passed after {len(found):,} matchings") from None
        except MemoryError:
            raise Undecided(f"memory ran out after {len(found):,} matchings") from None

    def _stable(self, matching: Matching, demands: Demands) -> Matching:
        certificates.check_stable(self.instance, self.notion, matching, demands)
        return matching

    def _none(self, refutation: Refutation, demands: Demands) -> Certificate:
        certificate = replace(self.certificate, refutation=refutation)
        try:
            certificates.check_none(
                self.reduction, self.notion, certificate, demands, self.deadline.tick
            )
        except OutOfTime:
            raise Unverified(certificate) from None
        return certificate


def checked_core(
    reduction: Reduction,
    notion: Notion,
    certificate: Certificate,
    demands: Demands,
    deadline: Deadline,
) -> Instance | None:
    """For a DRAT proof, a small unsolvable part of the instance, if one is found in time."""
    if not isinstance(proof := certificate.refutation, Proof):
        return None
    from closura_impl.cores import unsolvable_part  # PySAT is slow to import

    instance = reduction.instance

    def behind(edges: Collection[Edge]) -> Iterator[list[Edge]]:
        return (
            would_be_blockers(instance, step) for step in causes(instance, certificate.log, edges)
        )

    with suppress(OutOfTime, MemoryError), self_check(instance):
        work = partial(unsolvable_part, reduction, notion, proof, demands, behind, deadline)
        if small := once_apart(instance, work, deadline):
            plain = without(instance, ())
            certificates.check_none(
                plain, notion, Certificate(refutation=small), demands, deadline.tick
            )
            return restricted(instance, {*small.part, *demands.forced, *demands.forbidden})
    return None
