"""Which stable matchings the functions of a stated conjecture take, as their parameters show."""

from collections.abc import Callable, Iterable, Sequence
from inspect import signature
from typing import Any, TypeVar

from closura.errors import InputError

T = TypeVar("T")
Function = Callable[..., Any]


def matchings_needed(conjecture: Any, kept: Iterable[str]) -> int:
    """How many its functions name. To count one more would be to assume that there is one."""
    functions = conjecture.conclusion, *(conjecture.hypotheses[name] for name in kept)
    named = [_required(function)[1:] for function in functions]
    places: dict[str, int] = {}
    for names in named:
        for place, name in enumerate(names, start=1):
            if places.setdefault(name, place) != place and not name.startswith("_"):
                raise InputError(
                    f"{conjecture.name}: {name!r} is matching {places[name]} in one function and "
                    f"{place} in another; give each the same parameters, in the same order"
                )
    if (star := _star(conjecture.conclusion)) and not star.startswith("_"):
        raise InputError(
            f"{conjecture.name}: the conclusion does not show how many stable matchings it is "
            f"about; name each, in place of *{star}"
        )
    return max(map(len, named))


def taken_by(function: Function, matchings: Sequence[T], after: int = 1) -> Sequence[T]:
    """Those that a function takes after its first parameters. With a star it takes them all."""
    return matchings if _star(function) else matchings[: len(_required(function)) - after]


def _required(function: Function) -> list[str]:
    parameters = signature(function).parameters.values()
    by_place = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    return [p.name for p in by_place if p.default is p.empty]


def _star(function: Function) -> str | None:
    parameters = signature(function).parameters.values()
    return next((p.name for p in parameters if p.kind is p.VAR_POSITIONAL), None)
