"""A conjecture in the vocabulary, read as a plain predicate and as a formula."""

from collections.abc import Callable
from inspect import signature
from typing import Any

from closura.errors import InputError
from closura.proving.posed import Posed
from closura.proving.vocabulary import Pairs, Vocabulary, formula_in
from closura_spec.model import Matching
from closura_spec.symbolic.logic import Formula
from closura_spec.symbolic.notions import Seated


def arity(function: Callable[..., Any]) -> int:
    """How many stable matchings a function takes after the market."""
    return sum(p.default is p.empty for p in signature(function).parameters.values()) - 1


def holds(function: Callable[..., Any], market: Posed) -> bool:
    """Whether the function's claim is true of a known instance and matchings."""
    instance = market.instance
    world, ds, hs = Seated.of(instance), list(instance.doctors), list(instance.hospitals)
    words = Vocabulary(world, market.notion)

    def known(matching: Matching) -> Pairs:
        return Pairs(words, world.u.set(world.D, world.H, lambda d, h: (ds[d], hs[h]) in matching))

    return bool(formula_in(function(words, *map(known, market.chosen[: arity(function)]))))


def formulas(
    conjecture: Any, world: Seated, kept: list[str]
) -> tuple[dict[str, Formula], Formula, list[Any]]:
    """The hypotheses, the conclusion, and the sets that they speak of."""
    words = Vocabulary(world, conjecture.notion)
    sets = [world.u.unknown(f"stable{i}", world.D, world.H) for i in range(conjecture._matchings)]
    matchings = [Pairs(words, own) for own in sets]

    def read(function: Callable[..., Any]) -> Formula:
        try:
            return formula_in(function(words, *matchings[: arity(function)]))
        except Exception as error:
            raise InputError(f"{conjecture.name} failed with {error!r}") from error

    premises = world.premises() | {
        f"matching {i} is stable": words.is_stable(m).formula for i, m in enumerate(matchings, 1)
    }
    premises |= {f"hypothesis {name}": read(conjecture.hypotheses[name]) for name in kept}
    return premises, read(conjecture.conclusion), [*sets, *words._defined]
