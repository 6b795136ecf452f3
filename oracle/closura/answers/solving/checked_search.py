"""Asking the implementation, and putting each of its replies before the judge."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property, partial

from closura.answers.advocacy.advocate import Advocate
from closura.answers.advocacy.plea import Misled
from closura.errors import InputError, SelfCheckError, Undecided
from closura.explaining.causes import causes, would_be_blockers
from closura.explaining.objectives import standing_text, standings_of
from closura.explaining.rulings import objection_sentences
from closura_impl.optimum.sides import climb, likeliest_optimum
from closura_impl.processes.deadline import Deadline, OutOfTime
from closura_impl.processes.isolation import once_apart
from closura_impl.proposing.deferred_acceptance import by_lottery
from closura_impl.search import Method, NoProofInTime, Search, first_method, obstacle
from closura_impl.tree.branches import Ground
from closura_spec.checker import Refused
from closura_spec.checker.steps.trees import DratProof
from closura_spec.extension.changes import restricted
from closura_spec.extension.demands import NO_DEMANDS, Demands, Side, unmet
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Edge, Instance, Matching
from closura_spec.rewriting import assertions as said
from closura_spec.rewriting.assertions import Assertion, Brief, Question
from closura_spec.rewriting.certificates import Certificate, Refutation, Support
from closura_spec.rewriting.rulings import Ruling

Progress = Callable[[str, float], None]


class Unverified(OutOfTime):
    """A solver found no stable matching, but time ran out before its proof was checked."""

    def __init__(self, certificate: Certificate) -> None:
        self.certificate = certificate


@contextmanager
def self_check(instance: Instance) -> Iterator[None]:
    """Turn the specification's refusal of our own result, or a crash, into a `SelfCheckError`."""
    try:
        yield
    except (Refused, Misled) as reason:
        raise SelfCheckError(f"Closura's self-check failed. {reason}", instance) from None
    except (LookupError, TypeError, AttributeError) as error:
        raise SelfCheckError(f"Closura's self-check failed on {error!r}.", instance) from error


def upheld(ruling: Ruling) -> Ruling:
    """The ruling on a claim of our own, which must hold unless the judge was stopped."""
    if ruling.stopped is not None:
        raise ruling.stopped
    if ruling.status != "holds":
        raise Refused(" ".join([*objection_sentences(ruling)][:2]) or "The evidence falls short.")
    return ruling


def solution_in(ruling: Ruling) -> Matching:
    """The matching that a ruling of ours has shown to be stable."""
    stable = ruling.shown(said.Stable)
    assert stable is not None and isinstance(stable.pairs, frozenset)
    return stable.pairs


def choose(instance: Instance, notion: Notion, method: Method, demands: Demands) -> Method:
    """The first method that applies, or the one asked for if it does."""
    if method == "auto":
        return first_method(instance, notion, demands)
    if reason := obstacle(instance, notion, method, demands):
        raise InputError(f"the method {method} does not apply: {reason}")
    return method


