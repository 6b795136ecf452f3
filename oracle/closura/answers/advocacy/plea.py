"""Putting claims to the judge, and looking for the evidence that the open ones lack."""

from collections.abc import Collection
from typing import Protocol

from closura.answers.advocacy.dossier import Dossier
from closura_spec.checker import Refused, Tick, paced, require
from closura_spec.checker.claims import Claim, Evidence, Hearing, Open
from closura_spec.checker.costs import CostHearing
from closura_spec.checker.steps.trees import Tree
from closura_spec.extension.demands import Demands, Side, unmet
from closura_spec.extension.notions import blocking_pairs
from closura_spec.extension.objectives import Objective
from closura_spec.paper.edge_sets import edge_set
from closura_spec.paper.model import Edge, Matching, matching_defects
from closura_spec.rewriting.assertions import Brief, Question
from closura_spec.rewriting.certificates import Certificate, Refutation, Support
from closura_spec.rewriting.grounds import Grounds
from closura_spec.rewriting.rulings import (
    Blocked,
    Counterexample,
    Flaw,
    NotAMatching,
    Objected,
    Objection,
    Score,
)


class Finder(Protocol):
    """Looks for the evidence that a brief does not bring. All that it returns is checked."""

    def decide(self, demands: Demands) -> Matching | Certificate:
        """A stable matching that meets the demands, or evidence that there is none."""

    def undominated(self, side: Side, demands: Demands, start: Matching) -> Matching:
        """A solution on which no other improves for the whole side."""


class Misled(Exception):
    """What the finder returned was refused. That says nothing about the claim."""


class Plea:
    """One brief before the judge. Whatever is wrong with it raises `Objected` or `Refused`."""

    def __init__(
        self,
        dossier: Dossier,
        question: Question,
        brief: Brief,
        tick: Tick,
        finder: Finder | None,
    ) -> None:
        self.dossier, self.question, self.tick, self.finder = dossier, question, tick, finder
        self.instance, self.conditions = dossier.judge.instance, question.demands
        self.certificate, self.rivals = brief.certificate, brief.rivals
        if question.cost is None:
            self.hearing = Hearing(dossier.judge, self.conditions, tick)
        else:
            self.hearing = CostHearing(dossier.judge, self.conditions, tick, question.cost)
        self.solutions: dict[Matching, None] = {}
        self.has_all_solutions = False
        self.scores: tuple[Score, ...] = ()
        self.replayed = dossier.unreduced

    def grounds(self) -> Grounds:
        """What all the certificate's removals leave."""
        self.replayed = self.dossier.replayed(self.certificate, self.tick)
        return self.dossier.narrowed(self.certificate, self.tick)

    def support(self, topic: str) -> Support:
        return self.certificate.supports.get(topic, Support())

    def witnesses(self, support: Support) -> list[Matching]:
        try:
            return [self.solution(matching) for matching in paced(support.matchings, self.tick)]
        except Objected:
            raise Refused(
                "A witness in the certificate is not among the stable matchings that count."
            ) from None

    def solution(self, pairs: Collection[Edge]) -> Matching:
        """The pairs, once they are established as a solution."""
        matching = pairs if isinstance(pairs, frozenset) else edge_set(pairs)
        try:
            require(len(matching) == len(pairs), "A pair is given twice.")
            if matching not in self.solutions:
                self.hearing.rule(("solution", matching))
        except Refused as reason:
            raise Objected(self.objection_to(pairs, matching, str(reason))) from None
        self.solutions[matching] = None
        return matching

    def objection_to(self, pairs: Collection[Edge], matching: Matching, reason: str) -> Objection:
        """All that is wrong with pairs that the judge has refused as a solution."""
        if defects := matching_defects(self.instance, pairs):
            return NotAMatching(tuple(defects))
        if blocking := tuple(blocking_pairs(self.instance, matching, self.question.notion)):
            return Blocked(matching, blocking)
        return Flaw(tuple(unmet(self.instance, self.conditions, matching) or [reason]))

    def proves(
        self, claim: Claim, refutation: Refutation | None = None, beaten: Objective | None = None
    ) -> bool:
        """Whether the claim is established. A stable matching that it rules out is an objection."""
        outcome = self.outcome(claim, refutation)
        if isinstance(outcome, frozenset):
            raise Objected(Counterexample(outcome, beaten))
        return outcome

    def outcome(self, claim: Claim, refutation: Refutation | None) -> bool | Matching:
        """Whether the claim is established; or a stable matching that it rules out."""
        try:
            self.hearing.rule(claim)
        except Open as still_open:
            may_use_list = self.has_all_solutions and claim[0] != "no_envy_free"
            found = self.search(still_open.demands, refutation, may_use_list)
            if found is None or isinstance(found, frozenset):
                return False if found is None else found
            self.hearing.rule(claim, found)
        return True

    def search(
        self, demands: Demands, refutation: Refutation | None, may_use_list: bool
    ) -> Matching | Evidence:
        """A stable matching that meets the demands, evidence that there is none, or else None."""
        self.grounds()
        if tree := self.dossier.tree_against(demands, self.certificate, refutation, self.tick):
            return tree
        for matching in [*self.solutions, *self.rivals]:
            if not unmet(self.instance, demands, matching):
                self.dossier.judge.require_stable(matching)
                return matching
        if may_use_list:
            return "listed"
        return None if self.finder is None else self.asked(self.finder, demands)

    def asked(self, finder: Finder, demands: Demands) -> Matching | Tree:
        found = finder.decide(demands)
        try:
            if isinstance(found, Certificate):
                if tree := self.dossier.tree_against(demands, found, found.refutation, self.tick):
                    return tree
            else:
                self.dossier.judge.require_stable(found)
                if not unmet(self.instance, demands, found):
                    return found
        except Refused as error:
            raise Misled(f"The evidence that was found is refused: {error}") from None
        raise Misled("What was found does not settle the question.")
