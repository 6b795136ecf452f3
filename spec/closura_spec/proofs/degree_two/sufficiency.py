"""Section 6.1: paths to V⁻ give a stable matching (Lemma 12).

The paper re-roots each tree and then shifts along each path. Here both are one kind of move: a
doctor leaves their hospital in μ, and fills a vacancy. Each vacancy moves on until it can close.
"""

from types import SimpleNamespace
from typing import Any

from closura_spec.proofs.degree_two.components import in_e, joining, kinds, two_edges
from closura_spec.proofs.degree_two.moved_matchings import arcs, moved_is_stable
from closura_spec.proofs.preprocessing import MU, lemma_5
from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import both, either, implies, no, some


@shared
def ways_out(p: Proof) -> SimpleNamespace:
    """Given the paths, the vacancy of each critical hospital can move to a closable one."""
    s, x, u, k = p.s, p.s.x, p.u, kinds(p)
    J, L, mu = x.joined, s.chosen, s.mu
    c, g, h, d = p.any(s.H, s.H, s.H, s.D)
    fills = u.set(
        s.D,
        s.H,
        s.H,
        lambda d, g, h: either(x.arc(d, g, h), both(x.in_q(g), L(d, g), mu(d, h), g != h)),
    )
    moves = u.set(s.H, s.H, lambda g, h: some(s.D, lambda d: fills(d, g, h)))
    gets = u.reached(moves)
    move = p.have(
        "A move takes a doctor from their hospital in μ to their other one",
        implies(fills(d, g, h), both(mu(d, h), s.edge(d, g), g != h)),
        p.of(fills, d, g, h),
        arcs(p)(d, g, h),
        in_e(p),
        forall=[d, g, h],
    )
    onward = p.have(
        "A vacancy that gets to g gets wherever it moves from there",
        implies(both(gets(c, g), fills(d, g, h)), gets(c, h)),
        p.of(moves, g, h),
        gets.extends,
        forall=[d, g, h],
    )
    with p.suppose("c is critical", s.is_critical(c)):
        kind = p.have(
            "Its component is in Q or R",
            both(either(x.in_q(c), x.in_r(c)), no(x.in_p(c))),
            k.apart(c),
            k.vacancy_is_q(c, c),
            J.stays,
        )
        with p.suppose(
            "that is Q, the vacancy gets to g in it, and d has g and h in L",
            x.in_q(c),
            J(c, g),
            gets(c, g),
            L(d, g),
            L(d, h),
        ):
            came = p.have(
                "If μ has d at g, the vacancy came from d's other hospital",
                implies(mu(d, g), gets(c, h)),
                p.rule(gets.has_parent)(c, g),
                p.of(moves, gets.parent(c, g), g),
                move,
                two_edges(p),
                in_e(p),
                p.given(MU),
            )
            goes = p.have(
                "If μ has d at h, it can go there",
                implies(mu(d, h), gets(c, h)),
                onward(d, g, h),
                p.of(fills, d, g, h),
                k.q_joined(c, g),
            )
            link = p.have(
                "Either way it gets to h",
                gets(c, h),
                came,
                goes,
                lemma_5(p),
                p.given("R2"),
                two_edges(p),
                in_e(p),
                forall=[d, g, h],
            )
        with p.suppose("that is Q", x.in_q(c)):
            tree = p.induct(
                "The vacancy gets to all of its component",
                J,
                c,
                lambda f: gets(c, f),
                gets.stays,
                link,
                x.linked,
            )

        def entered(z: Any) -> Any:
            return either(
                J(c, z), some(s.D, s.H, lambda e, f: both(x.leads(e, f), J(f, z), gets(c, f)))
            )

        with p.suppose("it has entered the component of g", entered(g)):
            at_head = p.have(
                "If g is some h_X, it gets to g",
                implies(s.has_hospital(x.leads, g), gets(c, g)),
                k.one_leader,
                k.leader,
                kind,
                k.q_joined(c, g),
                k.apart(g),
                k.alone(c),
                k.apart(c),
                forall=[g],
            )
            in_q = p.have(
                "If g is in Q, it gets to g",
                implies(x.in_q(g), gets(c, g)),
                tree,
                k.q_joined,
                k.leader,
                k.apart,
                joining(p)[2],
            )
            in_r = p.have(
                "If g is in R, it gets to g",
                implies(x.in_r(g), gets(c, g)),
                k.alone,
                k.apart(g),
                gets.stays,
            )
            along = p.have(
                "So it follows any arc from g",
                implies(x.arc(d, g, h), both(gets(c, h), x.leads(d, h))),
                at_head(g),
                in_q,
                in_r,
                arcs(p)(d, g, h),
                p.of(x.is_welcome, d, g),
                p.of(fills, d, g, h),
                onward(d, g, h),
                forall=[d],
            )
            hop = p.have(
                "And enters each component that is one hop on",
                implies(x.hop(g, h), entered(h)),
                along,
                p.of(x.hop, g, h),
                joining(p)[:2],
                forall=[g, h],
            )
        path = p.induct(
            "It enters each component that a path reaches", x.path, c, entered, hop, J.stays
        )
        with p.suppose("every element of V⁺ has a path to V⁻", x.has_paths):
            closes = some(s.H, lambda z: both(gets(c, z), s.closable(z)))
            by_path = p.have(
                "From V⁺ it gets to the closable h_X at the end of a path",
                implies(x.is_source(c), closes),
                path,
                at_head,
                x.is_sink,
            )
            out = p.have(
                "From anywhere it gets to a closable hospital",
                closes,
                by_path,
                tree,
                kind,
                p.of(x.is_source, c),
                forall=[c],
            )
    first = p.induct(
        "A way from g to elsewhere has a first move",
        gets,
        g,
        lambda z: either(z == g, some(s.H, lambda f: both(moves(g, f), gets(f, z)))),
        gets.stays,
        gets.extends,
        forall=[g],
    )
    return SimpleNamespace(fills=fills, moves=moves, gets=gets, move=move, out=out, first=first)