class CheckedSearch:
    """Asks the implementation about one instance. Its results are the judge's rulings."""

    def __init__(
        self, advocate: Advocate, notion: Notion, deadline: Deadline, literal: bool = False
    ) -> None:
        self.advocate, self.instance, self.notion = advocate, advocate.instance, notion
        with self_check(self.instance):
            self._search = Search(self.instance, notion, deadline, literal)
            self.certificate = self._search.certificate
            self.removals = advocate.argue(Question(notion), Brief((), self.certificate))
            """The ruling on the first removals, before anything is asserted."""
            if self.removals.objection or self.removals.stopped:
                upheld(self.removals)
        self._search.reduction = self.removals.reduction
        self._first_ground = Ground(self.removals.reduction, notion)

    @property
    def method(self) -> Method:
        """The method that gave the last answer."""
        return self._search.method

    def allow(self, seconds: float) -> None:
        """Set the time limit afresh."""
        self._search.deadline = Deadline(seconds)

    def _rule(self, question: Question, certificate: Certificate, *assertions: Assertion) -> Ruling:
        claim = Brief(assertions, certificate)
        return upheld(self.advocate.argue(question, claim, self._search.deadline.tick))

    def decide(self, method: Method, demands: Demands = NO_DEMANDS) -> Ruling:
        """That a matching is stable and meets the demands, or that none is."""
        question = Question(self.notion, demands)
        with self_check(self.instance):
            try:
                result = self._search.decide(demands, method)
            except NoProofInTime:
                raise Unverified(self.certificate) from None
            if isinstance(result, frozenset):
                return self._rule(question, self.certificate, said.Stable(result))
            certificate = replace(self.certificate, refutation=result)
            try:
                return self._rule(question, certificate, said.Unsolvable())
            except OutOfTime:
                raise Unverified(certificate) from None

    def draw(self, seed: int) -> Ruling:
        """That the matching which a lottery gives is stable, under the lists with their ties."""
        with self_check(self.instance):
            drawn = said.Stable(by_lottery(self.instance, seed))
            return self._rule(Question(self.notion), self.certificate, drawn)

    def settle(self, demands: Demands) -> Matching | Certificate:
        """For the judge to read: a stable matching that meets any demands, or evidence of none."""
        is_plain = demands == Demands(
            demands.forced, demands.forbidden, other_than=demands.other_than
        )
        result = self._search.decide(demands if is_plain else NO_DEMANDS)
        if not isinstance(result, frozenset):
            return replace(self.certificate, refutation=result)
        if not unmet(self.instance, demands, result):
            return result
        if self.advocate.dossier(self.notion).narrowed(self._narrowed).plain_ending(demands):
            return self._narrowed
        from closura_impl.optimum.optimiser import meet  # a plain `solve` starts without it

        found = meet(self._search, demands, result)
        return found if isinstance(found, frozenset) else replace(self._narrowed, refutation=found)

    @cached_property
    def _narrowed(self) -> Certificate:
        """The certificate with the further removals, which the search then works on."""
        certificate = replace(self.certificate, bounds=self._search.narrow())
        self._search.deadline.tick()
        return certificate

    def optimise(
        self, method: Method, question: Question, matching: Matching, progress: Progress | None
    ) -> Iterator[Ruling]:
        """Ever better values and bounds, one objective after another. The last is optimal."""
        from closura.answers.solving.incumbent import Incumbent
        from closura_impl.optimum.optimiser import Bound, Optimiser  # as in `settle`

        dossier, objectives = self.advocate.dossier(self.notion), question.objectives
        record = Incumbent(question, matching, self.certificate, dossier.replayed(self.certificate))

        def ruled(is_optimal: bool = False) -> Ruling:
            claim = record.claim(is_optimal)
            ruling = self._rule(question, claim.certificate, *claim.assertions)
            if progress:
                _report(ruling, progress)
            return ruling

        with self_check(self.instance):
            yield ruled()
            demands, ground = question.demands, self._first_ground
            for index, objective in enumerate(objectives):
                if objective.score(self.instance, record.matching) < record.bounds[index].score:
                    record.certificate, ground = self._narrowed, self._search.ground
                    record.bounds[index] = Bound(
                        dossier.narrowed(self._narrowed).ceiling(objective), None
                    )
                    yield ruled()
                    optimiser = Optimiser(self._search, method, demands, objective, record.matching)
                    for found in optimiser.run():
                        if isinstance(found, Bound):
                            record.bounds[index] = found
                        else:
                            record.matching = found
                        yield ruled()
                demands = demands.scoring(
                    objective, objective.score(self.instance, record.matching)
                )
            if question.cost is not None:
                listed: list[Matching] = []
                for result in self._search.every(demands, ground, record.matching):
                    if not isinstance(result, frozenset):
                        record.listing = Support(result, listed)
                        break
                    listed.append(result)
                    self._rule(question, record.certificate, said.Stable(result))
                    if question.cost(result) < question.cost(record.matching):
                        record.matching = result
                        yield ruled()
            yield ruled(is_optimal=True)

    def best_for_side(
        self, method: Method, demands: Demands, side: Side, matching: Matching
    ) -> Iterator[Ruling]:
        """Ever better matchings for a whole side. The last is optimal, or shows that none is."""
        question = Question(self.notion, demands)
        with self_check(self.instance):
            optimal = said.Stable(matching), said.SideOptimal(side, matching)
            at_once = self.advocate.argue(question, Brief(optimal, self.certificate))
            if at_once.status == "holds":
                yield at_once
                return
            certificate = self._narrowed
            for found in climb(self._search, method, demands, side, matching):
                if isinstance(found, Support):
                    yield self._side_settled(question, certificate, side, matching, found)
                else:
                    matching = found
                    yield self._rule(question, self.certificate, said.Stable(matching))

    def _side_settled(
        self,
        question: Question,
        certificate: Certificate,
        side: Side,
        matching: Matching,
        support: Support,
        *before: Assertion,
    ) -> Ruling:
        """Witnesses come with the claim that none is optimal, and only with that."""
        assertion: Assertion = said.SideOptimal(side, matching)
        topic = f"{side}-optimal"
        if support.matchings:
            assertion, topic = said.NoSideOptimum(side), f"no-{topic}"
        if support != Support():
            certificate = replace(certificate, supports={**certificate.supports, topic: support})
        return self._rule(question, certificate, said.Stable(matching), *before, assertion)

    def every(self, method: Method, demands: Demands) -> Iterator[Matching | Ruling]:
        """Each stable matching once it is checked, and then the ruling that there is no other."""
        question, found = Question(self.notion, demands), dict[Matching, None]()
        try:
            with self_check(self.instance):
                first = self.decide(method, demands)
                if first.shown(said.Unsolvable):
                    nothing = said.Listing((), is_complete=True)
                    yield self._rule(question, first.certificate, said.Unsolvable(), nothing)
                    return
                for result in self._search.every(demands, self._first_ground, solution_in(first)):
                    if not isinstance(result, frozenset):
                        yield self._complete(question, list(found), result)
                    elif result in found:
                        raise Refused("A matching came twice.")
                    else:
                        self._rule(question, self.certificate, said.Stable(result))
                        found[result] = None
                        yield frozenset(result)
        except OutOfTime:
            raise Undecided(f"the time limit passed after {len(found):,} matchings") from None
        except MemoryError:
            raise Undecided(f"memory ran out after {len(found):,} matchings") from None

    def _complete(self, question: Question, found: list[Matching], end: Refutation) -> Ruling:
        """That the list is complete, and which of it is doctor-optimal, if any."""
        certificate = replace(self.certificate, supports={"complete": Support(end)})
        best, support = likeliest_optimum(self.instance, found)
        listing = said.Listing(found, is_complete=True)
        return self._side_settled(question, certificate, "doctor", best, support, listing)


