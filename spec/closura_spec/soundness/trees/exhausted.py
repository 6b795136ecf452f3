"""The ending `exhausted`: a doctor is stuck, or the only candidate fails."""

from collections.abc import Iterator
from typing import Any

from closura_spec.checker.steps.trees import Exhausted
from closura_spec.extension.demands import NO_DEMANDS, Demands, is_solution
from closura_spec.prover.language import Proof
from closura_spec.prover.logic import Formula, Relation, both, either, every, iff, no
from closura_spec.prover.universes import Set
from closura_spec.soundness.lemmas import IN_A_QUOTA, sigma, unblocked
from closura_spec.soundness.rule import Rule, condition
from closura_spec.soundness.setting import Setting
from closura_spec.soundness.trial import Situation, Trial


class StuckRule(Rule):
    """A case has no matching if one of its placed doctors has no pair left."""

    id = "rule-stuck"
    assumed = ("R1", "placed")

    @condition("stuck")
    def a_placed_doctor_has_nothing(self) -> Formula:
        return no(self.s.places_all(self.s.left, self.s.placed))


def rule_stuck(p: Proof, _: StuckRule) -> list[Any]:
    return [sigma(p).left, p.given("placed", "stuck")]


def stuck_trials(at: Situation) -> Iterator[Trial]:
    """Unless somebody is to do better, nothing else can end a case but a candidate that fails."""
    candidate = at.case.only_candidate()
    for demands in NO_DEMANDS, Demands(size=1), Demands(other_than=(frozenset(),)):
        has_failed = candidate is not None and not is_solution(
            at.instance, at.notion, candidate, demands
        )
        if not has_failed and at.below(Exhausted(), demands) is not None:
            yield Trial(at, (Exhausted(), demands), {})


class ExhaustedRule(Rule):
    """If no doctor has two pairs left, or can stay out, those pairs are the only candidate."""

    id = "rule-exhausted"
    assumed = ("stable", "R1", "placed")

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.candidate = u.relation("candidate", s.D, s.H)

    def is_candidate(self, m: Relation) -> Formula:
        return every(self.s.D, self.s.H, lambda d, h: iff(m(d, h), self.candidate(d, h)))

    @condition("whole")
    def candidate_is_all_that_is_left(self) -> Formula:
        return self.is_candidate(self.s.left)

    @condition("single")
    def no_doctor_has_two_pairs(self) -> Formula:
        return self.s.places_once(self.s.left)

    @condition("open")
    def only_placed_doctors_have_closable_hospitals(self) -> Formula:
        s = self.s
        return s.within(s.left, lambda d, h: either(s.placed(d), no(s.closable(h))))

    @condition("fits")
    def all_are_placed_or_have_seats(self) -> Formula:
        s = self.s
        return either(s.within(s.left, lambda d, _: s.placed(d)), s.is_matching(s.left))

    def conclusion(self, sigma: Set) -> Formula:
        return self.is_candidate(sigma)


def rule_exhausted(p: Proof, _: ExhaustedRule) -> list[Any]:
    s, m, left = p.s, p.s.sigma, p.s.left
    d, h, q = p.any(s.D, s.H, s.Q)
    held, joined = s.held(m, h), s.joined(m, q)
    with p.suppose("(d, h) is left, and is not in σ", left(d, h), no(m(d, h))):
        out = p.have(
            "Then d has no pair in σ", no(s.has_doctor(m, d)), sigma(p).left, p.given("single")
        )
        may_leave = p.have(
            "So d is not placed, h cannot close, and what is left fits the seats",
            both(s.edge(d, h), no(s.closable(h)), s.is_matching(left)),
            out,
            p.of(left, d, h),
            p.given("placed", "open", "fits"),
        )
        fewer = p.add("h holds only what is left", [held], [s.held(left, h)], sigma(p).left, at=[d])
        free = p.have(
            "So it has a free seat",
            held.size < s.seats(h),
            fewer,
            may_leave,
            p.of(held, d),
            p.of(s.held(left, h), d),
        )
        with p.suppose("q is its quota", s.inside(h, q)):
            fewer = p.add("So does q", [joined], [s.joined(left, q)], sigma(p).left, at=[d])
            quota = p.have(
                "And it has a free seat too",
                joined.size < s.shared(q),
                fewer,
                may_leave,
                out,
                p.of(joined, d),
                p.of(s.joined(left, q), d),
            )
            blocks = p.have(
                "The pair blocks",
                False,
                out,
                may_leave,
                free,
                quota,
                unblocked(p)(d, h, q),
                forall=[q],
            )
        none = p.have("That cannot be", False, blocks, p.given(IN_A_QUOTA), forall=[d, h])
    return [none, sigma(p).left, p.given("whole")]


def exhausted_trials(at: Situation) -> Iterator[Trial]:
    if (candidate := at.case.only_candidate()) is not None:
        yield Trial(at, Exhausted(), {"candidate": at.of_pairs(candidate)})
