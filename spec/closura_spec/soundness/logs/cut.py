"""The step `cut`."""

from typing import Any

from closura_spec.prover.language import Proof
from closura_spec.prover.logic import Agent, Formula, both, either, implies, no
from closura_spec.soundness.lemmas import PREORDERS, only_able
from closura_spec.soundness.logs.candidates import crowd_steps, cut_steps
from closura_spec.soundness.logs.stepping import Stepping, as_log
from closura_spec.soundness.rule import Removal, condition
from closura_spec.soundness.setting import Setting


class CutRule(Removal):
    """No stable matching has a pair below a cut, if keen doctors fill the hospital above it.

    Under super stability they may be tied with the pair's doctor, who may be one of them.
    """

    id = "rule-cut"

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        D, H, likes = s.D, s.H, s.hospital_likes
        self.better = u.family([D, H], D, lambda d, h, r: both(s.keen(r, h), no(likes(h, d, r))))
        self.as_good = u.family([D, H], D, lambda d, h, r: both(s.keen(r, h), likes(h, r, d)))

    def has_no_room(self, d: Agent, h: Agent) -> Formula:
        s = self.s
        is_overfull = both(s.notion.is_super, self.as_good(d, h).size > s.seats(h))
        return either(self.better(d, h).size >= s.seats(h), is_overfull, s.has_lost_rival(d, h))

    @condition("no-room")
    def is_filled_above(self) -> Formula:
        return self.each(self.has_no_room)


def rule_cut(p: Proof, rule: CutRule) -> list[Any]:
    s = p.s
    d, h = p.any(s.D, s.H)
    rivals, words = s.rivals(d, h), [s.keen, s.threatens, p.given(PREORDERS)]
    better = p.add("Keen doctors above d are rivals of d", [rule.better(d, h)], [rivals], words)
    with p.suppose("the notion is super stability", s.notion.is_super):
        itself = p.u.set(s.D, lambda c: c == d)
        tied = p.add(
            "So are those tied with d, but d", [rule.as_good(d, h)], [rivals, itself], words
        )
    one = p.have("d is one doctor", itself.size <= 1, p.small(itself), itself)
    below = p.have(
        "So a pair below the cut is outnumbered",
        implies(rule.has_no_room(d, h), s.is_outnumbered(d, h)),
        better,
        tied,
        one,
        p.of(s.is_outnumbered, d, h),
        forall=[d, h],
    )
    return [below, only_able(p), p.given("no-room")]


cut_trials = Stepping(as_log, cut_steps, [crowd_steps, cut_steps])
