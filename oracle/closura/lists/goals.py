"""Objectives and weights as users give them, and as the specification's whole numbers."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from math import lcm
from typing import Any, get_args

from closura.errors import InputError, require_one_of
from closura.lists.names import acceptable, is_list, name_of
from closura_spec.model import Edge, Instance
from closura_spec.objectives import Name, Objective

Number = int | float
Weights = Mapping[Edge, Any] | Iterable[tuple[Any, Any, Any]]


@dataclass(frozen=True)
class Goals:
    """Objectives in order of priority. Weights are counted in steps of 1 / `scale`."""

    objectives: tuple[Objective, ...] = ()
    weights: Mapping[Edge, Fraction] = field(default_factory=dict)
    scale: int = 1

    def value(self, objective: Objective, score: int) -> Number:
        """A score as users count it."""
        if objective.name == "weight":
            return score // self.scale if score % self.scale == 0 else score / self.scale
        return score if objective.name == "size" else -score

    def score(self, objective: Objective, value: Number) -> int:
        """The score that a value stands for."""
        if objective.name == "weight":
            return round(Fraction(value) * self.scale)
        return round(value) if objective.name == "size" else -round(value)

    def rows(self) -> list[list[Any]]:
        """The weights in their JSON form. One that no JSON number holds exactly is text."""

        def written(weight: Fraction) -> Number | str:
            if weight.denominator == 1:
                return int(weight)
            return float(weight) if Fraction(repr(float(weight))) == weight else str(weight)

        return [[*edge, written(weight)] for edge, weight in sorted(self.weights.items())]


def goals_of(instance: Instance, objective: str | Iterable[str], weights: Weights | None) -> Goals:
    """The goals for `objective` and `weights` arguments."""
    given: list[Any] = list(objective) if is_list(objective) else [objective]
    for name in given:
        require_one_of("an objective", name, get_args(Name))
    if ("weight" in given) != (weights is not None):
        raise InputError("the objective weight and the weights go together; see --weights")
    if not (isinstance(weights, Mapping | None) or is_list(weights)):
        raise InputError(f"weights: expected pairs with their weights, not {weights!r:.60}")
    rows = (
        [(*pair, w) if is_list(pair) else pair for pair, w in weights.items()]
        if isinstance(weights, Mapping)
        else weights or ()
    )
    exact = checked_weights(instance, ((f"weights, row {i}", row) for i, row in enumerate(rows, 1)))
    scale = lcm(*(weight.denominator for weight in exact.values()))
    whole = {edge: int(weight * scale) for edge, weight in exact.items()}
    names = dict.fromkeys(given)
    return Goals(tuple(Objective(n, whole if n == "weight" else {}) for n in names), exact, scale)


def checked_weights(instance: Instance, rows: Iterable[tuple[str, Any]]) -> dict[Edge, Fraction]:
    """The weights in rows of a doctor, a hospital and a number, each after its place."""
    weights: dict[Edge, Fraction] = {}
    places: dict[Edge, str] = {}
    for place, row in rows:
        if len(cells := list(row) if is_list(row) else []) != 3:
            raise InputError(
                f"{place}: expected a doctor, a hospital and a weight, not {row!r:.60}"
            )
        edge = acceptable(instance, name_of(cells[0], place), name_of(cells[1], place), place)
        if places.setdefault(edge, place) != place:
            raise InputError(f"{place}: the pair is given twice, first at {places[edge]}")
        weights[edge] = _exact(cells[2], place)
    return weights


def _exact(value: object, place: str) -> Fraction:
    """A number as it is written, so that 0.1 is a tenth."""
    with suppress(ValueError, ZeroDivisionError):
        if re.fullmatch(r"[-+]?[0-9./]{1,60}(?:[eE][-+]?[0-9]{1,2})?", text := str(value)):
            return Fraction(text)
    raise InputError(f"{place}: expected a number as the weight, and found {value!r:.40}")
