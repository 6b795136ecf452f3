"""The hospitals' steps, of `closura_spec.offers`; and a side's optimum, of `optimality`."""

from typing import Any

from closura_spec.rules.rule import Removal, Rule, condition
from closura_spec.rules.setting import Setting
from closura_spec.symbolic.logic import (
    Agent,
    Formula,
    Relation,
    both,
    either,
    every,
    iff,
    implies,
    lesser,
    no,
    some,
)
from closura_spec.symbolic.universes import Set


class Offered(Removal):
    """No stable matching gives a doctor less than a hospital that must have room for them."""

    id = "rule-offered"

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.offer = u.relation("offer", s.D, s.H)
        self.others = u.family(
            [s.Q, s.D], s.D, lambda q, d, c: both(c != d, s.quota_likes(q, c, d))
        )
        """The others whom the quota likes at least as well as d."""

    def has_room(self, among: Set, h: Agent, q: Agent) -> Formula:
        """These doctors can fill neither the hospital nor its quota."""
        s = self.s
        return both(s.supply(among, h) < s.seats(h), s.supplies(among, q).size < s.shared(q))

    def outbids(self, d: Agent, h: Agent, g: Agent) -> Formula:
        """The doctor would leave g for h, which would take them."""
        s = self.s

        def takes(q: Agent) -> Formula:
            gains = self.has_room(self.others(q, d), h, q)
            enough = s.notion.is_enough(no(s.doctor_likes(d, g, h)), gains)
            return both(self.has_room(s.above(q, d), h, q), enough)

        return both(s.edge(d, h), h != g, s.doctor_likes(d, h, g), s.of_quota(h, takes))

    @condition("open")
    def hospitals_cannot_close(self) -> Formula:
        return self.s.within(self.offer, lambda _, h: no(self.s.closable(h)))

    @condition("outbid")
    def an_offer_outbids_each_pair(self) -> Formula:
        def is_outbid(d: Agent, g: Agent) -> Formula:
            return some(self.s.H, lambda h: both(self.offer(d, h), self.outbids(d, h, g)))

        return self.each(is_outbid)


class Undersupplied(Removal):
    """Hospitals whose last ties are too few to fill them all would each take any of its tie."""

    id = "rule-undersupplied"

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.tie, self.tree = u.relation("tie", s.D, s.H), u.unknown("tree", s.D, s.H)
        self.turn = u.numbers("turn", s.H)
        """A hospital's place in the order of the tree."""
        self.seniors = u.family(
            [s.H], s.D, lambda h, c: both(s.left(c, h), s.better_for_hospital(self.tie, c, h))
        )

    def each_hospital(self, claim: Relation) -> Formula:
        """Something holds of each hospital that has a tie."""
        return every(self.s.H, lambda h: implies(self.s.has_hospital(self.tie, h), claim(h)))

    def taken(self, h: Agent) -> Any:
        """The seats that the tree and the doctors above the tie would take."""
        return self.s.held(self.tree, h).size + self.seniors(h).size

    @condition("not-weak")
    def ties_can_block(self) -> Formula:
        return no(self.s.notion.is_weak)

    @condition("open")
    def hospitals_cannot_close(self) -> Formula:
        return self.each_hospital(lambda h: no(self.s.closable(h)))

    @condition("alone")
    def hospitals_are_in_no_group(self) -> Formula:
        return self.each_hospital(self.s.is_alone)

    @condition("ties")
    def each_is_what_is_left_of_a_tie(self) -> Formula:
        s, likes = self.s, self.s.hospital_likes

        def is_whole(d: Agent, h: Agent, c: Agent) -> Formula:
            is_tied = both(s.left(c, h), likes(h, c, d), likes(h, d, c))
            return implies(self.tie(d, h), iff(self.tie(c, h), is_tied))

        return every(s.D, s.H, s.D, is_whole)

    @condition("indifferent")
    def doctors_tie_the_hospitals(self) -> Formula:
        return self.s.within(self.tie, lambda d, h: self.s.as_good_for_doctor(self.tie, d, h))

    @condition("shared-out")
    def tree_has_all_the_doctors(self) -> Formula:
        return both(self.s.within(self.tree, self.tie), self.s.covers(self.tree, self.tie))

    @condition("room")
    def tree_fits_the_seats(self) -> Formula:
        return self.each_hospital(lambda h: self.taken(h) <= self.s.seats(h))

    @condition("rooted")
    def each_is_short_or_follows_an_earlier_one(self) -> Formula:
        s = self.s

        def follows(h: Agent, d: Agent, g: Agent) -> Formula:
            return both(self.tree(d, h), self.tie(d, g), self.turn(g) < self.turn(h))

        def is_rooted(h: Agent) -> Formula:
            return either(self.taken(h) < s.seats(h), some(s.D, s.H, lambda *x: follows(h, *x)))

        return self.each_hospital(is_rooted)

    @condition("outbid")
    def a_tie_outbids_each_pair(self) -> Formula:
        s = self.s

        def is_outbid(d: Agent, g: Agent) -> Formula:
            return some(s.H, lambda h: both(self.tie(d, h), h != g, s.doctor_likes(d, h, g)))

        return self.each(is_outbid)


class _Optimal(Rule):
    assumed = ("R1",)

    def __init__(self, s: Setting, u: Any) -> None:
        super().__init__(s, u)
        self.mu = u.unknown("mu", s.D, s.H)


class DoctorOptimal(_Optimal):
    """If no doctor has anything left that beats μ, no matching of the case is better for one."""

    id = "rule-doctor-optimal"

    def is_no_better(self, edges: Relation) -> Formula:
        return self.s.within(edges, lambda d, h: no(self.s.better_for_doctor(self.mu, d, h)))

    @condition("nothing-better")
    def nothing_better_is_left(self) -> Formula:
        return self.is_no_better(self.s.left)

    def conclusion(self, sigma: Set) -> Formula:
        return self.is_no_better(sigma)


class HospitalOptimal(_Optimal):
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
