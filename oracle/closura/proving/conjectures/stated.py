"""A conjecture in the vocabulary, read as a plain predicate and as a formula."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from closura.errors import InputError, SelfCheckError
from closura.generating.scope import Problem
from closura.proving.conjectures.parameters import matchings_named, taken_by
from closura.proving.conjectures.ranges import Pairs
from closura.proving.conjectures.vocabulary import Vocabulary
from closura.proving.conjectures.words import Truth, formula_in
from closura_impl.processes.deadline import OutOfTime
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


class Known:
    """The vocabulary of a known market, with the matchings that are chosen, under their names."""

    def __init__(
        self, case: Posed, problem: Problem = "general", names: Sequence[str] = ()
    ) -> None:
        self.world = Seated.of(case.instance)
        self.words = Vocabulary(self.world, case.notion, problem)
        self.matchings = _named(self.words, list(map(self.world.constant, case.chosen)), names)

    def truth(self, function: Callable[..., Any]) -> Truth:
        """The function's claim, whose formula is True or False."""
        truth: Truth = function(self.words, *taken_by(function, self.matchings))
        formula_in(truth)
        return truth


def holds(function: Callable[..., Any], market: Posed, problem: Problem = "general") -> bool:
    """Whether the function's claim is true of a known instance and matchings."""
    return bool(Known(market, problem).truth(function).formula)


@contextmanager
def blaming(place: str, detail: Callable[[], str] = str) -> Iterator[None]:
    """An error in a user's function is bad input."""
    try:
        yield
    except (SelfCheckError, OutOfTime, TooLarge, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{place} failed with {error!r}{detail()}") from error


def read(conjecture: Any, world: Seated, kept: list[str]) -> Stated:
    """The conjecture, with those of its hypotheses that are kept."""
    words = Vocabulary(world, conjecture.notion, conjecture.problem)
    names = matchings_named(conjecture, kept)
    sets = [world.u.unknown(f"stable{i}", world.D, world.H) for i in range(len(names))]
    matchings = _named(words, sets, names)

    def formula(function: Callable[..., Any]) -> Formula:
        with blaming(conjecture.name):
            return formula_in(function(words, *taken_by(function, matchings)))

    premises = world.premises()
    if conjecture.problem != "general":
        premises[f"the problem is {conjecture.problem}"] = _is_of(conjecture.problem, world)
    for number, matching in enumerate(matchings, start=1):
        premises[f"matching {number} is stable"] = words.is_stable(matching).formula
    premises |= {f"hypothesis {name}": formula(conjecture.hypotheses[name]) for name in kept}
    return Stated(words, matchings, premises, formula(conjecture.conclusion))


def _named(words: Vocabulary, sets: list[Any], names: Sequence[str]) -> list[Pairs]:
    words._context.names += names
    names = names or ["μ"] * len(sets)
    return [Pairs(words._context, own, "{}", name) for own, name in zip(sets, names, strict=True)]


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
