"""A conjecture in the vocabulary, read as a plain predicate and as a formula."""

from collections.abc import Callable
from typing import Any, NamedTuple

from closura.errors import InputError
from closura.generating.scope import Problem
from closura.proving.conjectures.parameters import matchings_needed, taken_by
from closura.proving.conjectures.vocabulary import Pairs, Vocabulary, formula_in
from closura_spec.prover.logic import Formula, both, every, no, some
from closura_spec.prover.universes import TooLarge
from closura_spec.statements.posed import Posed
from closura_spec.symbolic.notions import Seated


class Stated(NamedTuple):
    """A conjecture in a world of unknowns."""

    words: Vocabulary
    matchings: list[Pairs]
    premises: dict[str, Formula]
    conclusion: Formula


def holds(function: Callable[..., Any], market: Posed) -> bool:
    """Whether the function's claim is true of a known instance and matchings."""
    world = Seated.of(market.instance)
    words = Vocabulary(world, market.notion)
    known = [Pairs(words, world.constant(own)) for own in taken_by(function, market.chosen)]
    return bool(formula_in(function(words, *known)))


def read(conjecture: Any, world: Seated, kept: list[str]) -> Stated:
    """The conjecture, with those of its hypotheses that are kept."""
    words = Vocabulary(world, conjecture.notion)
    count = matchings_needed(conjecture, kept)
    sets = [world.u.unknown(f"stable{i}", world.D, world.H) for i in range(count)]
    matchings = [Pairs(words, own) for own in sets]

    def formula(function: Callable[..., Any]) -> Formula:
        try:
            return formula_in(function(words, *taken_by(function, matchings)))
        except TooLarge:
            raise
        except Exception as error:
            raise InputError(f"{conjecture.name} failed with {error!r}") from error

    premises = world.premises()
    if conjecture.problem != "general":
        premises[f"the problem is {conjecture.problem}"] = _is_of(conjecture.problem, world)
    for number, matching in enumerate(matchings, start=1):
        premises[f"matching {number} is stable"] = words.is_stable(matching).formula
    premises |= {f"hypothesis {name}": formula(conjecture.hypotheses[name]) for name in kept}
    return Stated(words, matchings, premises, formula(conjecture.conclusion))


def _is_of(problem: Problem, world: Seated) -> Formula:
    """`Scope.objection`, as a formula."""
    if problem == "separated":
        return world.is_separated()
    if problem == "degree-two":
        return every(world.D, world.has_at_most_two)
    if problem in ("envy-free", "envy-free-complete"):
        return world.is_house_market()
    none_closes = no(some(world.H, world.closable))
    return both(none_closes, world.is_strict()) if problem == "strict" else none_closes
