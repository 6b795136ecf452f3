"""The refutation `shortage`."""

from collections.abc import Iterator
from typing import Any

from closura_spec.checker.certificates import Shortage, cases_below
from closura_spec.enumeration.brute_force import subsets
from closura_spec.extension.demands import NO_DEMANDS
from closura_spec.prover.language import Proof
from closura_spec.prover.logic import Agent, Formula, both, every, implies, some, when
from closura_spec.soundness.lemmas import ONE_QUOTA, needs_are_met, only_able, sigma
from closura_spec.soundness.rule import Rule, condition
from closura_spec.soundness.setting import Setting
from closura_spec.soundness.trial import Situation, Trial, passes


class ShortageRule(Rule):
    """There is no stable matching if some quotas need more doctors than could go to them."""

    id = "rule-shortage"

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.named = named = u.relation("named", s.Q)
        self.needs = u.set(s.Q, lambda q: when(named(q), s.need(q)))
        self.pool = u.set(s.D, self._could_go)

    def _could_go(self, d: Agent) -> Formula:
        s = self.s
        return some(s.H, s.Q, lambda h, q: both(self.named(q), s.inside(h, q), s.is_able(d, h)))

    @condition("short")
    def doctors_are_too_few(self) -> Formula:
        return self.needs.size > self.pool.size


def rule_shortage(p: Proof, rule: ShortageRule) -> list[Any]:
    s, u, m = p.s, p.u, p.s.sigma
    d, q = p.any(s.D, s.Q)
    rows = u.family([s.Q], s.D, lambda q, d: both(rule.named(q), s.joined(m, q)(d)))
    columns = u.family([s.D], s.Q, lambda d, q: both(rule.named(q), s.joined(m, q)(d)))
    with p.suppose("q is named", rule.named(q)):
        counted = p.add("Count its doctors", [s.joined(m, q)], [rows(q)])
    needed = p.have(
        "Each named quota has its need",
        rule.needs(q) <= rows(q).size,
        counted,
        needs_are_met(p)[0](q),
        p.of(rule.needs, q),
        p.small(rows(q)),
        forall=[q],
    )
    own = columns(d)
    able = p.have(
        "A doctor of a named quota is one who could go there",
        implies(some(s.Q, own), rule.pool(d)),
        own,
        s.joined,
        p.of(rule.pool, d),
        only_able(p),
    )
    once = p.have(
        "And is in no other",
        every(s.Q, s.Q, lambda q, r: implies(both(own(q), own(r)), q == r)),
        own,
        s.joined,
        sigma(p).once,
        p.given(ONE_QUOTA),
    )
    each = p.have(
        "So each of those counts once at most",
        own.size <= when(rule.pool(d), 1),
        able,
        once,
        p.small(own),
        forall=[d],
    )
    total = p.swap(
        "The needs add up to no more than those doctors",
        rule.needs,
        rule.pool,
        rows,
        columns,
        needed,
        each,
        rows,
        columns,
    )
    return [total, p.given("short")]


def shortage_trials(at: Situation) -> Iterator[Trial]:
    for (named,) in at.candidates(list(subsets(at.hospitals))):
        if passes(cases_below, at.case, at.notion, Shortage(named), NO_DEMANDS):
            quotas = at.of_quotas(dict.fromkeys(named - at.instance.closable, 1))
            yield Trial(at, Shortage(named), {"named": lambda q, quotas=quotas: quotas(q) == 1})
