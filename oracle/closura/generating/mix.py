"""The stream of generated instances. Number i depends only on the seed, the scope and i."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count
from random import Random
from typing import Any

from closura.errors import InputError, require_one_of
from closura.generating import crowds, gadgets, planted, schools
from closura.generating.draft import Draft
from closura.generating.scope import Problem, Scope
from closura.instance import Instance, public
from closura_spec.notions import Notion

FAMILIES: dict[str, tuple[Callable[[Draft, int], None], int]] = {
    "uniform": (planted.uniform, 2),
    "planted": (planted.planted, 10),
    "near-miss": (planted.near_miss, 3),
    "crowded": (crowds.crowded, 2),
    "long-path": (crowds.long_path, 1),
    "cascade": (crowds.cascade, 2),
    "vacancy": (gadgets.vacancy, 2),
    "gadgets": (gadgets.gadgets, 1),
    "schools": (schools.schools, 0),
}
"""Each generator, and its weight in the mix."""


QUADRATIC = 2000
"""The most agents a side for the generators that hold a table of all pairs."""

_STRETCH = dict.fromkeys(("long-path", "cascade", "vacancy"), (1, 1, 2, 3))


def draw_instance(
    rng: Random, scope: Scope, family: str | None = None, size: int | None = None
) -> tuple[str, Instance]:
    """An instance in the scope, after the name of its family."""
    if family is None:
        weights = {name: weight for name, (_, weight) in FAMILIES.items()}
        if scope.problem == "degree-two":
            weights["vacancy"] *= 8
        if scope.problem != "general":
            del weights["gadgets"]
        (family,) = rng.choices(list(weights), list(weights.values()))
    draft = Draft(rng, scope)
    if size is None:  # the sparse families are cheap, and need room for their chains
        most = min(scope.max_size, QUADRATIC)
        size = min(most, _size(rng, most) * rng.choice(_STRETCH.get(family, (1,))))
    if family != "schools" and size > QUADRATIC:
        raise InputError(f"only the family schools goes past {QUADRATIC:,} agents a side")
    FAMILIES[family][0](draft, size)
    return family, public(draft.finish())


def _size(rng: Random, most: int) -> int:
    """Mostly small, where cases are cheap and faults dense, with a tail up to the limit."""
    roll = rng.random()
    if roll < 0.99:
        return min(most, rng.randint(3, 8) if roll < 0.93 else rng.randint(9, 16))
    return most if roll > 0.997 else rng.randint((most + 3) // 4, most)


def numbered_random(seed: int, number: int) -> Random:
    """The source of randomness for one case."""
    return Random(f"{seed}/{number}")


def generate(
    *,
    problem: Problem = "general",
    notion: Notion = "strong",
    capacities: bool = False,
    complete: bool = False,
    equal_sides: bool = False,
    max_size: int = 60,
    size: int | None = None,
    family: str | None = None,
    seed: int = 0,
    **shape: Any,
) -> Iterator[Instance]:
    """The endless stream of instances that `audit` generates.

    Args:
        size: Aim every instance at this many agents a side, and allow no more.
        family: Use one generator only: "uniform", "planted", "near-miss", "crowded",
            "long-path", "cascade", "vacancy", "gadgets" or "schools".
        shape: For the family "schools", which these imply: `seats`, `list_length`,
            `popularity`, `agreement`, `classes`, `ties`, `closable` and `planted`.

    The other arguments are those of `audit`.
    """
    require_one_of("family", family or "planted", FAMILIES)
    scope = Scope.among(locals() | {"max_size": max_size if size is None else size})
    if not shape and family != "schools":
        return (draw_instance(numbered_random(seed, i), scope, family, size)[1] for i in count())
    require_one_of("with the options of a market, the family", family or "schools", ["schools"])
    market = schools.Shape(**shape)
    scope = replace(scope, capacities=capacities or market.seats > 1)

    def shaped(number: int) -> Instance:
        schools.schools(
            draft := Draft(numbered_random(seed, number), scope), scope.max_size, market
        )
        return public(draft.finish())

    return map(shaped, count())
