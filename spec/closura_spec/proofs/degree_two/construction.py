"""Section 6.1: the paper's own σ is a matching, with the four properties of a moved one."""

from typing import Any, NamedTuple

from closura_spec.proofs.degree_two.arcs import sources_are_apart
from closura_spec.proofs.degree_two.components import in_e, joining, kinds, spanning_tree, two_edges
from closura_spec.proofs.degree_two.moved_matchings import arcs
from closura_spec.proofs.preprocessing import MU, lemma_5
from closura_spec.prover.language import Known, Proof
from closura_spec.prover.logic import both, either, implies, no, some


class _Made(NamedTuple):
    """The choices, and what follows at once."""

    vacancies: Known
    trees: Known
    paths: Known
    mover: Known
    head: Known


def _unfolded(p: Proof) -> _Made:
    s, x, k, made = p.s, p.s.x, kinds(p), p.s.choices
    d, g, h, r = p.any(s.D, s.H, s.H, s.H)
    paths = p.have("Each path runs from V⁺ to V⁻", made.are_paths())
    moves = some(s.H, lambda h: both(made.entered(h), x.arc(d, g, h)))
    mover = p.have(
        "A pair of M₊ follows an arc into a hospital that is entered",
        implies(made.steps_down(d, g), moves),
        p.of(made.steps_down, d, g),
        made.entered,
        forall=[d, g],
    )
    with p.suppose("a path takes the arc by which d leaves h", made.takes(r, g, h), x.arc(d, g, h)):
        leaves = p.have(
            "h is in P, μ has (d, h), and M₊ has (d, g)",
            both(x.in_p(h), no(x.in_q(h)), s.mu(d, h), made.steps_down(d, g)),
            p.of(made.steps_down, d, g),
            arcs(p)(d, g, h),
            k.leader(d, h),
            k.apart(h),
            forall=[r, g, d],
        )
    has_left = some(s.D, lambda d: both(s.mu(d, h), s.has_doctor(made.steps_down, d)))
    head = p.have(
        "A hospital that is entered is in P, and its doctor in μ has a pair of M₊",
        implies(made.entered(h), both(x.in_p(h), no(x.in_q(h)), has_left)),
        p.of(made.entered, h),
        paths,
        leaves,
        forall=[h],
    )
    return _Made(
        p.have("Each component in Q or R has its one vacancy", made.are_vacancies()),
        p.have("ξ places the doctors of Q, and leaves the vacancies empty", made.are_trees()),
        paths,
        mover,
        head,
    )


def _one_hospital_each(p: Proof, known: _Made) -> Known:
    s, x, k, made = p.s, p.s.x, kinds(p), p.s.choices
    d, g, h, f = p.any(s.D, s.H, s.H, s.H)
    with p.suppose("d steps down from f to g", x.arc(d, g, f), made.entered(f)):
        only = p.have(
            "Its one edge in L is at f, which it has left, so σ gives it only g",
            implies(made.sigma(d, h), h == g),
            p.of(made.sigma, d, h),
            arcs(p),
            k.leader(d, f),
            known.head(f),
            known.mover(d, h),
            known.trees,
            two_edges(p)(d, f, g, h),
            in_e(p),
            p.given("R2"),
            forall=[d, g, f, h],
        )
    in_l = p.have(
        "Any other doctor is in Q with both edges of L, or with neither",
        implies(both(s.chosen(d, g), s.chosen(d, h), x.in_q(g)), x.in_q(h)),
        joining(p)[3](d, g, h),
        k.q_joined(g, h),
        forall=[d, g, h],
    )
    return p.have(
        "So σ gives no doctor two hospitals",
        implies(both(made.sigma(d, g), made.sigma(d, h)), g == h),
        p.of(made.sigma, d, g),
        p.of(made.sigma, d, h),
        only,
        known.mover(d, g),
        known.mover(d, h),
        in_l(d, g, h),
        in_l(d, h, g),
        known.trees,
        p.given("R2", MU),
        forall=[d, g, h],
    )


def _one_doctor_each(p: Proof, known: _Made) -> Known:
    s, x, k, made = p.s, p.s.x, kinds(p), p.s.choices
    d, c, g, h, f, r, t = p.any(s.D, s.D, s.H, s.H, s.H, s.H, s.H)
    with p.suppose("two paths take an arc from g", made.takes(r, g, h), made.takes(t, g, f)):
        one_path = p.have(
            "They start in one component, so they are one, and so are the arcs",
            h == f,
            sources_are_apart(p)(r, t, g),
            known.paths,
            known.vacancies,
            forall=[r, t, g, h, f],
        )
    with p.suppose("d steps down to g", made.steps_down(d, g)):
        alone = p.have(
            "Nobody else does",
            implies(made.steps_down(c, g), c == d),
            p.of(made.steps_down, d, g),
            p.of(made.steps_down, c, g),
            one_path,
            arcs(p),
            p.given(MU),
        )
        on_path = p.have(
            "g is a vacancy in V⁺, or was entered",
            either(both(made.vacant(g), x.is_source(g)), made.entered(g)),
            p.of(made.steps_down, d, g),
            p.of(made.entered, g),
            known.paths,
        )
        only = p.have(
            "So σ gives it only d",
            implies(made.sigma(c, g), c == d),
            p.of(made.sigma, c, g),
            alone,
            on_path,
            p.of(x.is_source, g),
            known.head(g),
            known.trees,
            k.apart(g),
            p.given("R2"),
            forall=[d, c, g],
        )
    return p.have(
        "So σ gives no hospital two doctors",
        implies(both(made.sigma(d, g), made.sigma(c, g)), c == d),
        p.of(made.sigma, d, g),
        p.of(made.sigma, c, g),
        only(d, c, g),
        only(c, d, g),
        known.trees,
        p.given(MU),
        forall=[g, d, c],
    )


