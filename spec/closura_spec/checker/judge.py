"""The one judge. Whatever Closura says holds, it has established.

An assertion is made of two things only: that some matchings are stable, which is checked by the
definition; and that no stable matching meets some demands, which needs evidence.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from typing import Literal, Protocol, assert_never

from closura_spec.checker import claims
from closura_spec.checker.certificates import (
    Certificate,
    Critical,
    DratProof,
    Refutation,
    Stranded,
    Support,
    check_none,
)
from closura_spec.checker.claims import Assertion, Claim, Figure, Question
from closura_spec.checker.facts import Facts, Grounds
from closura_spec.checker.rulings import (
    Counterexample,
    Flaw,
    Objected,
    Objection,
    Ruling,
    Score,
    Stopped,
)
from closura_spec.checker.steps.removals import Refused
from closura_spec.extension.demands import Demands, Side, unmet
from closura_spec.extension.notions import Notion, is_house_allocation
from closura_spec.extension.objectives import SIZE, Objective
from closura_spec.paper.envy import is_envy_free
from closura_spec.paper.model import Edge, Instance, Matching, restricted


class Finder(Protocol):
    """Looks for the evidence that a claim does not bring. All that it returns is checked."""

    def decide(self, demands: Demands) -> Matching | Certificate:
        """A stable matching that meets the demands, or evidence that there is none."""

    def undominated(self, side: Side, demands: Demands, start: Matching) -> Matching:
        """A solution on which no other improves for the whole side."""


class Misled(Exception):
    """What the finder returned was refused. That says nothing about the claim."""


class Judge:
    """Rules on claims about one instance, and remembers what it has checked."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._facts: dict[Notion, Facts] = {}

    def facts(self, notion: Notion) -> Facts:
        """What is known under a notion."""
        if notion not in self._facts:
            self._facts[notion] = Facts(self.instance, notion)
        return self._facts[notion]

    def rule(
        self,
        question: Question,
        claim: Claim,
        tick: Callable[[], None] = lambda: None,
        finder: Finder | None = None,
    ) -> Ruling:
        """Hear the assertions in order, as far as the first that is wrong.

        One that has no evidence, and no finder to ask, leaves the ruling "unknown". So does a
        `tick` or a finder that raises `Stopped`.
        """
        hearing = _Hearing(self.facts(question.notion), question, claim, tick, finder)
        established = []
        assertion: Assertion | None = None
        objection: Objection | None = None
        stopped: Stopped | MemoryError | None = None
        try:
            for assertion in claim.assertions:
                if hearing.establishes(assertion):
                    established.append(assertion)
            hearing.grounds()  # removals are checked even if no assertion needs them
        except Objected as error:
            objection = error.objection
        except Refused as reason:
            objection = Flaw((str(reason),))
        except (Stopped, MemoryError) as error:
            stopped = error.with_traceback(None)

        status: Literal["holds", "wrong", "unknown"] = "unknown"
        if objection is not None:
            status = "wrong"
        elif stopped is None and established and len(established) == len(claim.assertions):
            status = "holds"
        return Ruling(
            status=status,
            question=question,
            certificate=claim.certificate,
            reduction=hearing.replayed.reduction,
            invariants=hearing.replayed.invariants,
            established=tuple(established),
            scores=hearing.scores,
            objection=objection,
            at_fault=assertion if objection else None,
            stopped=stopped,
        )


