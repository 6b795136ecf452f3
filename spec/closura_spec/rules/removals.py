"""The steps of a log: `closura_spec.removals` and `closura_spec.group_cuts`."""

from typing import Any

from closura_spec.rules.rule import Removal, condition
from closura_spec.rules.setting import Setting
from closura_spec.symbolic.logic import Agent, Formula, both, either, every, implies, no, some


class Outnumbered(Removal):
    """No stable matching has a pair whose rivals fill the seats, or include one who has lost it.

    The paper's `dominated` and `blocked` are this, with one seat.
    """

    id = "rule-outnumbered"

    @condition("outnumbered")
    def is_outnumbered(self) -> Formula:
        return self.each(self.s.is_outnumbered)


class Cut(Removal):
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


class GroupCut(Removal):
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


class Overfull(Removal):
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