@shared
def construction(p: Proof) -> Known:
    """Let each vacancy take any move that keeps a way out, and stop where it can close."""
    s, x, u, k, w = p.s, p.s.x, p.u, kinds(p), ways_out(p)
    L, mu = s.chosen, s.mu
    c, g, h, d, e = p.any(s.H, s.H, s.H, s.D, s.D)
    escapes = u.set(s.H, lambda g: some(s.H, lambda z: both(w.gets(g, z), s.closable(z))))
    options = u.family([s.H], s.H, lambda g, h: both(w.moves(g, h), escapes(h)))
    after, chosen = p.chooser(options)
    step = u.set(s.H, s.H, lambda g, h: both(no(s.closable(g)), options(g)(h), h == after(g)))
    walk = u.reached(step)
    vacated = u.set(s.H, lambda h: some(s.H, lambda c: both(s.is_critical(c), walk(c, h))))
    shifts = u.set(
        s.D, s.H, lambda d, g: both(vacated(g), step(g, after(g)), w.fills(d, g, after(g)))
    )
    tau = u.set(s.D, s.H, lambda d, h: either(shifts(d, h), both(mu(d, h), no(vacated(h)))))
    came = p.induct(
        "A hospital on a vacancy's walk is its start, or one step on from another",
        walk,
        c,
        lambda h: either(h == c, some(s.H, lambda g: both(walk(c, g), step(g, h)))),
        forall=[c],
    )
    why = p.have(
        "So a vacated hospital is critical, or follows a vacated one",
        implies(
            vacated(h), either(s.is_critical(h), some(s.H, lambda g: both(vacated(g), step(g, h))))
        ),
        came,
        vacated,
        forall=[h],
    )
    shift = p.have(
        "A doctor who shifts to g leaves a vacated hospital",
        implies(
            shifts(d, g),
            both(vacated(g), vacated(after(g)), mu(d, after(g)), s.edge(d, g), g != after(g)),
        ),
        p.of(shifts, d, g),
        w.move(d, g, after(g)),
        vacated,
        walk.extends,
        forall=[d, g],
    )
    one_each = p.have(
        "σ, which is μ after the shifts, gives no doctor two hospitals",
        implies(both(tau(d, g), tau(d, h)), g == h),
        p.of(tau, d, g),
        p.of(tau, d, h),
        shift(d, g),
        shift(d, h),
        two_edges(p),
        p.given(MU),
        forall=[d, g, h],
    )
    one_seat = p.have(
        "Nor any hospital two doctors",
        implies(both(tau(d, h), tau(e, h)), d == e),
        p.of(tau, d, h),
        p.of(tau, e, h),
        shift(d, h),
        shift(e, h),
        p.given(MU),
        forall=[h, d, e],
    )
    matching = p.have(
        "It is a matching", s.is_matching(tau), one_each, one_seat, tau, shift, p.given(MU)
    )
    pair = implies(tau(d, g), either(L(d, g), some(s.H, lambda h: x.arc(d, g, h))))
    pairs = p.have(
        "Its pairs are in L or follow an arc",
        pair,
        p.of(tau, d, g),
        p.of(shifts, d, g),
        p.of(w.fills, d, g, after(g)),
        p.given("R2"),
        forall=[d, g],
    )
    with p.suppose("g is vacated, and the vacancy steps on to h", vacated(g), step(g, h)):
        mover = p.have(
            "The doctor of h in μ shifts to g",
            some(s.D, lambda d: both(shifts(d, g), mu(d, h))),
            p.of(step, g, h),
            p.of(options(g), h),
            p.of(w.moves, g, h),
            w.move,
            shifts,
            forall=[g, h],
        )
    placed = p.have(
        "So σ places every doctor that μ does",
        implies(mu(d, h), s.has_doctor(tau, d)),
        why(h),
        mover,
        tau,
        p.given(MU),
        forall=[d, h],
    )
    with p.suppose("σ has an edge of L at some h_X", x.leads(d, h), tau(e, h), L(e, h)):
        stays = p.have(
            "It is no shift, so d_X has stayed",
            tau(d, h),
            p.of(tau, e, h),
            p.of(tau, d, h),
            p.of(shifts, e, h),
            p.of(w.fills, e, h, after(h)),
            arcs(p)(e, h, after(h)),
            k.leader(d, h),
            k.apart(h),
            forall=[d, e, h],
        )
    with p.suppose("every element of V⁺ has a path to V⁻", x.has_paths):
        with p.suppose("g is vacated, and cannot close", vacated(g), no(s.closable(g))):
            has_way = p.have(
                "It has a way out", escapes(g), why(g), w.out(g), p.of(escapes, g), step, options
            )
            has_move = p.have(
                "So it has a move that keeps one",
                some(s.H, options(g)),
                has_way,
                w.first(g),
                escapes,
                options(g),
            )
            refilled = p.have(
                "It takes one, and is filled",
                s.has_hospital(tau, g),
                has_move,
                chosen(g),
                p.of(step, g, after(g)),
                mover(g, after(g)),
                tau,
                forall=[g],
            )
        filled = p.have(
            "σ fills every sought-after hospital",
            implies(s.is_sought(h), s.has_hospital(tau, h)),
            refilled(h),
            p.of(vacated, h),
            p.rule(walk.stays)(h),
            tau,
            forall=[h],
        )
        moved = p.have(
            "So it is as section 6.1 describes",
            x.is_moved(tau),
            pairs,
            placed,
            lemma_5(p),
            filled,
            stays,
        )
        stable = p.have(
            "So σ is stable", s.is_stable(tau), matching, moved, moved_is_stable(p)(tau)
        )
        return p.have("There is a stable matching", s.has_stable_matching(), matching, stable)


def lemma_12(p: Proof) -> list[Any]:
    return [construction(p), p.given("paths")]
