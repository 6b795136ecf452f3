"""The stream of generated instances. Number i depends only on the seed, the scope and i."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import count
from random import Random
from typing import Any

from closura.errors import InputError, require_one_of
from closura.generating.families import crowds, extremes, gadgets, groups, planted, rivals, schools
from closura.generating.families.draft import Draft
from closura.generating.scope import USUAL_SIZE, Problem, Scope
from closura.instance import Instance, public
from closura_spec.extension.notions import Notion

FAMILIES: dict[str, tuple[Callable[[Draft, int], None], int]] = {
    "uniform": (planted.uniform, 2),
    "planted": (planted.planted, 10),
    "near-miss": (planted.near_miss, 3),
    "islands": (planted.islands, 0),
    "crowded": (crowds.crowded, 2),
    "long-path": (crowds.long_path, 1),
    "cascade": (crowds.cascade, 2),
    "vacancy": (gadgets.vacancy, 2),
    "gadgets": (gadgets.gadgets, 1),
    "rivals": (rivals.rivals, 1),
    "full-groups": (groups.full_groups, 0),
    "inner-moves": (groups.inner_moves, 0),
    "schools": (schools.schools, 0),
    "long-lists": (extremes.long_lists, 0),
    "rejections": (extremes.rejections, 0),
}
"""Each generator, and its weight in the mix."""

LINEAR = "schools", "long-lists", "rejections"
"""The generators of large cases, whose cost follows the agents."""

QUADRATIC = 2000
"""The most agents a side for the generators that hold a table of all pairs."""

_SEATED = {
    *("uniform", "planted", "near-miss", "islands", "crowded", "rivals"),
    *("full-groups", "inner-moves", "long-lists"),
}
"""The generators, beside `schools`, that can give hospitals several seats themselves."""

_STRETCH = dict.fromkeys(("long-path", "cascade", "vacancy"), (1, 1, 2, 3)) | {"islands": (3, 5)}
"""Factors on the size, for the families that need room for their chains or parts."""


def nth_instance(
    rng: Random, scope: Scope, number: int, rivalry: bool = False
) -> tuple[str, Instance]:
    """The stream's instance of this number. Where large ones are allowed, they come and grow."""
    if scope.max_size > USUAL_SIZE and number % (10 if number < 300 else 200) == 9:
        most = min(scope.max_size, 400) if scope.complete else scope.max_size
        rungs = [*(n for n in (150, 600, 2400, 10_000, 40_000) if n < most), most]
        step, family = divmod(number // 10 if number < 300 else number // 200, len(LINEAR))
        return draw_instance(rng, scope, LINEAR[family], rungs[step % len(rungs)])
    return draw_instance(rng, scope, "rivals" if rivalry and number % 2 else None)


def draw_instance(
    rng: Random, scope: Scope, family: str | None = None, size: int | None = None
) -> tuple[str, Instance]:
    """An instance in the scope, after the name of its family."""
    for attempt in range(1000):
        if attempt == 20 or (attempt == 3 and size and size > USUAL_SIZE):
            family, size = "planted", size and min(size, 12)  # that family does not fit the scope
        name, agents = family or rng.choice(_lots(scope)), size
        if agents is None:
            most = min(scope.max_size, 200)
            agents = min(most, _size(rng, most) * rng.choice(_STRETCH.get(name, (1,))))
        if name not in LINEAR and agents > QUADRATIC:
            raise InputError(f"only the families {', '.join(LINEAR)} go past {QUADRATIC:,} a side")
        _fill(draft := Draft(rng, scope), name, agents)
        if (instance := _finished(draft)) is not None:
            return name, instance
    raise InputError("the generator finds no instance in this scope")


def _finished(draft: Draft) -> Instance | None:
    """The draft's instance, unless it misses one of the options that a draft cannot ensure."""
    instance, scope = public(draft.finish()), draft.scope
    return instance if not (scope.non_empty or scope.solvable) or scope.admits(instance) else None


def _fill(draft: Draft, family: str, agents: int) -> None:
    """Seats come from the generator itself, or are added to its market of one seat each."""
    scope, generator = draft.scope, FAMILIES[family][0]
    if not scope.capacities or family == "schools" or (family in _SEATED and draft.chance(0.35)):
        generator(draft, agents)
        return
    draft.scope = replace(scope, capacities=False)
    generator(draft, min(agents, max(1, scope.max_size - 2)))
    draft.scope = scope
    draft.add_seats()


@cache
def _lots(scope: Scope) -> list[str]:
    weights = {name: weight for name, (_, weight) in FAMILIES.items()}
    if scope.problem == "degree-two":
        weights["vacancy"] *= 8
    if scope.problem != "general":
        weights["gadgets"] = 0
    if scope.capacities:  # the cases are shared between two ways of seating, so each must tell more
        weights["islands"] = 8
    if scope.groups:
        weights |= {"full-groups": 12, "inner-moves": 12}
    return [name for name, weight in weights.items() for _ in range(weight)]


def _size(rng: Random, most: int) -> int:
    """Mostly small, where cases are cheap and faults dense, with a tail up to the limit."""
    roll = rng.random()
    if roll < 0.99:
        return min(most, rng.randint(3, 8) if roll < 0.7 or most < 9 else rng.randint(9, 18))
    return most if roll > 0.997 else rng.randint((most + 3) // 4, most)


def numbered_random(seed: int, number: int) -> Random:
    """The source of randomness for one case."""
    return Random((seed << 64) + 2 * number + (seed < 0))


def generate(
    *,
    problem: Problem = "general",
    notion: Notion = "strong",
    capacities: bool = False,
    groups: bool = False,
    complete: bool = False,
    equal_sides: bool = False,
    non_empty: bool = False,
    solvable: bool = False,
    max_size: int = 60,
    size: int | None = None,
    family: str | None = None,
    seed: int = 0,
    **shape: Any,
) -> Iterator[Instance]:
    """The endless stream of instances that `audit` generates.

    Args:
        size: Aim every instance at this many agents a side, and allow no more.
        family: Use one generator only: "uniform", "planted", "near-miss", "islands",
            "crowded", "long-path", "cascade", "vacancy", "gadgets", "rivals", "full-groups",
            "inner-moves", "schools", "long-lists" or "rejections".
        shape: For the family "schools", which these imply: `seats`, `list_length`,
            `popularity`, `agreement`, `classes`, `ties`, `closable` and `planted`.

    The other arguments are those of `audit`.
    """
    require_one_of("family", family or "planted", FAMILIES)
    scope = Scope.among(locals() | {"max_size": max_size if size is None else size})
    if not shape and (family != "schools" or solvable):
        if family is None and size is None:
            return (nth_instance(numbered_random(seed, i), scope, i)[1] for i in count())
        return (draw_instance(numbered_random(seed, i), scope, family, size)[1] for i in count())
    require_one_of("with the options of a market, the family", family or "schools", ["schools"])
    if capacities:
        shape = {"seats": 3} | shape
    market = schools.Shape(**shape | ({"planted": True} if solvable else {}))
    scope = replace(scope, capacities=capacities or market.seats > 1)

    def shaped(number: int) -> Instance:
        rng = numbered_random(seed, number)
        for _ in range(100):
            schools.schools(draft := Draft(rng, scope), scope.max_size, market)
            if (instance := _finished(draft)) is not None:
                return instance
        raise InputError("no market of this shape was found in this scope")

    return map(shaped, count())
