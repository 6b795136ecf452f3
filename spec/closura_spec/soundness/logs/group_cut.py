"""The step `group-cut`."""

from typing import Any

from closura_spec.prover.language import Known, Proof
from closura_spec.prover.logic import Agent, Formula, both, either, every, implies, no
from closura_spec.soundness.lemmas import IN_A_QUOTA, PREORDERS, claims_are_met, sigma, welcomes
from closura_spec.soundness.logs.candidates import group_cut_steps
from closura_spec.soundness.logs.stepping import Stepping, as_log
from closura_spec.soundness.rule import Removal, condition
from closura_spec.soundness.setting import Setting


class GroupCutRule(Removal):
    """No stable matching has a pair below a cut, if keen doctors' claims fill the group above it.

    The pair's own doctor may count too, and under super stability those tied with them. Then one
    more is needed.
    """

    id = "rule-group-cut"

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.pressing = u.family([s.Q, s.D], s.D, self._presses)

    def _presses(self, q: Agent, d: Agent, r: Agent) -> Formula:
        """A full quota that holds d is no excuse for turning r away."""
        s = self.s
        is_tied_enough = both(s.notion.is_super, s.quota_likes(q, r, d))
        return either(no(s.quota_likes(q, d, r)), r == d, is_tied_enough)

    def has_no_room(self, d: Agent, q: Agent) -> Formula:
        s = self.s
        above, pressing = s.claims(s.above(q, d), q), s.claims(self.pressing(q, d), q)
        return either(above.size >= s.shared(q), pressing.size > s.shared(q))

    @condition("no-room")
    def is_filled_above(self) -> Formula:
        return self.each(lambda d, h: self.s.of_quota(h, lambda q: self.has_no_room(d, q)))


def rule_group_cut(p: Proof, rule: GroupCutRule) -> list[Any]:
    s, m, all_ = p.s, p.s.sigma, p.s.everyone
    d, h, q = p.any(s.D, s.H, s.Q)
    joined, above, pressing = s.joined(m, q), s.above(q, d), rule.pressing(q, d)
    order, met = _quota_order(p, q, h), claims_are_met(p)[1]
    with p.suppose("σ has (d, h), and q is the quota of h", m(d, h), s.inside(h, q)):
        has_d = p.have("q holds d", joined(d), p.of(joined, d))
        takes = p.have(
            "It would take anybody better", welcomes(s, above, above, q), has_d, above, order
        )
        fewer = p.add(
            "It holds those, and d besides", [s.joined_among(m, above, q)], [joined], at=[d]
        )
        first = p.have(
            "So their claims leave a seat",
            s.claims(above, q).size < s.shared(q),
            takes,
            met(above, above, q),
            fewer,
            has_d,
            p.of(s.joined_among(m, above, q), d),
            p.of(above, d),
            order,
            sigma(p).shared(q),
        )
        takes = p.have(
            "It would take anybody who presses against d",
            welcomes(s, pressing, all_, q),
            has_d,
            pressing,
            all_,
            order,
        )
        fewer = p.add(
            "It has at least its doctors of any set", [s.joined_among(m, all_, q)], [joined]
        )
        second = p.have(
            "So their claims fit its seats",
            s.claims(pressing, q).size <= s.shared(q),
            takes,
            met(pressing, all_, q),
            fewer,
            sigma(p).shared(q),
        )
        room = p.have(
            "The pair is not below the cut",
            no(rule.has_no_room(d, q)),
            first,
            second,
            forall=[d, h, q],
        )
    return [room, p.given("no-room", IN_A_QUOTA)]


def _quota_order(p: Proof, q: Any, h: Any) -> Known:
    """A quota that has a hospital ranks by a total preorder."""
    s, likes = p.s, p.s.quota_likes
    total = every(s.D, s.D, lambda d, c: implies(no(likes(q, d, c)), likes(q, c, d)))
    transitive = every(
        s.D, s.D, s.D, lambda d, c, r: implies(both(likes(q, d, c), likes(q, c, r)), likes(q, d, r))
    )
    return p.have(
        "A quota's ranking is a total preorder, as its hospitals' are",
        implies(s.inside(h, q), both(total, transitive)),
        p.given(PREORDERS, "a hospital ranks as its quota does"),
    )


group_cut_trials = Stepping(as_log, group_cut_steps, [group_cut_steps])
