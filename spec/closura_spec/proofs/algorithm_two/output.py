"""Section 7: the output of Algorithm 2 meets (R1)-(R5). `termination` shows that it has one."""

from collections.abc import Callable
from typing import Any

from closura_spec.proofs.algorithm_two.crowds import crowd_laws, halls_condition, one_is_left_out
from closura_spec.proofs.preprocessing import PREORDERS, SIGMA, choice, doctor_has_best
from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import Relation, both, either, every, implies, no, some
from closura_spec.prover.universes import TURNS


@shared
def same_doctors(p: Proof) -> Known:
    """Lemma 15, for any P."""
    s, (r,) = p.s, p.any(p.s.edge_sets)
    choosing, hopeful = s.doctors_of(s.chosen_after(r)), s.doctors_of(s.left_by(r))
    with p.suppose("no edge is dominated", s.within(s.top_after(r), s.chosen_after(r))):
        fewer = p.inject("D[L] ⊆ D[E ∖ P]", choosing, hopeful, None, choice(p, r))
        more = p.inject("D[E ∖ P] ⊆ D[L]", hopeful, choosing, None, doctor_has_best(p)(r))
        return p.have("|D[L]| = |D[E ∖ P]|", choosing.size == hopeful.size, fewer, more, forall=[r])


def lemma_15(p: Proof) -> Known:
    return same_doctors(p)(p.s.removed)


def undominated_doctors_choose(p: Proof) -> list[Any]:
    return [doctor_has_best(p)(p.s.removed), choice(p), p.given("no-dominated")]


def _is_stable_outside(p: Proof, m: Any, r: Any) -> Any:
    return both(p.s.is_matching(m), p.s.is_stable(m), p.s.disjoint(m, r))


@shared
def safe_steps(p: Proof) -> tuple[Known, Known, Known]:
    """The three cases of Lemma 16, each to be applied to P and a matching, the second also to N."""
    s, a = p.s, p.s.algorithm
    r, m, n, d, h, c = p.any(s.edge_sets, s.edge_sets, s.doctor_sets, s.D, s.H, s.D)
    L, order = s.chosen_after(r), p.given(PREORDERS)
    with p.suppose("a stable matching avoids P", _is_stable_outside(p, m, r)):
        with p.suppose("it has (d, h), and (c, h) ∈ Ch_D(E ∖ P)", m(d, h), s.top_after(r)(c, h)):
            better = p.have(
                "h likes d as well as c, or (c, h) blocks",
                s.hospital_likes(h, d, c),
                choice(p, r),
                order,
                forall=[d, h, c],
            )
        dominated = p.have(
            "It has no dominated edge",
            s.disjoint(m, a.dominated(r)),
            better,
            a.dominated(r),
            L,
            forall=[r, m],
        )
        with p.suppose("no edge is dominated", s.within(s.top_after(r), L)):
            with p.suppose("it has (d, h) ∈ L, and (c, h) ∈ L", m(d, h), L(d, h), L(c, h)):
                placed = some(s.H, lambda g: both(m(c, g), L(c, g)))
                kept = p.have(
                    "It has an edge of L for c, or (c, h) blocks",
                    placed,
                    choice(p, r),
                    order,
                    forall=[d, h, c],
                )
            avoids = s.disjoint(m, lambda d, h: both(L(d, h), n(d)))
            crowded = p.have(
                "So by Claim 6 it avoids L(N)",
                implies(a.is_crowd(L, n), avoids),
                kept,
                one_is_left_out(p)(L, n, m),
                forall=[r, m, n],
            )
            with p.suppose(
                "it has (d, h) ∈ L, and (c, h) ∈ P ∩ block(L)",
                m(d, h),
                L(d, h),
                s.blocking_after(r)(c, h),
            ):
                in_block = p.of(s.blocking_after(r), c, h)
                side = both(
                    s.as_good_for_doctor(m, c, h),
                    implies(s.better_for_doctor(L, c, h), s.better_for_doctor(m, c, h)),
                )
                no_better = p.have(
                    "c has nothing better in it than in L",
                    side,
                    in_block,
                    doctor_has_best(p)(r),
                    choice(p, r),
                    order,
                )
                blocks = p.have("So (c, h) blocks it", False, no_better, in_block, forall=[d, h, c])
            avoids = s.disjoint(
                m, lambda d, h: both(L(d, h), s.has_hospital(s.blocking_after(r), h))
            )
            return (
                dominated,
                crowded,
                p.have("It avoids L(h) wherever P blocks L", avoids, blocks, forall=[r, m]),
            )


