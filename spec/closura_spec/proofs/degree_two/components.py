"""Section 6: the components of L (Lemmas 8 to 11), and how to tell them apart without counting."""

from types import SimpleNamespace
from typing import Any

from closura_spec.proofs.preprocessing import MU, choice, lemma_5
from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import both, either, every, iff, implies, no, some
from closura_spec.symbolic.forms import degree_two as forms


@shared
def joining(p: Proof) -> list[Any]:
    """Being joined in L is an equivalence, which holds between a doctor's hospitals."""
    s, x = p.s, p.s.x
    J, L = x.joined, s.chosen
    r, g, h, d = p.any(s.H, s.H, s.H, s.D)
    with p.suppose("g is joined to r", J(g, r)):
        onward = p.induct("It is joined to all that r is", J, r, lambda f: J(g, f), J.extends)
    transitive = p.have(
        "Being joined is transitive",
        implies(both(J(g, r), J(r, h)), J(g, h)),
        onward,
        forall=[g, r, h],
    )
    linked = p.have(
        "A doctor's hospitals in L are joined",
        implies(both(L(d, g), L(d, h)), J(g, h)),
        J.stays,
        J.extends,
        p.of(x.linked, g, h),
        forall=[d, g, h],
    )
    symmetric = p.induct(
        "Being joined is symmetric",
        J,
        r,
        lambda f: J(f, r),
        J.stays,
        transitive,
        linked,
        x.linked,
        forall=[r],
    )
    return [J.stays, transitive, symmetric, linked]


@shared
def two_edges(p: Proof) -> Known:
    s = p.s
    d, f, g, h = p.any(s.D, s.H, s.H, s.H)
    claim = implies(both(s.edge(d, f), s.edge(d, g), s.edge(d, h)), either(f == g, g == h, f == h))
    return p.have("No doctor has three edges", claim, p.given("degree-two"), forall=[d, f, g, h])


@shared
def in_e(p: Proof) -> Known:
    return p.have("L ⊆ E", p.s.within(p.s.chosen, p.s.edge), choice(p))


@shared
def lemma_8(p: Proof) -> Known:
    s, x, (r,) = p.s, p.s.x, p.any(p.s.H)
    return p.inject(
        "μ sends D_X into H_X",
        x.doctors(r),
        x.hospitals(r),
        s.mu,
        lemma_5(p),
        p.given("R2", MU),
        joining(p),
        forall=[r],
    )