def _report(ruling: Ruling, progress: Progress) -> None:
    standings = standings_of(ruling)
    done = sum(standing.exact_value == standing.exact_bound for standing in standings)
    progress(standing_text(standings[min(done, len(standings) - 1)]), done / len(standings))


def with_core(ruling: Ruling, deadline: Deadline) -> Ruling | None:
    """For a "none" with a DRAT proof: the ruling on a small `Core`, if one is found in time."""
    if not isinstance(proof := ruling.certificate.refutation, DratProof):
        return None
    from closura_impl.sat.cores import unsolvable_part  # PySAT is slow to import

    question, instance = ruling.question, ruling.reduction.instance
    demands = question.demands

    def behind(edges: Collection[Edge]) -> Iterator[list[Edge]]:
        steps = causes(instance, ruling.certificate.log, edges)
        return (would_be_blockers(instance, step) for step in steps)

    work = partial(unsolvable_part, ruling.reduction, question.notion, proof, demands, behind)
    with suppress(OutOfTime, MemoryError), self_check(instance):
        if small := once_apart(instance, partial(work, deadline), deadline):
            core = said.Core(restricted(instance, small.part | demands.forced | demands.forbidden))
            claim = Brief([core], Certificate(supports={"core": Support(small)}))
            return upheld(Advocate(instance).argue(question, claim, deadline.tick))
    return None
