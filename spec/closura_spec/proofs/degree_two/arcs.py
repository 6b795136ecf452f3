"""Section 6: at most one arc enters a vertex of **D**, so what a source reaches is a tree."""

from typing import Any

from closura_spec.proofs.degree_two.components import in_e, joining, kinds, two_edges
from closura_spec.proofs.degree_two.moved_matchings import arcs
from closura_spec.proofs.preprocessing import sigma_remains
from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import both, either, implies, no, some


@shared
def entering(p: Proof) -> tuple[Known, Known]:
    """Two arcs into one component are the same; and none enters V⁺."""
    s, x, k = p.s, p.s.x, kinds(p)
    d, g, h, c, f, e = p.any(s.D, s.H, s.H, s.D, s.H, s.H)
    with p.suppose("two arcs enter one component", x.arc(d, g, h), x.arc(c, f, e), x.joined(h, e)):
        one = p.have(
            "Both move its one leaf to that doctor's one other hospital",
            both(c == d, h == e, g == f),
            arcs(p)(d, g, h),
            arcs(p)(c, f, e),
            k.one_leader(d, h, c, e),
            k.leader(d, h),
            two_edges(p)(d, h, g, f),
            in_e(p),
            forall=[d, g, h, c, f, e],
        )
    with p.suppose("an arc enters the component of e", x.arc(d, g, h), x.joined(h, e)):
        not_source = p.have(
            "That is in P, and so not in V⁺",
            no(x.is_source(e)),
            arcs(p)(d, g, h),
            k.leader(d, h),
            k.apart(h),
            k.apart(e),
            k.alone(h),
            k.q_joined(e, h),
            joining(p)[2](h),
            p.of(x.is_source, e),
            forall=[d, g, h, e],
        )
    return one, not_source


def one_arc_enters(p: Proof) -> list[Any]:
    return [entering(p), p.s.x.joined.stays]


@shared
def walking(p: Proof) -> tuple[Known, Known, Known]:
    """Paths may be joined end to end; they cover a component; and a long one has a last arc."""
    s, x = p.s, p.s.x
    r, g, h, d = p.any(s.H, s.H, s.H, s.D)
    with p.suppose("there is a path from r to g", x.path(r, g)):
        onward = p.induct(
            "There is one to all that g reaches", x.path, g, lambda f: x.path(r, f), x.path.extends
        )
        transitive = p.have(
            "So paths join up", implies(x.path(g, h), x.path(r, h)), onward, forall=[r, g, h]
        )
    hop = p.have(
        "A path runs within a component, and along an arc",
        implies(either(x.joined(g, h), x.arc(d, g, h)), x.path(g, h)),
        p.of(x.hop, g, h),
        p.rule(x.path.stays)(g),
        p.rule(x.path.extends)(g, g, h),
        forall=[d, g, h],
    )

    def has_last_arc(z: Any) -> Any:
        def is_last(c: Any, f: Any, e: Any) -> Any:
            return both(x.path(r, f), x.arc(c, f, e), x.joined(e, z))

        return either(x.joined(r, z), some(s.D, s.H, s.H, is_last))

    kept = p.have(
        "A hop stays in its component, or is a last arc",
        implies(both(x.path(r, g), has_last_arc(g), x.hop(g, h)), has_last_arc(h)),
        p.of(x.hop, g, h),
        joining(p)[:2],
        forall=[g, h],
    )
    last = p.induct(
        "So a path that leaves its component has a last arc",
        x.path,
        r,
        has_last_arc,
        kept,
        x.joined.stays,
    )
    claim = implies(x.path(r, h), has_last_arc(h))
    return transitive, hop, p.have("That holds of any path", claim, last(h), forall=[r, h])


@shared
def back_one_arc(p: Proof) -> Known:
    """For r, d, g, h: whatever reaches the head of an arc from outside reaches its tail."""
    s, x = p.s, p.s.x
    r, d, g, h = p.any(s.H, s.D, s.H, s.H)
    return p.have(
        "A path into a component from outside comes by the one arc that enters it",
        implies(both(x.path(r, h), x.arc(d, g, h)), either(x.joined(r, h), x.path(r, g))),
        walking(p)[2](r, h),
        entering(p)[0],
        forall=[r, d, g, h],
    )