@shared
def spanning_tree(p: Proof) -> SimpleNamespace:
    """For each root r: each other hospital of its component gets the doctor who leads towards r."""
    s, x, u = p.s, p.s.x, p.u
    J, L = x.joined, s.chosen
    r, d, g, h = p.any(s.H, s.D, s.H, s.H)
    links = u.family([s.H, s.H], s.D, lambda r, h, d: both(L(d, h), L(d, J.parent(r, h))))
    via, chosen = p.chooser(links)
    tree = u.family([s.H], s.D, s.H, lambda r, d, h: both(J(r, h), h != r, d == via(r, h)))(r)
    inner = u.set(s.D, lambda d: both(x.doctors(r)(d), no(x.is_leaf(d))))
    others, root = u.set(s.H, lambda h: both(J(r, h), h != r)), u.set(s.H, lambda h: h == r)
    parent = J.parent(r, h)
    upward = both(L(d, h), L(d, parent), J.distance(r, parent) < J.distance(r, h))
    up = p.have(
        "In a tree rooted at r, a hospital's doctor also has its parent",
        implies(tree(d, h), upward),
        p.of(tree, d, h),
        p.rule(J.has_parent)(r, h),
        chosen(r, h),
        links(r, h),
        x.linked,
        forall=[d, h],
    )
    one = p.have(
        "No doctor serves two hospitals, for each would be the other's parent",
        implies(both(tree(d, h), tree(d, g)), h == g),
        up(d, h),
        up(d, g),
        two_edges(p),
        in_e(p),
        forall=[d, h, g],
    )
    inside = p.have(
        "The tree's doctors are of D_X, and no leaves",
        implies(tree(d, h), both(L(d, h), inner(d))),
        up(d, h),
        p.of(tree, d, h),
        p.of(inner, d),
        x.doctors(r),
        p.of(x.is_leaf, d),
        forall=[d, h],
    )
    total = p.have(
        "Each hospital but r has one",
        implies(others(h), s.has_hospital(tree, h)),
        p.of(tree, via(r, h), h),
        others,
        forall=[h],
    )
    sizes = [
        p.inject(
            "So those hospitals are no more than those doctors",
            others,
            inner,
            lambda h, d: tree(d, h),
            one,
            inside,
            total,
        ),
        p.split("H_X is those and r", x.hospitals(r), others, root, J.stays),
        p.split("D_X is those and the leaves", x.doctors(r), inner, x.leaves(r)),
        p.have("r is one hospital", root.size == 1, p.small(root), root, p.of(root, r)),
    ]
    spans = p.have("|H_X| − 1 ≤ |D_X| − |Leaf(D_X)|", forms.spans(x, r), sizes, forall=[r])
    with p.suppose("X ∈ Q", x.in_q(r)):
        counts = both(x.leaves(r).size == 0, x.hospitals(r).size == x.doctors(r).size + 1)
        spare = p.have(
            "It has no leaf, and one hospital to spare",
            counts,
            spans(r),
            p.of(x.in_q, r),
            p.small(x.leaves(r)),
            forall=[r],
        )
        no_leaf = p.have(
            "None of its doctors is a leaf",
            implies(x.doctors(r)(d), no(x.is_leaf(d))),
            spare(r),
            p.small(x.leaves(r)),
            p.of(x.leaves(r), d),
            forall=[r, d],
        )
        used = p.have(
            "So the tree uses all of them",
            implies(x.doctors(r)(d), s.has_doctor(tree, d)),
            sizes,
            spare(r),
            no_leaf(r, d),
            p.of(inner, d),
            forall=[d],
        )
        matching = p.have("The tree is a matching", s.is_matching(tree), one, inside, tree, in_e(p))
        spares = p.have(
            "It places D_X, and leaves r empty", forms.spares(x, r, tree), used, inside, inner, tree
        )
        xi = p.have(
            "So there is such a ξ",
            s.some_matching(lambda m: forms.spares(x, r, m)),
            matching,
            spares,
            forall=[r],
        )
    return SimpleNamespace(spans=spans, spare=spare, no_leaf=no_leaf, xi=xi)


def inequality_1(p: Proof) -> Any:
    return spanning_tree(p).spans


@shared
def lemma_9(p: Proof) -> Known:
    x, (r,) = p.s.x, p.any(p.s.H)
    return p.have(
        "A component in P has at most one leaf",
        implies(x.in_p(r), x.leaves(r).size <= 1),
        spanning_tree(p).spans(r),
        p.of(x.in_p, r),
        forall=[r],
    )


def lemma_10(p: Proof) -> Known:
    s, x, tree = p.s, p.s.x, spanning_tree(p)
    r, d, g, h = p.any(s.H, s.D, s.H, s.H)
    with p.suppose("X ∈ Q", x.in_q(r)):
        with p.suppose(
            "L has (d, g) and (d, h) with g ≠ h", s.chosen(d, g), s.chosen(d, h), g != h
        ):
            only = p.have(
                "It has no other edge of d",
                every(s.H, lambda f: iff(s.chosen(d, f), either(f == g, f == h))),
                two_edges(p),
                in_e(p),
                forall=[d, g, h],
            )
        return p.have(
            "Each of its doctors has two edges in L",
            forms.is_tree(x, r),
            only,
            tree.spare(r),
            tree.no_leaf,
            x.is_leaf,
            x.doctors(r),
            forall=[r],
        )


def lemma_11(p: Proof) -> Any:
    return spanning_tree(p).xi


