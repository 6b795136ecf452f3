"""Section 7: Algorithm 2 ends in time (Lemma 14), and so there are R and μ (Lemma 4)."""

from functools import partial
from typing import Any

from closura_spec.proofs.algorithm_two.crowds import crowd_laws, rho_of_nobody
from closura_spec.proofs.algorithm_two.output import covering, halting, turn_laws
from closura_spec.proofs.preprocessing import choice, hospital_has_best
from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import both, either, every, implies, no, some
from closura_spec.prover.universes import TURNS
from closura_spec.symbolic.forms import FORMS
from closura_spec.symbolic.forms import algorithm_two as forms


@shared
def growth(p: Proof) -> Known:
    """How much a turn from P ⊆ E to Q removes, and how much it leaves."""
    s, a, u = p.s, p.s.algorithm, p.u
    r, n, q = p.any(s.edge_sets, s.doctor_sets, s.edge_sets)
    L, pruned, dominated, E = s.chosen_after(r), a.pruned(r, n), a.dominated(r), s.edges
    new = u.set(s.D, s.H, lambda d, h: both(q(d, h), no(r(d, h))))
    nobody = u.set(s.D, lambda _: False)
    inside, _, minimal = crowd_laws(p)
    with p.suppose("a turn leads from P ⊆ E to Q", a.turn(r, n, q), s.within(r, s.edge)):
        best = turn_laws(p)[0](r, n, q)
        in_e = p.have("Q ⊆ E", s.within(q, s.edge), best, choice(p, r))
        sizes = [
            p.split("|Q| = |P| + |Q ∖ P|", q, r, new, best),
            p.inject("|Q| ≤ |E|, strictly if an edge is left", q, E, None, in_e),
        ]
        with p.suppose("an edge is dominated", some(s.D, s.H, dominated)):
            goes = p.have("It goes", some(s.D, s.H, new), new, pruned, dominated, choice(p, r))
            stays = p.have(
                "Its rival stays",
                some(s.D, s.H, lambda d, h: both(E(d, h), no(q(d, h)))),
                hospital_has_best(p)(r),
                pruned,
                dominated,
                choice(p, r),
                E,
            )
            first = p.have(
                "|P| < |Q| < |E|",
                both(r.size < q.size, q.size < E.size),
                sizes,
                goes,
                stays,
                p.small(new),
            )
        with p.suppose("L(N) goes", a.goes_on(r, n), no(some(s.D, s.H, dominated))):
            near = a.neighbours(L, n)
            members = p.have(
                "N has a doctor with a neighbour", both(some(s.D, n), some(s.H, near)), pruned, near
            )
            zero = rho_of_nobody(p, L, nobody)
            negative = p.have(
                "ρ(N) < 0, as N is minimal",
                near.size < n.size,
                members,
                zero,
                minimal(L, n, nobody),
                nobody,
            )
            two = p.have(
                "So N has two doctors",
                some(s.D, s.D, lambda d, c: both(n(d), n(c), d != c)),
                negative,
                members,
                p.small(n, near),
            )
            loses = p.have(
                "Each loses an edge",
                every(s.D, lambda d: implies(n(d), s.has_doctor(new, d))),
                inside(L, n),
                s.doctors_of(L),
                new,
                pruned,
                choice(p, r),
            )
            second = p.have(
                "|P| + 2 ≤ |Q|", r.size + 2 <= q.size, sizes[0], two, loses, p.small(new)
            )
        with p.suppose("an edge of P blocks L", no(a.goes_on(r, n)), no(s.is_calm(r))):
            goes = p.have(
                "P is not empty, and an edge goes",
                both(some(s.D, s.H, r), some(s.D, s.H, new)),
                s.blocking_after(r),
                new,
                choice(p, r),
            )
            third = p.have(
                "0 < |P| < |Q|", both(r.size >= 1, r.size < q.size), sizes[0], goes, p.small(r, new)
            )
        never_less = p.have(
            "|P| ≤ |Q| ≤ |E|", both(r.size <= q.size, q.size <= E.size), sizes, p.small(new)
        )
        claim = both(
            s.within(q, s.edge),
            r.size <= q.size,
            q.size <= E.size,
            implies(a.goes_on(r, n), both(r.size < q.size, r.size + 2 <= E.size)),
            either(a.goes_on(r, n), a.halts(r, n), both(r.size >= 1, r.size < q.size)),
        )
        return p.have(
            "P grows until the end, and the inner loop goes on only with two edges left",
            claim,
            in_e,
            first,
            second,
            third,
            never_less,
            forall=[r, n, q],
        )


def lemma_14(p: Proof) -> Known:
    a, (t,) = p.s.algorithm, p.any(TURNS)
    r, n, q = a.removed_at(t), a.crowd_at(t), a.removed_at(t + 1)
    grows = [
        growth(p)(r, n, q),
        p.of(a.is_turn, r, n, q),
        p.of(a.repeats, r, n),
        p.of(a.stops, r, n),
    ]
    invariant, is_turn = partial(forms.counts_are_low, a), a.takes_turn(t, counted=True)
    name = "A turn keeps the inner count within |P| + 1, the outer within |P|, and both within |E|"
    step = p.have(name, implies(both(is_turn, invariant(t)), invariant(t + 1)), grows)
    with p.suppose("the algorithm runs", a.runs(counted=True)):
        first = p.have("Both start at 1, which that allows", invariant(0), p.small(a.removed_at(0)))
        turns = p.have("Each turn is one of the algorithm's", implies(t >= 0, is_turn))
        kept = p.have(
            "So each passes it on",
            implies(both(t >= 0, invariant(t)), invariant(t + 1)),
            turns,
            step,
            forall=[t],
        )
        always = p.loop("It holds throughout", invariant, first, kept)
        bounded = forms.counts_are_within(a, t, or_once=True)
        now = p.have("So it holds at any turn", implies(t >= 0, invariant(t)), always)
        each = p.have("That bounds both counts", implies(t >= 0, bounded), now, forall=[t])
        every_turn = p.u.every_turn(lambda t: forms.counts_are_within(a, t, or_once=True))
        return p.have("So they are bounded at every turn", every_turn, each)