def _within_a_component(p: Proof) -> Known:
    s, x = p.s, p.s.x
    r, g, h, d = p.any(s.H, s.H, s.H, s.D)
    transitive, hop, _ = walking(p)
    return p.have(
        "Hospitals that are joined reach, and are reached from, the same ones",
        implies(x.joined(g, h), both(x.path(r, g) == x.path(r, h), x.path(g, r) == x.path(h, r))),
        [hop(d, *pair) for pair in ((g, h), (h, g))],
        [transitive(*three) for three in ((r, g, h), (r, h, g), (g, h, r), (h, g, r))],
        joining(p)[2](g),
        forall=[r, g, h],
    )


@shared
def sources_are_apart(p: Proof) -> Known:
    """For r, t and h: no two elements of V⁺ reach the same vertex."""
    s, x = p.s, p.s.x
    r, t, g, h, d = p.any(s.H, s.H, s.H, s.H, s.D)

    def is_only_ours(z: Any) -> Any:
        return implies(x.path(t, z), x.joined(t, r))

    with p.suppose("r and t are in V⁺", x.is_source(r), x.is_source(t)):
        start = p.have("No arc enters r", is_only_ours(r), walking(p)[2](t, r), entering(p)[1])
        along = p.have(
            "If t reaches the head of an arc, it reaches the tail",
            implies(both(x.arc(d, g, h), x.path(t, h)), x.path(t, g)),
            back_one_arc(p)(t, d, g, h),
            entering(p)[1](d, g, h, t),
            joining(p)[2](t),
            forall=[d],
        )
        kept = p.have(
            "So each hop keeps clear of t",
            implies(both(is_only_ours(g), x.hop(g, h)), is_only_ours(h)),
            along,
            _within_a_component(p)(t, g, h),
            p.of(x.hop, g, h),
            forall=[g, h],
        )
        apart = p.induct(
            "They reach the same vertex only if they are one", x.path, r, is_only_ours, start, kept
        )
        return p.have(
            "That holds of any vertex",
            implies(x.path(r, h), is_only_ours(h)),
            apart,
            forall=[r, t, h],
        )


def reachable_is_acyclic(p: Proof) -> Known:
    s, x = p.s, p.s.x
    r, g, h, f, e, d, c = p.any(s.H, s.H, s.H, s.H, s.H, s.D, s.D)
    transitive, hop, last = walking(p)
    same = _within_a_component(p)

    def is_on_no_cycle(z: Any) -> Any:
        def closes(c: Any, f: Any, e: Any) -> Any:
            return both(x.arc(c, f, e), x.joined(e, z), x.path(z, f))

        return no(some(s.D, s.H, s.H, closes))

    with p.suppose(
        "g is on no cycle, and an arc from f to e closes one through h",
        is_on_no_cycle(g),
        both(x.arc(c, f, e), x.joined(e, h), x.path(h, f)),
    ):
        apart = p.have(
            "Then h is in another component", no(x.joined(g, h)), same(f, g, h), joining(p)[1:3]
        )
        with p.suppose("an arc leads from g to h", x.arc(d, g, h)):
            returns = p.have(
                "It is that arc, so h reaches g",
                both(x.path(h, g), no(x.joined(h, g))),
                entering(p)[0](c, f, e, d, g, h),
                apart,
                joining(p)[2](h),
            )
            cycle = p.have(
                "The last arc of that path closes a cycle through g",
                False,
                returns,
                last(h, g),
                hop(d, g, h),
                transitive,
                forall=[d],
            )
        kept = p.have(
            "So no hop leads from g to h",
            no(x.hop(g, h)),
            apart,
            cycle,
            p.of(x.hop, g, h),
            forall=[g, h, c, f, e],
        )
    taken = p.induct(
        "A path by the arcs that σ takes is a path of D",
        x.taken_path,
        h,
        lambda z: x.path(h, z),
        x.taken_path.steps,
        x.hop,
        x.path.stays,
        x.path.extends,
    )
    with p.suppose("r is in V⁺", x.is_source(r)):
        start = p.have("No arc enters it, so it is on no cycle", is_on_no_cycle(r), entering(p)[1])
        reached = p.induct(
            "Nor is anything that it reaches", x.path, r, is_on_no_cycle, start, kept
        )
        return p.have(
            "So no arc that σ takes from there is on one",
            no(both(x.path(r, g), x.arc(d, g, h), x.taken_path(h, g))),
            reached,
            taken(g),
            hop(d, g, h),
            transitive(r, g, h),
            p.rule(x.joined.stays)(h),
            forall=[r, d, g, h],
        )


def stable_avoids_removed(p: Proof) -> Known:
    return sigma_remains(p)
