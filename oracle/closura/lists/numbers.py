"""Numbers as users write them, exactly; and as JSON numbers, which may have to round."""

import re
from contextlib import suppress
from fractions import Fraction
from math import ceil, inf, nextafter, ulp
from typing import Self

from closura.errors import InputError
from closura.lists import limits
from closura_spec.rewriting.assertions import Figure

Number = int | float

_WRITTEN = re.compile(r"[-+]?[0-9./]+(?:[eE][-+]?[0-9]{1,3})?")
_BEYOND_FLOATS = 10**308
_TOO_LONG = 10**limits.DIGITS


class Numeral(float):
    """A JSON number with a point or an exponent. It keeps the digits that a float would lose."""

    text: str

    def __new__(cls, text: str) -> Self:
        number = super().__new__(cls, text)
        number.text = str(text)
        return number


def exact(value: object, place: str, what: str) -> Fraction:
    """A number as it is written, so that 0.1 is a tenth."""
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        return within_limit(Fraction(value), place)
    text = value.text if isinstance(value, Numeral) else str(value)
    with suppress(ValueError, ZeroDivisionError):
        if _WRITTEN.fullmatch(text):
            return within_limit(Fraction(text), place)
    raise InputError(f"{place}: expected a number as the {what}, and found {value!r:.40}")


def within_limit(number: Fraction, place: str) -> Fraction:
    """The number, which must be short enough to print and to read back."""
    if abs(number.numerator) >= _TOO_LONG or number.denominator >= _TOO_LONG:
        raise InputError(f"{place}: more than the limit of {limits.DIGITS:,} digits")
    return number


def nearest(number: Fraction) -> Number:
    """The JSON number that is nearest."""
    if number.denominator == 1 or abs(number) > _BEYOND_FLOATS:
        return round(number)
    return float(number)


def is_lossless(number: Fraction) -> bool:
    """Whether the nearest JSON number, as it is written, is the number itself."""
    return Fraction(repr(nearest(number))) == number


def is_unambiguous(number: Fraction, step: Fraction) -> bool:
    """Whether its JSON number loses nothing, and stands for no other multiple of the step."""
    return is_lossless(number) and (number.denominator == 1 or ulp(float(number)) < step)


def rounded(value: Fraction, bound: Fraction) -> tuple[Number, Number]:
    """A value and its bound as JSON numbers. They stay equal if they are.

    Otherwise the bound is rounded outward. That is up, as only weights can be fractions.
    """
    if bound == value or is_lossless(bound):
        return nearest(value), nearest(bound)
    if abs(bound) > _BEYOND_FLOATS:
        return nearest(value), ceil(bound)
    above = float(bound)
    while above < bound or Fraction(repr(above)) < bound:
        above = nextafter(above, inf)
    return nearest(value), above


def rounding_to(number: float) -> Figure:
    """All that has this float as its nearest."""
    ends = []
    for direction in -inf, inf:
        midpoint = (Fraction(number) + Fraction(nextafter(number, direction))) / 2
        if float(midpoint) != number:  # which goes to the even neighbour
            midpoint += (Fraction(number) - midpoint) / _TOO_LONG
        ends.append(midpoint)
    return Figure(*ends)