@shared
def has_crowd(p: Proof) -> Known:
    """Step 14 finds something: ρ_F has a minimal minimiser."""
    s, a, u = p.s, p.s.algorithm, p.u
    f, n, x = p.any(s.edge_sets, s.doctor_sets, s.doctor_sets)
    inside = u.set(s.doctor_sets, lambda y: a.subset(y, s.doctors_of(f)))
    nobody = u.set(s.D, lambda _: False)

    def as_good(y: Any, z: Any) -> Any:
        return both(a.rho_at_most(f, y, z), implies(a.rho_at_most(f, z, y), y.size <= z.size))

    best = p.best(
        "Some subset of D[F] has the least ρ, and then the least size",
        s.doctor_sets,
        inside,
        as_good,
    )
    with p.suppose(
        "N is that subset",
        inside(n),
        every(s.doctor_sets, lambda y: implies(inside(y), as_good(n, y))),
    ):
        with p.suppose("X ⊊ N", a.subset(x, n), no(a.subset(n, x))):
            smaller = p.inject("|X| < |N|", x, n, None)
            minimal = p.have(
                "So ρ(X) > ρ(N)",
                no(a.rho_at_most(f, x, n)),
                smaller,
                p.of(inside, n),
                p.of(inside, x),
                forall=[x],
            )
        crowd = p.have(
            "N is a minimal minimiser",
            a.is_crowd(f, n),
            minimal,
            inside,
            p.of(a.is_crowd, f, n),
            forall=[n],
        )
    start = p.have("∅ ⊆ D[F]", inside(nobody), p.of(inside, nobody), nobody)
    return p.have(
        "So ρ_F has one",
        some(s.doctor_sets, lambda y: a.is_crowd(f, y)),
        best,
        crowd,
        start,
        forall=[f],
    )


def lemma_4(p: Proof) -> Known:
    s, a, u = p.s, p.s.algorithm, p.u
    r, n, q, m, g = p.any(s.edge_sets, s.doctor_sets, s.edge_sets, s.edge_sets, s.H)
    L, goal = s.chosen_after(r), FORMS["lemma-4"].conclusion(s)
    safe, nothing = s.is_safe, u.set(s.D, s.H, lambda *_: False)
    start = p.have("∅ meets (R1) and (R5)", safe(nothing), p.of(safe, nothing), nothing)
    best = p.best("So some largest P ⊆ E does", s.edge_sets, safe, lambda x, y: x.size >= y.size)
    _, ordered, keeps = turn_laws(p)
    is_largest = every(s.edge_sets, lambda x: implies(safe(x), r.size >= x.size))
    with p.suppose("P is that set", safe(r), is_largest):
        own = p.of(safe, r)
        with p.suppose("a turn leads from P to Q", a.turn(r, n, q)):
            r1 = p.have(
                "Q meets (R1)",
                implies(s.is_matching(m), s.avoids(m, q)),
                own,
                keeps(r, n, q, m),
                forall=[m],
            )
            also = p.have(
                "Q meets both",
                safe(q),
                own,
                r1,
                ordered(r, n, q),
                growth(p)(r, n, q),
                p.of(safe, q),
            )
            halts = p.have(
                "So Q is no larger, and the algorithm halts at P",
                a.halts(r, n),
                own,
                also,
                growth(p)(r, n, q),
                forall=[q],
            )
        with p.suppose("N is the minimal minimiser", a.is_crowd(L, n)):
            pruned = u.set(s.D, s.H, lambda d, h: either(r(d, h), a.pruned(r, n)(d, h)))
            emptied = u.set(s.D, s.H, lambda d, h: either(r(d, h), both(L(d, h), h == g)))
            ends = p.have("The inner loop ends", no(a.goes_on(r, n)), halts(pruned), pruned)
            calm = p.have(
                "P blocks L at no hospital",
                no(s.has_hospital(s.blocking_after(r), g)),
                ends,
                halts(emptied),
                emptied,
                forall=[g],
            )
            with p.suppose(
                "a matching in L is as large as D[E ∖ P]",
                s.is_matching(m),
                s.within(m, L),
                s.doctors_of(s.left_by(r)).size <= s.doctors_of(m).size,
            ):
                fits = p.have("It meets (R2) and (R3)", s.fits(r, m), covering(p)(r, m), forall=[m])
            found = p.have(
                "There is such a matching",
                s.some_matching(lambda x: s.fits(r, x)),
                fits,
                ends,
                halting(p)(r, n),
                p.of(a.is_short, r),
            )
            done = p.have(
                "So P meets (R2)-(R4) too",
                s.is_settled(r),
                p.of(s.is_settled, r),
                calm,
                found,
                forall=[n],
            )
        done = p.have("And there is such an N", s.is_settled(r), done, has_crowd(p)(L), forall=[r])
    return p.have("So (R1)-(R5) can be met", goal, done, best, start)