def _step(index: int) -> Any:
    def proof(p: Proof) -> list[Any]:
        s, (n,) = p.s, p.any(p.s.doctor_sets)
        step, given = safe_steps(p)[index], p.given("R1", SIGMA, "no-dominated")
        if index != 1:
            return [step(s.removed, s.sigma), given]
        avoids = s.disjoint(s.sigma, lambda d, h: both(s.chosen(d, h), n(d)))
        claim = implies(both(s.sigma_is_stable, s.algorithm.is_crowd(s.chosen, n)), avoids)
        return [
            p.have("That holds of R and σ", claim, step(s.removed, s.sigma, n), given, forall=[n])
        ]

    return proof


dominated_step, crowded_step, blocked_step = map(_step, range(3))


def r5_preserved(p: Proof) -> list[Any]:
    return [p.given("R5"), choice(p)]


@shared
def turn_laws(p: Proof) -> tuple[Known, Known, Known]:
    """A turn from P to Q removes only best edges; it keeps (R5); and it keeps (R1)."""
    s, a = p.s, p.s.algorithm
    r, n, q, m = p.any(s.edge_sets, s.doctor_sets, s.edge_sets, s.edge_sets)
    L, pruned, dominated = s.chosen_after(r), a.pruned(r, n), a.dominated(r)
    steps = safe_steps(p)
    with p.suppose("a turn leads from P to Q", a.turn(r, n, q)):
        undominated = s.within(s.top_after(r), L)

        def cases(d: Any, h: Any) -> Any:
            taken = both(L(d, h), undominated, either(n(d), s.has_hospital(s.blocking_after(r), h)))
            return either(r(d, h), dominated(d, h), taken)

        kinds = p.have(
            "A new edge is dominated, crowded or blocked", s.within(q, cases), pruned, dominated
        )
        adds = both(s.within(r, q), s.within(q, lambda d, h: either(r(d, h), s.top_after(r)(d, h))))
        best = p.have("P ⊆ Q ⊆ P ∪ Ch_D(E ∖ P)", adds, kinds, dominated, L, forall=[r, n, q])
        ordered = p.have(
            "It keeps (R5)",
            implies(s.in_order(r), s.in_order(q)),
            best(r, n, q),
            choice(p, r),
            forall=[r, n, q],
        )
        keeps = implies(_is_stable_outside(p, m, r), s.disjoint(m, q))
        return (
            best,
            ordered,
            p.have(
                "It keeps (R1)",
                keeps,
                kinds,
                steps[0](r, m),
                steps[1](r, m, n),
                steps[2](r, m),
                forall=[r, n, q, m],
            ),
        )


def _throughout(p: Proof, name: str, invariant: Relation, kept: Callable[..., Any]) -> Known:
    """An invariant of P. `kept` gives what to cite for a turn from P, by N, to Q."""
    a, (t,), holds = p.s.algorithm, p.any(TURNS), p.u.set(p.s.edge_sets, invariant)
    r, n, q = a.removed_at(t), a.crowd_at(t), a.removed_at(t + 1)
    first = p.have(
        f"{name} at the start",
        implies(a.starts(), holds(a.removed_at(0))),
        p.of(holds, a.removed_at(0)),
    )
    step = p.have(
        f"{name} after a turn, if before",
        implies(both(a.is_turn(r, n, q), holds(r)), holds(q)),
        p.of(a.is_turn, r, n, q),
        kept(r, n, q),
        p.of(holds, r),
        p.of(holds, q),
    )
    with p.suppose("the algorithm runs", a.runs()):
        is_turn = p.have("Each turn is one of the algorithm's", implies(t >= 0, a.is_turn(r, n, q)))
        step = p.have(
            f"{name} from each turn to the next",
            implies(both(t >= 0, holds(r)), holds(q)),
            is_turn,
            step,
            forall=[t],
        )
        always = p.loop(f"{name} throughout", lambda t: holds(a.removed_at(t)), first, step)
        return p.have(
            f"{name} at any turn", implies(t >= 0, invariant(r)), always, p.of(holds, r), forall=[t]
        )


