"""The σ of section 6.1, with its paths, its hospitals fr_X and its matchings ξ all unknown."""

from closura_spec.prover.kernel import Kernel
from closura_spec.prover.logic import Agent, Formula, both, either, every, implies, no, some
from closura_spec.symbolic.paper import Paper


class Choices:
    """What section 6.1 chooses, and the σ that it builds from that.

    A path goes by the hospital r = h̄_{X₂} at which it starts. Its later arcs leave from the
    hospitals h_Y that it has entered, by (P2).
    """

    def __init__(self, s: Paper) -> None:
        self.s, self.x, D, H, u = s, s.x, s.D, s.H, s.u
        self.vacant = u.relation("vacant", H)
        """Where a path starts, in V⁺; and fr_X, in the rest of Q."""
        self.takes = u.relation("takes", H, H, H)
        """The path from r takes the arc from g = h̄_Y to h = h_Y, of r, g and h."""
        self.xi = u.relation("xi", D, H)
        """The union of the matchings ξ of Lemma 11."""
        self.entered = u.set(H, lambda h: some(H, H, lambda r, g: self.takes(r, g, h)))
        self.steps_down = u.set(D, H, self._steps_down)
        """M₊."""
        self.sigma = u.set(D, H, self._is_in_sigma)

    def _steps_down(self, d: Agent, g: Agent) -> Formula:
        s = self.s
        return some(s.H, s.H, lambda r, h: both(self.takes(r, g, h), self.x.arc(d, g, h)))

    def _is_in_sigma(self, d: Agent, h: Agent) -> Formula:
        in_tree = both(self.x.in_q(h), self.xi(d, h))
        stays = both(no(self.x.in_q(h)), self.s.mu(d, h), no(self.entered(h)))
        return either(in_tree, stays, self.steps_down(d, h))

    def are_vacancies(self) -> Formula:
        """Each component in Q or R has one vacant hospital. Outside V⁺ it is closable."""
        s, x, vacant = self.s, self.x, self.vacant

        def has_one(h: Agent) -> Formula:
            there = some(s.H, lambda r: both(x.joined(h, r), vacant(r)))
            return implies(either(x.in_q(h), x.in_r(h)), there)

        def is_only(r: Agent, g: Agent) -> Formula:
            return implies(both(vacant(r), vacant(g), x.joined(r, g)), r == g)

        may_stay = every(s.H, lambda r: implies(vacant(r), either(x.is_source(r), s.closable(r))))
        return both(every(s.H, has_one), every(s.H, s.H, is_only), may_stay)

    def are_trees(self) -> Formula:
        """ξ is a matching in L, which places the doctors of Q and leaves the vacancies empty."""
        s, x, xi = self.s, self.x, self.xi
        return both(
            s.is_matching(xi),
            s.within(xi, lambda d, h: both(s.chosen(d, h), x.in_q(h), no(self.vacant(h)))),
            s.covers(xi, lambda d, h: both(s.chosen(d, h), x.in_q(h))),
        )

    def is_on(self, r: Agent, g: Agent) -> Formula:
        """The path from r starts at g, or enters it."""
        starts = both(g == r, self.vacant(r), self.x.is_source(r))
        return either(starts, some(self.s.H, lambda f: self.takes(r, f, g)))

    def are_paths(self) -> Formula:
        """From each vacancy in V⁺ there is one directed path, which ends in V⁻."""
        s, x, takes = self.s, self.x, self.takes

        def follows_on(r: Agent, g: Agent, h: Agent) -> Formula:
            is_arc = some(s.D, lambda d: x.arc(d, g, h))
            is_from_source = both(self.vacant(r), x.is_source(r), x.path(r, g))
            return implies(takes(r, g, h), both(is_arc, is_from_source, self.is_on(r, g)))

        def never_forks(r: Agent, g: Agent, h: Agent, f: Agent) -> Formula:
            return implies(both(takes(r, g, h), takes(r, g, f)), h == f)

        def ends_well(r: Agent, g: Agent) -> Formula:
            goes_on = some(s.H, lambda h: takes(r, g, h))
            return implies(self.is_on(r, g), either(goes_on, x.is_sink(g)))

        return both(
            every(s.H, s.H, s.H, follows_on),
            every(s.H, s.H, s.H, s.H, never_forks),
            every(s.H, s.H, ends_well),
        )

    def are_made(self) -> Formula:
        """The unknowns are choices that section 6.1 could make."""
        return both(self.are_vacancies(), self.are_trees(), self.are_paths())


class Building(Paper):
    """The unknowns of section 6, and those choices."""

    def __init__(self, size: tuple[int, int] | Kernel) -> None:
        super().__init__(size)
        self.choices = Choices(self)