@shared
def kinds(p: Proof) -> SimpleNamespace:
    """What P, Q, P* and R are in terms of μ. From here on nothing is counted but pigeonholes."""
    s, x, tree = p.s, p.s.x, spanning_tree(p)
    J, L, mu, k = x.joined, s.chosen, s.mu, SimpleNamespace()
    r, g, h, d, c = p.any(s.H, s.H, s.H, s.D, s.D)
    sizes = [lemma_8(p)(r), p.of(x.in_p, r), p.of(x.in_q, r)]
    with p.suppose("μ fills H_X", every(s.H, lambda g: implies(J(r, g), s.has_hospital(mu, g)))):
        filled = p.inject(
            "|H_X| ≤ |D_X|", x.hospitals(r), x.doctors(r), lambda h, d: mu(d, h), p.given("R2", MU)
        )
    empty = both(J(r, g), no(s.has_hospital(mu, g)))
    k.q_has_vacancy = p.have(
        "A component in Q has a hospital that μ leaves empty",
        implies(x.in_q(r), some(s.H, lambda g: both(J(r, g), no(s.has_hospital(mu, g))))),
        filled,
        p.of(x.in_q, r),
        forall=[r],
    )
    k.vacancy_is_q = p.have(
        "A component with an edge and an empty hospital is in Q",
        implies(both(s.has_hospital(L, r), empty), x.in_q(r)),
        sizes,
        p.of(x.hospitals(r), g),
        forall=[r, g],
    )
    apart = both(
        iff(s.has_hospital(L, r), either(x.in_p(r), x.in_q(r))),
        no(both(x.in_p(r), x.in_q(r))),
        iff(x.in_r(r), both(no(s.has_hospital(L, r)), s.is_sought(r))),
    )
    k.apart = p.have(
        "A component with an edge is in just one of P and Q, and one in R has none",
        apart,
        sizes,
        p.of(x.in_r, r),
        forall=[r],
    )
    k.alone = p.induct(
        "A hospital with no edge in L is joined to no other",
        J,
        r,
        lambda g: either(g == r, both(s.has_hospital(L, r), s.has_hospital(L, g))),
        x.linked,
        forall=[r],
    )
    k.q_joined = p.have(
        "What is joined to Q is in Q",
        implies(both(x.in_q(r), J(r, h)), x.in_q(h)),
        k.q_has_vacancy(r),
        k.vacancy_is_q,
        k.apart(r),
        k.alone(r),
        joining(p),
        forall=[r, h],
    )
    leaves = x.leaves(r)
    own = p.have(
        "A leaf at r is a leaf of its component",
        implies(both(L(d, r), x.is_leaf(d)), leaves(d)),
        p.of(leaves, d),
        p.of(x.doctors(r), d),
        J.stays,
    )
    k.leaf_leads = p.have(
        "Every leaf is d_X for some X in P*",
        iff(x.leads(d, r), both(L(d, r), x.is_leaf(d))),
        own,
        p.of(x.leads, d, r),
        lemma_9(p)(r),
        tree.spare(r),
        p.small(leaves),
        k.apart(r),
        forall=[d, r],
    )
    with p.suppose(
        "(d, r) and (c, h) are such pairs in one component", x.leads(d, r), x.leads(c, h), J(r, h)
    ):
        same = p.have(
            "c = d",
            c == d,
            own,
            p.of(x.leads, d, r),
            p.of(x.leads, c, h),
            p.small(leaves),
            p.of(leaves, c),
            p.of(x.doctors(r), c),
        )
        k.one_leader = p.have(
            "And h = r",
            both(c == d, h == r),
            same,
            p.of(x.leads, d, r),
            p.of(x.leads, c, h),
            p.of(x.is_leaf, d),
            forall=[d, r, c, h],
        )
    only = every(s.H, lambda g: implies(L(d, g), g == h))
    k.leader = p.have(
        "(d_X, h_X) is in μ, and is the one edge of d_X in L",
        implies(x.leads(d, h), both(x.in_p(h), L(d, h), mu(d, h), only)),
        p.of(x.leads, d, h),
        p.of(x.is_leaf, d),
        lemma_5(p),
        p.given("R2"),
        forall=[d, h],
    )
    with p.suppose("d has (d, h) in L and (d, g) outside it", L(d, h), s.edge(d, g), no(L(d, g))):
        k.other_edge = p.have(
            "Then d is a leaf, so it is some d_X",
            x.leads(d, h),
            k.leaf_leads(d, h),
            p.of(x.is_leaf, d),
            two_edges(p),
            in_e(p),
            forall=[d, h, g],
        )
    return k
