"""Where a matching stands by an objective."""

from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple, Self

from closura.lists.numbers import is_unambiguous, rounded
from closura_spec.rewriting.assertions import Costs
from closura_spec.rewriting.rulings import Ruling

LONGEST = 60
"""In digits. A longer number is shown as "about" so much."""


class _Rounded(NamedTuple):
    name: str
    value: int | float
    bound: int | float | None


class Standing(_Rounded):
    """An objective's value, and the bound that no stable matching beats.

    `exact_value` and `exact_bound` are the same as fractions. A cost has no bound until it is
    shown to be the least.
    """

    exact_value: Fraction
    exact_bound: Fraction | None
    needs_exact_form: bool

    @classmethod
    def of(cls, name: str, value: Fraction, bound: Fraction | None, step: Fraction) -> Self:
        """The values that the objective can take are multiples of the step."""
        numbers = rounded(value, value if bound is None else bound)
        standing = cls(name, numbers[0], None if bound is None else numbers[1])
        standing.exact_value, standing.exact_bound = value, bound
        figures = [value] if bound is None else [value, bound]
        standing.needs_exact_form = not all(is_unambiguous(figure, step) for figure in figures)
        return standing

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        document = self._asdict()
        if self.needs_exact_form:
            document["exact_value"] = str(self.exact_value)
        if self.needs_exact_form and self.exact_bound is not None:
            document["exact_bound"] = str(self.exact_bound)
        return document


def standings_of(ruling: Ruling) -> tuple[Standing, ...]:
    """The values and bounds that a ruling establishes."""
    standings = []
    for score in ruling.scores:
        name, value = score.objective.name, score.objective.value
        standings.append(Standing.of(name, value(score.reached), value(score.bound), value(1)))
    if (costs := ruling.shown(Costs)) and ruling.question.cost is not None:
        cost = ruling.question.cost(costs.matching)
        standings.append(Standing.of("cost", cost, cost if costs.is_least else None, Fraction(1)))
    return tuple(standings)


def number_text(number: Fraction) -> str:
    """Such as "1,200", "3.5" or "7/3"."""
    decimal = Context(prec=LONGEST).divide(Decimal(number.numerator), Decimal(number.denominator))
    if max(abs(number.numerator), number.denominator) >= 10**LONGEST:
        return f"about {decimal:.17g}"
    return f"{decimal:,f}" if decimal == number else str(number)


def value_text(name: str, value: Fraction) -> str:
    """Such as "912 placed"."""
    return f"{number_text(value)} placed" if name == "size" else f"{name} {number_text(value)}"


def standing_text(standing: Standing) -> str:
    """Such as "912 placed; no stable matching places more than 927"."""
    name, value, bound = standing.name, standing.exact_value, standing.exact_bound
    if bound is None:
        return f"{value_text(name, value)}, the least so far"
    if value == bound:
        return f"{value_text(name, value)}, which is optimal"
    beyond = {"size": "places more than", "weight": "weighs more than"}.get(name, "gets below")
    return f"{value_text(name, value)}; no stable matching {beyond} {number_text(bound)}"


def standing_sentences(standings: tuple[Standing, ...]) -> list[str]:
    """A sentence for each objective. A later one speaks of those that do as well in the earlier."""
    texts = [standing_text(standing) for standing in standings]
    return [
        f"Given that: {text}." if i else f"{text[0].upper()}{text[1:]}."
        for i, text in enumerate(texts)
    ]
