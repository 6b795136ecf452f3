"""The step `overfull`."""

from typing import Any

from closura_spec.prover.counting import fewer_everywhere, loads
from closura_spec.prover.language import Proof
from closura_spec.prover.logic import Agent, Formula, both, every, implies, no, some
from closura_spec.soundness.lemmas import PREORDERS, displaces, doctor_side, sigma
from closura_spec.soundness.logs.candidates import crowd_steps, cut_steps
from closura_spec.soundness.logs.stepping import Stepping, as_log
from closura_spec.soundness.rule import Removal, condition
from closura_spec.soundness.setting import Setting
from closura_spec.soundness.trial import Situation
from closura_spec.symbolic.notions import Values


class OverfullRule(Removal):
    """No stable matching has a best pair of a crowd, if its tree and their seniors fill the seats.

    The paper's `crowded` is this, with one seat and no seniors.
    """

    id = "rule-overfull"

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        D, H = s.D, s.H
        crowd, self.tree = u.relation("crowd", D), u.unknown("tree", D, H)
        self.turn = u.numbers("turn", D)
        """A doctor's place in the order of the tree."""
        self.best = u.set(D, H, lambda d, h: both(crowd(d), s.left(d, h), s.wants(d, h)))
        """The crowd's best remaining pairs."""
        self.seniors = u.family([H], D, self._is_senior)

    def _is_senior(self, h: Agent, r: Agent) -> Formula:
        return both(self.s.wants(r, h), self.s.better_for_hospital(self.best, r, h))

    @condition("not-weak")
    def ties_can_block(self) -> Formula:
        return no(self.s.notion.is_weak)

    @condition("best")
    def only_best_pairs_go(self) -> Formula:
        return self.each(self.best)

    @condition("tree")
    def tree_has_one_best_pair_a_doctor(self) -> Formula:
        return both(self.s.within(self.tree, self.best), self.s.places_once(self.tree))

    @condition("rooted")
    def an_earlier_doctor_wants_each_hospital(self) -> Formula:
        def is_wanted_earlier(d: Agent, h: Agent) -> Formula:
            return some(self.s.D, lambda c: both(self.best(c, h), self.turn(c) < self.turn(d)))

        return self.s.within(self.tree, is_wanted_earlier)

    @condition("tied")
    def hospitals_tie_the_crowd(self) -> Formula:
        return self.s.within(self.best, lambda d, h: self.s.as_good_for_hospital(self.best, d, h))

    @condition("full")
    def no_seat_is_spare(self) -> Formula:
        s = self.s

        def is_full(h: Agent) -> Formula:
            return s.held(self.tree, h).size + self.seniors(h).size >= s.seats(h)

        return every(s.H, lambda h: implies(s.has_hospital(self.best, h), is_full(h)))


def rule_overfull(p: Proof, rule: OverfullRule) -> list[Any]:
    s, u, m, best = p.s, p.u, p.s.sigma, rule.best
    d, c, h, g = p.any(s.D, s.D, s.H, s.H)
    used = u.set(s.D, s.H, lambda d, h: both(best(d, h), m(d, h)))
    branch = u.set(s.D, s.H, lambda d, h: both(rule.tree(d, h), s.has_hospital(used, h)))
    hopeful = u.set(s.D, lambda d: some(s.H, lambda h: both(best(d, h), s.has_hospital(used, h))))
    doctors, order = loads(p).doctors, p.given(PREORDERS, "not-weak")
    with p.suppose("σ has a best pair (d, h) of the crowd", used(d, h)):
        pair = p.have("So it is both", both(best(d, h), m(d, h)), p.of(used, d, h))
        senior = p.have(
            "h holds its seniors, who are not of the crowd",
            implies(rule.seniors(h)(c), both(m(c, h), no(best(c, h)))),
            pair,
            p.of(rule.seniors(h), c),
            doctor_side(p)(c, h),
            displaces(p)(c, h, d),
            order,
            forall=[c],
        )
        fit = p.add(
            "Both fit among its doctors",
            [s.held(used, h), rule.seniors(h)],
            [s.held(m, h)],
            senior,
            used,
        )
        whole = p.add(
            "Its pairs in the tree count", [s.held(rule.tree, h)], [s.held(branch, h)], branch
        )
        each = p.have(
            "So the tree has as many pairs there as σ has of the crowd",
            s.held(used, h).size <= s.held(branch, h).size,
            fit,
            whole,
            pair,
            sigma(p).seats(h),
            [full(h) for full in p.given("full")],
            forall=[d],
        )
        with p.suppose("(c, h) is another", best(c, h)):
            content = p.have(
                "c is at h, or would gain nothing there",
                implies(s.better_for_doctor(m, c, h), m(c, h)),
                pair,
                p.of(best, c, h),
                doctor_side(p)(c, h),
                displaces(p)(c, h, d),
                p.given("tied", "not-weak"),
            )
            placed = p.have(
                "So σ gives c a best pair too",
                s.has_doctor(used, c),
                content,
                best,
                used,
                s.wants,
                sigma(p).left,
                s.left,
                order,
                forall=[d, h, c],
            )
    everywhere = p.have(
        "At every hospital, the tree's pairs at the hospitals that σ uses are as many",
        s.held(used, h).size <= s.held(branch, h).size,
        each,
        p.small(s.held(used, h), s.held(branch, h)),
        s.held(used, h),
        forall=[h],
    )
    once = p.have("They have no doctor twice", s.places_once(branch), branch, p.given("tree"))
    total = p.have(
        "So they have as many doctors",
        doctors(used).size <= doctors(branch).size,
        fewer_everywhere(p)(used, branch, g),
        everywhere,
        everywhere(g),
        once,
    )
    all_placed = p.add("σ places all who want those hospitals", [hopeful], [doctors(used)], placed)
    in_tree = p.add(
        "Those doctors of the tree want them too",
        [doctors(branch)],
        [hopeful],
        branch,
        p.given("tree"),
        at=[c],
    )
    with p.suppose(
        "c is the earliest who wants one",
        hopeful(c),
        every(s.D, lambda r: implies(hopeful(r), rule.turn(c) <= rule.turn(r))),
    ):
        spare = p.have(
            "c is not among those of the tree",
            no(doctors(branch)(c)),
            p.of(doctors(branch), c),
            branch,
            hopeful,
            p.given("rooted"),
        )
        none = p.have("That is one too many", False, spare, in_tree, all_placed, total, forall=[c])
    first = p.best(
        "If anybody wants one, somebody is the earliest",
        s.D,
        hopeful,
        lambda d, c: rule.turn(d) <= rule.turn(c),
    )
    nobody = p.have("So nobody does", no(some(s.D, hopeful)), first, none)
    avoids = p.have("σ has no best pair of the crowd", s.disjoint(m, best), nobody, hopeful, used)
    return [avoids, p.given("best")]


def _crowd(at: Situation, step: Any) -> Values:
    _, root, tree, *_ = step
    order = [root, *(doctor for doctor, _ in tree)]
    turns = {doctor: turn for turn, doctor in enumerate(order)}
    return {
        "crowd": at.of_doctors(order),
        "tree": at.of_pairs(tree),
        "turn": lambda d: turns.get(at.doctors[d], 0),
    }


overfull_trials = Stepping(as_log, crowd_steps, [cut_steps, crowd_steps], _crowd)
