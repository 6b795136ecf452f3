"""Demands, objectives and weights as users give them, and as the specification takes them."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache
from math import lcm
from typing import Any, get_args

from closura.errors import InputError, require_one_of
from closura.lists import limits
from closura.lists.documents import document_of
from closura.lists.names import acceptable, is_list, name_of, read_pairs
from closura.lists.numbers import exact, is_lossless, nearest
from closura_spec.extension.demands import Demands
from closura_spec.extension.objectives import Name, Objective
from closura_spec.paper.model import Edge, Instance, Matching

Weights = Mapping[Edge, Any] | Iterable[tuple[Any, Any, Any]]
Cost = Callable[[dict[str, Any], list[Edge]], Any]

_TOO_WIDE = 10**limits.WEIGHT_DIGITS


def demands_of(instance: Instance, forced: Iterable[Edge], forbidden: Iterable[Edge]) -> Demands:
    """The demands for `forced` and `forbidden` arguments, whose pairs must be acceptable."""

    def read(pairs: Iterable[Edge], place: str) -> frozenset[Edge]:
        return frozenset(acceptable(instance, *pair, place) for pair in read_pairs(pairs, place))

    return Demands(read(forced, "forced"), read(forbidden, "forbidden"))


def objectives_of(
    instance: Instance, objective: str | Iterable[str], weights: Weights | None
) -> tuple[Objective, ...]:
    """The objectives for `objective` and `weights` arguments, each once."""
    given: list[Any] = list(objective) if is_list(objective) else [objective]
    for name in given:
        require_one_of("an objective", name, get_args(Name))
    if ("weight" in given) != (weights is not None):
        raise InputError("the objective weight and the weights go together; see --weights")
    return tuple(
        _weight(instance, weights) if name == "weight" else Objective(name)
        for name in dict.fromkeys(given)
    )


def cost_of(instance: Instance, function: Cost | None) -> Callable[[Matching], Fraction] | None:
    """The `cost` argument as an exact function, which calls the user's once for a matching."""
    if function is None:
        return None
    if not callable(function):
        raise InputError(f"cost: expected a function, not {function!r:.60}")

    @cache
    def cost(matching: Matching) -> Fraction:
        try:
            value = function(document_of(instance), sorted(matching))
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            raise InputError(f"cost: the function raised {error!r:.200}") from error
        return exact(value, "cost", "result")

    return cost


def _weight(instance: Instance, weights: Any) -> Objective:
    """The weights in whole numbers, over their least common denominator."""
    if not isinstance(weights, CheckedWeights):
        weights = checked_weights(instance, _rows(weights))
    too_wide = InputError(
        f"weights: over one denominator they pass the limit of {limits.WEIGHT_DIGITS:,} digits"
    )
    scale = 1
    for denominator in {weight.denominator for weight in weights.values()}:
        if (scale := lcm(scale, denominator)) >= _TOO_WIDE:
            raise too_wide
    whole = {edge: w.numerator * (scale // w.denominator) for edge, w in weights.items()}
    if max(map(abs, whole.values()), default=0) >= _TOO_WIDE:
        raise too_wide
    return Objective("weight", whole, scale)


def _rows(weights: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(weights, Mapping):
        weights = ((*pair, weight) if is_list(pair) else pair for pair, weight in weights.items())
    if not is_list(weights):
        raise InputError(f"weights: expected pairs with their weights, not {weights!r:.60}")
    return ((f"weights, row {number}", row) for number, row in enumerate(weights, start=1))


class CheckedWeights(dict[Edge, int | Fraction]):
    """Exact weights of acceptable pairs."""


def checked_weights(instance: Instance, rows: Iterable[tuple[str, Any]]) -> CheckedWeights:
    """The weights in rows of a doctor, a hospital and a number, each after its place."""
    weights = CheckedWeights()
    places: dict[Edge, str] = {}
    for place, row in rows:
        if len(cells := list(row) if is_list(row) else []) != 3:
            raise InputError(
                f"{place}: expected a doctor, a hospital and a weight, not {row!r:.60}"
            )
        edge = acceptable(instance, name_of(cells[0], place), name_of(cells[1], place), place)
        if edge in places:
            raise InputError(f"{place}: the pair is given twice, first at {places[edge]}")
        places[edge], weight = place, cells[2]
        weights[edge] = weight if type(weight) is int else exact(weight, place, "weight")
    return weights


def written_weights(objective: Objective) -> list[list[Any]]:
    """The weights in their JSON form. One that no JSON number holds exactly is text."""
    written = {}
    for whole in set(objective.weights.values()):
        weight = objective.value(whole)
        written[whole] = nearest(weight) if is_lossless(weight) else str(weight)
    return [[*edge, written[whole]] for edge, whole in sorted(objective.weights.items())]