def _trees_are_filled(p: Proof, known: _Made) -> Known:
    """For a hospital in Q, and its component's vacancy."""
    s, x, k, made = p.s, p.s.x, kinds(p), p.s.choices
    h, r, d = p.any(s.H, s.H, s.D)
    others = p.u.set(s.H, lambda g: both(x.joined(h, g), g != r))
    with p.suppose(
        "h is in Q, and r is its component's vacancy", x.in_q(h), x.joined(h, r), made.vacant(r)
    ):
        placed = p.have(
            "ξ places each doctor of the component at another of its hospitals",
            implies(x.doctors(h)(d), some(s.H, lambda g: both(made.xi(d, g), others(g)))),
            p.of(x.doctors(h), d),
            known.trees,
            k.q_joined,
            joining(p)[1::2],
            others,
            forall=[d],
        )
        onto = p.inject("It does so one to one", x.doctors(h), others, made.xi, placed, known.trees)
        fewer = p.add("Those hospitals are one fewer than all", [others], [x.hospitals(h)], at=[r])
        return p.have(
            "They are as many as the doctors, so ξ fills them all",
            either(h == r, s.has_hospital(made.xi, h)),
            onto,
            fewer,
            spanning_tree(p).spare(h),
            p.of(others, r),
            p.of(others, h),
            p.of(x.hospitals(h), r),
            p.rule(x.joined.stays)(h),
            forall=[h, r],
        )


def _sought_are_filled(p: Proof, known: _Made) -> Known:
    s, x, k, made = p.s, p.s.x, kinds(p), p.s.choices
    h, r, g, d = p.any(s.H, s.H, s.H, s.D)
    trees, is_filled = _trees_are_filled(p, known), s.has_hospital(made.sigma, h)
    with p.suppose("h is sought after", s.is_sought(h)):
        with p.suppose("a path takes an arc from h", made.takes(r, h, g), x.arc(d, h, g)):
            moves = p.have(
                "Its doctor fills h",
                made.sigma(d, h),
                p.of(made.steps_down, d, h),
                p.of(made.sigma, d, h),
                forall=[g, d],
            )
        on_path = p.have(
            "If a path starts at h or enters it, it goes on, and so fills h",
            implies(made.is_on(r, h), is_filled),
            known.paths,
            p.of(x.is_sink, h),
            moves,
            forall=[r],
        )
        in_p = p.have(
            "If h is in P, μ fills it, and so does σ",
            implies(x.in_p(h), is_filled),
            on_path,
            p.of(made.entered, h),
            k.vacancy_is_q(h, h),
            k.apart(h),
            p.rule(x.joined.stays)(h),
            made.sigma,
        )
        vacant = p.have(
            "If it is vacant, a path starts there",
            implies(made.vacant(h), is_filled),
            on_path(h),
            known.vacancies,
        )
        with p.suppose("r is the vacancy of its component", x.joined(h, r), made.vacant(r)):
            otherwise = p.have(
                "In R that is h; and in Q it is h, or ξ fills h",
                implies(either(x.in_q(h), x.in_r(h)), is_filled),
                vacant,
                trees(h, r),
                k.alone(h),
                k.apart(h),
                made.sigma,
                forall=[r],
            )
        return p.have(
            "So σ fills h", is_filled, in_p, otherwise, known.vacancies, k.apart(h), forall=[h]
        )


def construction_has_properties(p: Proof) -> list[Any]:
    s, x, k, made = p.s, p.s.x, kinds(p), p.s.choices
    d, c, h = p.any(s.D, s.D, s.H)
    L, built = s.chosen, made.sigma
    with p.suppose("σ is built as in section 6.1", made.are_made()):
        known = _unfolded(p)
        pairs = p.have(
            "Its pairs are in L or follow an arc",
            implies(built(d, h), either(L(d, h), some(s.H, lambda f: x.arc(d, h, f)))),
            p.of(built, d, h),
            known.mover(d, h),
            known.trees,
            p.given("R2"),
            forall=[d, h],
        )
        edges = p.have("So they are edges", s.within(built, s.edge), pairs, arcs(p), in_e(p))
        one_each = _one_hospital_each(p, known), _one_doctor_each(p, known)
        matching = p.have("It is a matching", s.is_matching(built), edges, one_each)
        kept = p.have(
            "It places each doctor of μ: by ξ, by M₊, or where μ does",
            implies(s.mu(d, h), s.has_doctor(built, d)),
            known.trees,
            known.head(h),
            built,
            p.given("R2", MU),
            forall=[d, h],
        )
        placed = p.have("Those are the doctors of L", s.covers(built, L), kept, lemma_5(p))
        stays = p.have(
            "An edge of L that σ has at some h_X is that of μ, and so is d_X's",
            implies(both(x.leads(d, h), built(c, h), L(c, h)), built(d, h)),
            p.of(built, c, h),
            known.mover(c, h),
            arcs(p),
            k.leader(d, h),
            k.apart(h),
            p.given(MU),
            forall=[d, c, h],
        )
        filled = _sought_are_filled(p, known)
        moved = p.have(
            "So it has all four properties", x.is_moved(built), pairs, placed, filled, stays
        )
    return [matching, moved]
