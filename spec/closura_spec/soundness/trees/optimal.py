"""The ending `exhausted`, where nothing better is left for a side."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from closura_spec.checker.steps.cases import leaves_nothing_better
from closura_spec.enumeration.brute_force import matchings
from closura_spec.extension.demands import NO_DEMANDS, Side
from closura_spec.prover.language import Proof
from closura_spec.prover.logic import Agent, Formula, Relation, both, every, implies, lesser, no
from closura_spec.prover.universes import Set
from closura_spec.soundness.lemmas import sigma, supplies_bound
from closura_spec.soundness.rule import Rule, condition
from closura_spec.soundness.setting import Setting
from closura_spec.soundness.trial import Situation, Trial


class _Optimal(Rule):
    assumed = ("R1",)

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.mu = u.unknown("mu", s.D, s.H)


class DoctorOptimalRule(_Optimal):
    """If no doctor has anything left that beats μ, no matching of the case is better for one."""

    id = "rule-doctor-optimal"

    def is_no_better(self, edges: Relation) -> Formula:
        return self.s.within(edges, lambda d, h: no(self.s.better_for_doctor(self.mu, d, h)))

    @condition("nothing-better")
    def nothing_better_is_left(self) -> Formula:
        return self.is_no_better(self.s.left)

    def conclusion(self, sigma: Set) -> Formula:
        return self.is_no_better(sigma)


def rule_doctor_optimal(p: Proof, _: DoctorOptimalRule) -> list[Any]:
    return [sigma(p).left, p.given("nothing-better")]


class HospitalOptimalRule(_Optimal):
    """If no quota has more left than μ gives it, down to any rank, no matching of the case has.

    To have no more doctors down to any rank is to have no better k-th best doctor for any k.
    """

    id = "rule-hospital-optimal"

    def is_no_more(self, count: Relation) -> Formula:
        """A count of a quota's doctors is within μ's, down to each doctor whom it lists."""
        s = self.s

        def is_within(d: Agent, h: Agent, q: Agent) -> Formula:
            among = s.down_to(q, d)
            enough = count(among, q) <= s.joined_among(self.mu, among, q).size
            return implies(both(s.edge(d, h), s.inside(h, q)), enough)

        return every(s.D, s.H, s.Q, is_within)

    @condition("nothing-better")
    def nothing_better_is_left(self) -> Formula:
        s = self.s
        return self.is_no_more(lambda among, q: lesser(s.shared(q), s.supplies(among, q).size))

    def conclusion(self, sigma: Set) -> Formula:
        return self.is_no_more(lambda among, q: self.s.joined_among(sigma, among, q).size)


def rule_hospital_optimal(p: Proof, rule: HospitalOptimalRule) -> Any:
    s, m = p.s, p.s.sigma
    d, h, q = p.any(s.D, s.H, s.Q)
    among = s.down_to(q, d)
    got = s.joined_among(m, among, q)
    seated = p.add("A quota's doctors down to d take its seats", [got], [s.joined(m, q)])
    return p.have(
        "And are within its supply, so they are no more than in μ",
        implies(
            both(s.edge(d, h), s.inside(h, q)), got.size <= s.joined_among(rule.mu, among, q).size
        ),
        seated,
        sigma(p).shared(q),
        supplies_bound(p)[1](among, q),
        [known(d, h, q) for known in p.given("nothing-better")],
        forall=[d, h, q],
    )


def _optimal(at: Situation, side: Side) -> Iterator[Trial]:
    for (mu,) in at.candidates(matchings(at.instance), share=0.5):
        if leaves_nothing_better(at.case.reduction, NO_DEMANDS.better_for_one(side, mu)):
            yield Trial(at, sorted(mu), {"mu": at.of_pairs(mu)})


doctor_optimal_trials = partial(_optimal, side="doctor")
hospital_optimal_trials = partial(_optimal, side="hospital")
