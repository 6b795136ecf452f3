"""Worlds that are made from another. A market is a few relations, and a change replaces one."""

from copy import copy
from functools import cached_property
from typing import Any

from closura_spec.enumeration.small_instances import with_seats
from closura_spec.extension.changes import LONGEST_LIST, rankings_of_some
from closura_spec.prover.logic import (
    Agent,
    Formula,
    Relation,
    Sort,
    both,
    either,
    every,
    implies,
    no,
    when,
)
from closura_spec.prover.universes import TooLarge, Unbounded
from closura_spec.symbolic.notions import Seated


def changed(world: Seated, **relations: Any) -> Seated:
    """A world with the same agents and these relations. It forgets what followed from the old."""
    new = copy(world)
    for name in vars(world):
        if isinstance(getattr(Seated, name, None), cached_property):
            delattr(new, name)
    vars(new).update(relations)
    return new


def without_doctor(world: Seated, doctor: Agent) -> Seated:
    """The doctor has no pair."""
    return changed(world, edge=lambda d, h: both(world.edge(d, h), d != doctor))


def without_hospital(world: Seated, hospital: Agent) -> Seated:
    """The hospital has no pair."""
    return changed(world, edge=lambda d, h: both(world.edge(d, h), h != hospital))


def with_closable(world: Seated, hospital: Agent) -> Seated:
    """The hospital is closable."""
    return changed(world, closable=lambda h: either(world.closable(h), h == hospital))


def with_seat(world: Seated, hospital: Agent) -> Seated:
    """The hospital has one more seat."""
    new = changed(world, seats=lambda h: world.seats(h) + when(h == hospital, 1), capacities=True)
    if world.known is not None:
        names = world.known.hospitals
        new.known = with_seats(world.known, {h: new.seats(j) for j, h in enumerate(names)})
    return new


def with_list(world: Seated, doctor: Agent, order: Relation) -> Seated:
    """The doctor has another list. `order(h, g)` says that both are on it, and h is as good."""

    def edge(d: Agent, h: Agent) -> Formula:
        return both(world.edge(d, h), implies(d == doctor, order(h, h)))

    def likes(d: Agent, h: Agent, g: Agent) -> Formula:
        as_good = implies(order(g, g), order(h, g))  # those who are not listed tie for last
        others = implies(d != doctor, world.doctor_likes(d, h, g))
        return both(implies(d == doctor, as_good), others)

    return changed(world, edge=edge, doctor_likes=likes)


def orders(world: Seated, doctor: Agent) -> Sort:
    """A sort of relations that has every list of some of the doctor's hospitals."""
    H = world.H
    if isinstance(world.u, Unbounded):
        return world.u.sets(H, H)
    possible = [h for h in H if world.edge(doctor, h) is not False]
    if len(possible) > LONGEST_LIST:
        raise TooLarge

    def order(ranks: dict[Agent, int]) -> Relation:
        return lambda h, g: h in ranks and g in ranks and ranks[h] <= ranks[g]

    return list(map(order, rankings_of_some(possible, with_ties=True)))


def is_list(world: Seated, doctor: Agent, order: Relation) -> Formula:
    """The relation is a total preorder on some of the doctor's hospitals."""
    H = world.H

    def is_total(h: Agent, g: Agent) -> Formula:
        listed, related = both(order(h, h), order(g, g)), either(order(h, g), order(g, h))
        return both(implies(listed, related), implies(related, listed))

    return both(
        every(H, lambda h: implies(order(h, h), world.edge(doctor, h))),
        every(H, H, is_total),
        every(H, H, H, lambda f, g, h: implies(both(order(f, g), order(g, h)), order(f, h))),
    )


def has_no_tie(world: Seated, order: Relation) -> Formula:
    """The list is strict."""
    return every(world.H, world.H, lambda h, g: implies(both(order(h, g), order(g, h)), h == g))


def has_closable_last(world: Seated, order: Relation) -> Formula:
    """The list meets (⋆)."""

    def is_in_order(h: Agent, g: Agent) -> Formula:
        return no(both(order(h, g), world.closable(h), no(world.closable(g))))

    return every(world.H, world.H, is_in_order)
