"""Facts about the sizes of sets of pairs, in any world with seats."""

from typing import Any, NamedTuple

from closura_spec.prover.language import Known, Proof, shared
from closura_spec.prover.logic import both, every, implies, some, when


class Loads(NamedTuple):
    """Words and laws for a set of pairs F."""

    doctors: Any
    """D[F]."""
    hospitals: Any
    """The hospitals of a doctor in F."""
    loads: Any
    """The weighting of each hospital by |F(h)|."""
    at_most: Known
    """|D[F]| ≤ Σ |F(h)|."""
    at_least: Known
    """The converse, if no doctor has two pairs."""


@shared
def subset_is_smaller(p: Proof) -> Known:
    """For any two sets of doctors."""
    s = p.s
    a, b = p.any(s.doctor_sets, s.doctor_sets)
    with p.suppose("A ⊆ B are sets of doctors", every(s.D, lambda d: implies(a(d), b(d)))):
        return p.add("|A| ≤ |B|", [a], [b], forall=[a, b])


@shared
def loads(p: Proof) -> Loads:
    """Count the pairs by their doctors, and by their hospitals."""
    s, u = p.s, p.u
    f, d = p.any(s.edge_sets, s.D)
    doctors = u.family([s.edge_sets], s.D, s.has_doctor)
    hospitals = u.family([s.edge_sets, s.D], s.H, lambda m, c, h: m(c, h))
    load = u.family([s.edge_sets], s.H, lambda m, h: s.held(m, h).size)
    own, count = hospitals(f, d), when(doctors(f)(d), 1)
    tables = [hospitals, s.held, load(f)]
    some_pair = p.have(
        "A doctor of a set of pairs F has at least one hospital in it",
        count <= own.size,
        p.small(own),
        own,
        p.of(doctors(f), d),
        forall=[d],
    )
    at_most = p.swap(
        "So |D[F]| ≤ Σ |F(h)|",
        doctors(f),
        load(f),
        lambda c: hospitals(f, c),
        lambda h: s.held(f, h),
        some_pair,
        tables,
        forall=[f],
    )
    with p.suppose("no doctor has two pairs in F", s.places_once(f)):
        one_pair = p.have(
            "A doctor of F has one hospital, and any other none",
            own.size <= count,
            p.small(own),
            own,
            p.of(doctors(f), d),
            forall=[d],
        )
        at_least = p.swap(
            "So Σ |F(h)| ≤ |D[F]|",
            load(f),
            doctors(f),
            lambda h: s.held(f, h),
            lambda c: hospitals(f, c),
            one_pair,
            tables,
            forall=[f],
        )
    return Loads(doctors, hospitals, load, at_most, at_least)


@shared
def fewer_everywhere(p: Proof) -> Known:
    """For sets of pairs F and G, and a hospital g: a lead of G at each hospital adds up."""
    s, counted = p.s, loads(p)
    f, other, g = p.any(s.edge_sets, s.edge_sets, s.H)
    is_fewer = every(s.H, lambda h: s.held(f, h).size <= s.held(other, h).size)
    lead = s.held(other, g).size - s.held(f, g).size
    with p.suppose(
        "no hospital has more pairs in F than in G, and no doctor has two in G",
        is_fewer,
        s.places_once(other),
    ):
        total = p.add(
            "The sums compare likewise", [counted.loads(f)], [counted.loads(other)], at=[g]
        )
        return p.have(
            "So G has more doctors than F, by at least its lead at any one hospital",
            counted.doctors(f).size + lead <= counted.doctors(other).size,
            total,
            counted.at_most(f),
            counted.at_least(other),
            p.of(counted.loads(f), g),
            p.of(counted.loads(other), g),
            forall=[f, other, g],
        )


@shared
def shares(p: Proof) -> tuple[Any, Known]:
    """For a matching, some doctors A and a quota: its hospitals' shares of A add up to its own."""
    s, u, counted = p.s, p.u, loads(p)
    m, a, q, h = p.any(s.edge_sets, s.doctor_sets, s.Q, s.H)
    share = u.family(
        [s.edge_sets, s.doctor_sets, s.Q],
        s.H,
        lambda m, a, q, g: when(s.inside(g, q), s.held_among(m, a, g).size),
    )
    f = u.set(s.D, s.H, lambda d, g: both(a(d), m(d, g), s.inside(g, q)))
    own, among, joined = s.held(f, h), s.held_among(m, a, h), s.joined_among(m, a, q)
    smaller = subset_is_smaller(p)
    each = p.have(
        "Let F be a matching's pairs of A within a quota. Each hospital has its share of A in F",
        share(m, a, q)(h) == own.size,
        smaller(own, among),
        smaller(among, own),
        p.have("One outside the quota has none", implies(some(s.D, own), s.inside(h, q)), own, f),
        p.small(own),
        p.of(share(m, a, q), h),
        own,
        among,
        f,
        forall=[h],
    )
    less, more = share(m, a, q), counted.loads(f)
    definitions = [f, s.joined(m, q)]
    sums = [
        p.add("So the shares add up to no more than Σ |F(h)|", [less], [more], each),
        p.add("And to no less", [more], [less], each),
        p.add("F has only the quota's doctors of A", [counted.doctors(f)], [joined], definitions),
        p.add("And all of them", [joined], [counted.doctors(f)], definitions),
    ]
    with p.suppose("no doctor has two pairs in the matching", s.places_once(m)):
        once = p.have("Nor in F", s.places_once(f), f)
        return share, p.have(
            "So the hospitals' shares add up to the quota's",
            less.size == joined.size,
            sums,
            once,
            counted.at_most(f),
            counted.at_least(f),
            forall=[m, a, q],
        )