def lemma_16(p: Proof) -> Known:
    s = p.s
    return _throughout(
        p,
        "(R1) holds",
        lambda r: s.avoids(s.sigma, r),
        lambda *turn: [turn_laws(p)[2](*turn, s.sigma), p.given(SIGMA)],
    )


@shared
def covering(p: Proof) -> Known:
    """For any P and matching: one in L that fails the test of step 13 gives (R3)."""
    s = p.s
    r, m = p.any(s.edge_sets, s.edge_sets)
    placed, hopeful = s.doctors_of(m), s.doctors_of(s.left_by(r))
    with p.suppose(
        "some edges of L have as many doctors as E ∖ P",
        s.within(m, s.chosen_after(r)),
        hopeful.size <= placed.size,
    ):
        all_ = p.inject("Their doctors are among those", placed, hopeful, None, choice(p, r))
        return p.have(
            "So they are all of those",
            s.covers(m, s.left_by(r)),
            all_,
            placed,
            hopeful,
            forall=[r, m],
        )


def full_size_covers(p: Proof) -> list[Any]:
    return [covering(p)(p.s.removed, p.s.mu), p.given("R2", "full-size")]


@shared
def halting(p: Proof) -> Known:
    """The crowded step does remove an edge, so that the loops end only on a full matching."""
    s, a = p.s, p.s.algorithm
    r, n, m = p.any(s.edge_sets, s.doctor_sets, s.edge_sets)
    L = s.chosen_after(r)
    choosing, inside = s.doctors_of(L), crowd_laws(p)[0]
    with p.suppose(
        "the inner loop ends though L is short",
        a.is_crowd(L, n),
        no(a.goes_on(r, n)),
        a.is_short(r),
    ):
        undominated = p.have(
            "No edge is dominated", s.within(s.top_after(r), L), a.pruned(r, n), a.dominated(r)
        )
        empty = p.have(
            "N is empty",
            no(some(s.D, n)),
            undominated,
            a.pruned(r, n),
            a.dominated(r),
            inside(L, n),
            choosing,
        )
        zero = p.have(
            "ρ(N) ≥ 0", n.size <= a.neighbours(L, n).size, empty, p.small(n, a.neighbours(L, n))
        )
        wide = halls_condition(p, "L", L, n, zero)
        full = every(s.D, lambda d: implies(choosing(d), s.has_doctor(m, d)))
        with p.suppose(
            "a matching in L places all of D[L]", s.is_matching(m), s.within(m, L), full
        ):
            more = p.inject("It is as large as D[L]", choosing, s.doctors_of(m), None)
            small = p.have(
                "By Lemma 15, L is then not short",
                False,
                more,
                same_doctors(p)(r),
                undominated,
                p.of(a.is_short, r),
                forall=[m],
            )
        in_e = p.have("L ⊆ E", s.within(L, s.edge), choice(p, r))
        return p.have(
            "That contradicts Hall's theorem",
            False,
            wide,
            small,
            in_e,
            p.kernel.hall(choosing.term, L.term),
            forall=[r, n],
        )


def lemma_17(p: Proof) -> Known:
    s, a, (t,) = p.s, p.s.algorithm, p.any(TURNS)
    r, n = a.removed_at(t), a.crowd_at(t)
    ordered = _throughout(p, "(R5) holds", s.in_order, lambda *turn: turn_laws(p)[1](*turn))
    with p.suppose("the algorithm runs", a.runs(), t >= 0):
        crowd = p.have(
            "N is the minimal minimiser at each turn",
            a.is_crowd(s.chosen_after(r), n),
            p.of(a.is_turn, r, n, a.removed_at(t + 1)),
        )
        with p.suppose("it halts with a maximum matching μ", a.halts(r, n), a.is_maximum(r, s.mu)):
            enough = s.doctors_of(s.left_by(r)).size <= s.doctors_of(s.mu).size
            full = p.have(
                "μ fails the test of step 13", enough, crowd, halting(p)(r, n), p.of(a.is_short, r)
            )
            fits = p.have("(R2) and (R3) hold", s.fits(r, s.mu), full, covering(p)(r, s.mu))
        return p.have(
            "The output meets (R2)-(R5)",
            s.ends_well(r, n),
            fits,
            ordered(t),
            p.of(s.ends_well, r, n),
            forall=[t],
        )