class _Hearing:
    """One claim. A method returns whether its part is established, and raises if it is wrong."""

    def __init__(
        self,
        facts: Facts,
        question: Question,
        claim: Claim,
        tick: Callable[[], None],
        finder: Finder | None,
    ) -> None:
        self.facts, self.instance, self.tick, self.finder = facts, facts.instance, tick, finder
        self.demands, self.objectives = question.demands, question.objectives
        self.cost = question.cost
        self.certificate, self.rivals = claim.certificate, claim.rivals
        self.solutions: dict[Matching, None] = {}
        self.has_all_solutions = False
        self.scores: tuple[Score, ...] = ()
        self.replayed = facts.unreduced
        self._narrowed: Grounds | None = None

    def grounds(self) -> Grounds:
        """What all the certificate's removals leave."""
        if self._narrowed is None:
            self.replayed = self.facts.replayed(self.certificate)
            self._narrowed = self.facts.narrowed(self.certificate)
        return self._narrowed

    def establishes(self, assertion: Assertion) -> bool:
        match assertion:
            case claims.Stable(pairs, avoided):
                if clash := avoided & self.solution(pairs):
                    raise Refused("The answer both uses and removes {}–{}.".format(*min(clash)))
                return True
            case claims.Unsolvable():
                return self.excludes(self.demands, self.certificate.refutation)
            case claims.Listing(matchings, is_complete):
                if len({self.solution(matching) for matching in matchings}) < len(matchings):
                    raise Refused("A matching is listed twice.")
                return not is_complete or self.is_complete(matchings)
            case claims.Scores():
                return self.has_scores(assertion)
            case claims.Optimal(matching, share):
                return self.is_optimal(self.solution(matching), self.objectives, share)
            case claims.Costs():
                return self.has_cost(assertion)
            case claims.Largest(matching):
                return self.is_optimal(self.solution(matching), [SIZE], Fraction(1))
            case claims.SideOptimal(side, matching):
                better = self.demands.better_for_one(side, self.solution(matching))
                return self.excludes(better, self.support(f"{side}-optimal").refutation)
            case claims.NoSideOptimum(side):
                return self.has_no_optimum(side)
            case claims.EnvyFree(matching):
                if not is_envy_free(self.instance.doctors, self.solution(matching)):
                    raise Refused("The allocation is not envy-free.")
                return True
            case claims.NoEnvyFree():
                return self.leaves_envy()
            case claims.Removed(pairs):
                self.grounds()
                if pairs != set(self.replayed.reduction.removed):
                    raise Refused("The pairs under 'removed' are not those that the log removes.")
                return True
            case claims.Core(part):
                return self.is_core(part)
        assert_never(assertion)

    def support(self, topic: str) -> Support:
        return self.certificate.supports.get(topic, Support())

    def witnesses(self, support: Support) -> list[Matching]:
        try:
            return [self.solution(matching) for matching in support.matchings]
        except Objected:
            raise Refused(
                "A witness in the certificate is not among the stable matchings that count."
            ) from None

    # The two things that every assertion is made of.

    def solution(self, pairs: Collection[Edge]) -> Matching:
        """The pairs, which must be a stable matching that meets the question's demands."""
        matching = self.facts.stable(pairs)
        if failures := unmet(self.instance, self.demands, matching):
            raise Objected(Flaw(tuple(failures)))
        self.solutions[matching] = None
        return matching

    def excludes(
        self, demands: Demands, refutation: Refutation | None, beaten: Objective | None = None
    ) -> bool:
        """No stable matching meets these demands, which include those of the question."""
        found = self.search(demands, refutation)
        if isinstance(found, frozenset):
            raise Objected(Counterexample(found, beaten))
        return found is None

    def search(
        self, demands: Demands, refutation: Refutation | None
    ) -> Matching | Literal["open"] | None:
        """A stable matching that meets the demands; None if there is none; or else "open"."""
        facts, grounds = self.facts, self.grounds()
        if isinstance(refutation, Critical | Stranded):  # the paper's lemmas speak of R alone
            grounds = self.replayed
        if facts.refute(demands, grounds, refutation, self.tick):
            return None
        for matching in [*self.solutions, *map(facts.stable, self.rivals)]:
            if not unmet(self.instance, demands, matching):
                return matching
        if self.has_all_solutions:
            return None
        return "open" if self.finder is None else self.asked(self.finder, demands)

    def asked(self, finder: Finder, demands: Demands) -> Matching | None:
        found, facts = finder.decide(demands), self.facts
        try:
            if isinstance(found, Certificate):
                if facts.refute(demands, facts.narrowed(found), found.refutation, self.tick):
                    return None
            elif not unmet(self.instance, demands, facts.stable(found)):
                return found
        except (Refused, Objected) as error:
            raise Misled(f"The evidence that was found is refused: {error}") from None
        raise Misled("What was found does not settle the question.")

    # The assertions that take more than a line or two.

    def is_complete(self, matchings: Sequence[Matching]) -> bool:
        others = replace(self.demands, other_than=(*self.demands.other_than, *matchings))
        self.has_all_solutions = self.excludes(others, self.support("complete").refutation)
        return self.has_all_solutions

    def is_bound(
        self, demands: Demands, objective: Objective, bound: int, refutation: Refutation | None
    ) -> bool:
        """No stable matching that meets the demands scores more than the bound."""
        if bound >= self.grounds().ceiling(objective):
            return True
        better = demands.scoring(objective, bound + 1)
        return self.excludes(better, refutation, objective)

    def is_optimal(
        self, matching: Matching, objectives: Sequence[Objective], share: Fraction
    ) -> bool:
        demands, shown = self.demands, []
        for objective in objectives:
            score = objective.score(self.instance, matching)
            shown.append(self.is_bound(demands, objective, floor(score / share), None))
            demands = demands.scoring(objective, score)
        return all(shown)

    def has_scores(self, claimed: claims.Scores) -> bool:
        matching, demands, scores = self.solution(claimed.matching), self.demands, []
        refutations = dict(enumerate(self.certificate.bounds.refutations))
        entries = zip(self.objectives, claimed.values, claimed.bounds, strict=True)
        for index, (objective, value, bound) in enumerate(entries):
            score = objective.score(self.instance, matching)
            if score not in _scores_within(objective, value):
                name, true = objective.name, objective.value(score)
                raise Refused(f"The matching's {name} is {true}, and not what is claimed.")
            if claimed.is_optimal and score not in _scores_within(objective, bound):
                raise Refused("The status is stable, but a value has not met its bound.")
            if claimed.is_optimal:
                bound = Figure(objective.value(score), objective.value(score))
            shown = self.bound_within(bound, demands, objective, score, refutations.get(index))
            if shown is None:
                return False
            scores.append(Score(objective, score, shown))
            demands = demands.scoring(objective, score)
        self.scores = tuple(scores)
        return True

    def bound_within(
        self,
        figure: Figure,
        demands: Demands,
        objective: Objective,
        score: int,
        refutation: Refutation | None,
    ) -> int | None:
        """A bound that the figure stands for, once it is shown. Scores are whole numbers."""
        within = _scores_within(objective, figure)
        loosest = within.stop - 1
        # A DRAT proof fits one bound only, and a rounded figure does not say which.
        if isinstance(refutation, DratProof) and within.start < loosest:
            likeliest = score if score in within else loosest
            try:
                self.is_bound(demands, objective, likeliest, refutation)
            except Refused:
                refutation = None
            else:
                return likeliest
        return loosest if self.is_bound(demands, objective, loosest, refutation) else None

    def has_cost(self, claimed: claims.Costs) -> bool:
        """Nothing is known of the cost but its values. So the least is shown by a complete list."""
        if self.cost is None:
            return False
        matching, demands = self.solution(claimed.matching), self.demands
        cost, value = self.cost(matching), claimed.value
        if value is not None and not value.low <= cost <= value.high:
            raise Refused(f"The matching's cost is {cost}, and not what is claimed.")
        if not claimed.is_least:
            return True
        for objective in self.objectives:
            demands = demands.scoring(objective, objective.score(self.instance, matching))
        support = self.support("cost")
        listed = new = self.witnesses(support)
        while True:
            for rival in new:
                if not unmet(self.instance, demands, rival) and self.cost(rival) < cost:
                    raise Objected(Counterexample(rival))
            others = replace(demands, other_than=(*demands.other_than, *listed))
            another = self.search(others, support.refutation)
            if not isinstance(another, frozenset):
                return another is None
            listed, new = [*listed, another], [another]

    def has_no_optimum(self, side: Side) -> bool:
        """None improves on one solution for all, and yet another is better for somebody.

        An optimal one would be as good as both, and so it would improve on the first.
        """
        support = self.support(f"no-{side}-optimal")
        if witnesses := self.witnesses(support):
            first = witnesses[0]
        elif self.finder is not None and self.solutions:
            start = next(iter(self.solutions))
            first = self.solution(self.finder.undominated(side, self.demands, start))
        else:
            return False
        improved = self.search(self.demands.better_for_all(side, first), support.refutation)
        if isinstance(improved, frozenset):
            raise Refused(f"The evidence does not show that none is {side}-optimal.")
        second = self.search(self.demands.better_for_one(side, first), None)
        if second is None:
            raise Objected(Counterexample(first))
        return improved is None and isinstance(second, frozenset)

    def leaves_envy(self) -> bool:
        """Section 5.1: an envy-free allocation is a stable matching that places every doctor."""
        if not is_house_allocation(self.instance, self.facts.notion):
            raise Refused("Envy is decided only for house allocation, under strong stability.")
        # This speaks of every allocation, whatever the question demands.
        question, claim = Question("strong"), Claim((), self.certificate, self.rivals)
        unconditional = _Hearing(self.facts, question, claim, self.tick, self.finder)
        return unconditional.excludes(Demands(size=len(self.instance.doctors)), None)

    def is_core(self, part: Instance) -> bool:
        """A proof that uses no removal, and guards only pairs of the part."""
        pairs = set(part.edges())
        if not pairs <= set(self.instance.edges()) or part != restricted(self.instance, pairs):
            raise Refused("The core is not a part of the instance.")
        if self.demands != Demands(self.demands.forced, self.demands.forbidden):
            raise Refused("A core has ranks of its own, so only pairs may be demanded of it.")
        proof = self.support("core").refutation
        if proof is None:
            return False
        if not isinstance(proof, DratProof) or not proof.part <= pairs:
            raise Refused("The core's evidence is not a proof about its pairs.")
        plain, ending = self.facts.unreduced.reduction, Certificate(refutation=proof)
        check_none(plain, self.facts.notion, ending, self.demands, self.tick)
        return True


def _scores_within(objective: Objective, figure: Figure) -> range:
    """The scores that a figure stands for. Any from its `stop` on would beat the figure."""
    low, high = sorted(map(objective.score_of, (figure.low, figure.high)))
    return range(ceil(low), floor(high) + 1)
