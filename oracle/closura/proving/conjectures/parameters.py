"""Which stable matchings the functions of a stated conjecture take, as their parameters show."""

from collections.abc import Callable, Iterable, Sequence
from inspect import isfunction, signature
from typing import Any, NamedTuple, TypeVar

from closura.errors import InputError

T = TypeVar("T")
Function = Callable[..., Any]


class _Parameters(NamedTuple):
    required: list[str]
    star: str | None


def matchings_named(conjecture: Any, kept: Iterable[str]) -> list[str]:
    """Those that its functions name. To count one more would be to assume that there is one."""
    conclusion = _parameters(conjecture.conclusion)
    hypotheses = [_parameters(conjecture.hypotheses[name]) for name in kept]
    named = [own.required[1:] for own in [conclusion, *hypotheses]]
    places: dict[str, int] = {}
    for names in named:
        for place, name in enumerate(names, start=1):
            if places.setdefault(name, place) != place and not name.startswith("_"):
                raise InputError(
                    f"{conjecture.name}: {name!r} is matching {places[name]} in one function and "
                    f"{place} in another; give each the same parameters, in the same order"
                )
    if (star := conclusion.star) and not star.startswith("_"):
        raise InputError(
            f"{conjecture.name}: the conclusion does not show how many stable matchings it is "
            f"about; name each, in place of *{star}"
        )
    every = ([own[place] for own in named if own[place:]] for place in range(max(map(len, named))))
    return [min(names, key=lambda name: name.startswith("_")) for names in every]


def names_in(function: Function, usual: Sequence[str], in_use: Sequence[str]) -> list[str]:
    """What a quantifier's function calls its variables, primed where that name is in use."""
    code = function.__code__ if isfunction(function) else None
    own = code.co_varnames[: code.co_argcount] if code else ()
    names = list(own[: len(usual)] if len(own) >= len(usual) else usual)
    for place in range(len(names)):
        while names[place] in in_use:
            names[place] += "′"
    return names


def taken_by(function: Function, matchings: Sequence[T], after: int = 1) -> Sequence[T]:
    """Those that a function takes after its first parameters. With a star it takes them all."""
    required, star = _parameters(function)
    return matchings if star else matchings[: len(required) - after]


def count_taken(function: Function, after: int) -> int:
    """How many matchings a function cannot do without."""
    return len(_parameters(function).required) - after


def _parameters(function: Function) -> _Parameters:
    every = signature(function).parameters.values()
    by_place = [p for p in every if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    required = [p.name for p in by_place if p.default is p.empty]
    return _Parameters(required, next((p.name for p in every if p.kind is p.VAR_POSITIONAL), None))
