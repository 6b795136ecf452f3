"""Names, keys and pairs of names, with errors that say where."""

import re
from collections.abc import Collection, Iterable, Mapping
from numbers import Integral, Real
from typing import Any
from unicodedata import normalize

from closura.errors import InputError, unmodelled
from closura.lists import limits
from closura_spec.paper.model import Edge, Instance

LOWER_QUOTA = re.compile("(?i)lower|^min")


def name_of(value: object, place: str) -> str:
    """A name as text. Numbers are names too, and 1.0 is 1."""
    if isinstance(value, str):
        if not value:
            raise InputError(f"{place}: a name is empty")
        if not value.isascii() and any("\ud800" <= c <= "\udfff" for c in value):
            raise InputError(f"{place}: the name {value!r} is not valid Unicode")
        return str(value)
    if isinstance(value, Real) and not isinstance(value, bool) and value - value == 0:
        if isinstance(value, int) and value.bit_length() > 3 * limits.DIGITS:
            raise InputError(f"{place}: a number has too many digits for a name")
        whole = isinstance(value, Integral) or float(value).is_integer()
        return str(int(value)) if whole else str(value)  # type: ignore[call-overload]
    if is_list(value):
        raise InputError(f"{place}: lists nest too deep; expected a name and found a list")
    raise InputError(f"{place}: expected a name and found {value!r:.60}")


def is_list(value: object) -> bool:
    """Whether the value is a list, a tuple, a set, an array or the like."""
    if type(value) in (list, tuple):  # far quicker than the rest
        return True
    return (
        isinstance(value, Iterable)
        and not isinstance(value, str | bytes | Mapping)
        and getattr(value, "ndim", 1) > 0
    )


def suggestion(name: str, known: Iterable[str]) -> str:
    """A question that offers the known name closest to a misspelt one, if any is close."""
    from difflib import get_close_matches  # only an error needs it

    folded = {other.casefold()[:80]: other for other in known}
    close = get_close_matches(normalize("NFKC", name).casefold()[:80], folded, n=1)
    return f"; did you mean {folded[close[0]]!r}?" if close else ""


def defined(name: str, names: Collection[str], side: str, place: str) -> str:
    """The name, which must be that of a doctor or of a hospital."""
    if name in names:
        return name
    for spelling in normalize("NFC", name), normalize("NFD", name):  # an accent has two encodings
        if spelling in names:
            return spelling
    raise InputError(f"{place}: there is no {side} {name!r}{suggestion(name, names)}")


def keyed(table: object, kind: str) -> dict[str, Any]:
    """A mapping, with its keys read as names."""
    if not isinstance(table, Mapping):
        raise InputError(f"expected a mapping from each {kind} to its entry, not {table!r:.60}")
    limits.within(limits.AGENTS, len(table), "agents a side")
    named = {}
    for key, value in table.items():
        name = key if type(key) is str and key and key.isascii() else name_of(key, f"a {kind}")
        if name in named:
            raise InputError(f"{kind} {name!r} is defined twice")
        named[name] = value
    return named


def require_keys(
    entry: Mapping[Any, Any], known: Collection[str], needed: Iterable[str], place: str = ""
) -> None:
    """Refuse a lower quota, an unknown key or a missing one. The top level has no place."""
    start, level = (f"{place}: ", "") if place else ("", " at the top level")
    for key in entry:
        if LOWER_QUOTA.search(str(key)):
            raise unmodelled(f"{place} has the key {key!r}" if place else f"there is a key {key!r}")
        if key not in known:
            hint = suggestion(str(key), known) or f"; the keys are {', '.join(known)}"
            raise InputError(f"{start}unknown key {key!r}{level}{hint}")
    for key in needed:
        if key not in entry:
            raise InputError(f"{start}the key {key!r} is missing")


def seats_of(value: Any, place: str) -> int:
    """A capacity."""
    number: Any = value
    if not isinstance(value, Real) or isinstance(value, bool) or number < 0 or number % 1 != 0:
        raise InputError(f"{place}: expected a whole number of seats, not {value!r:.60}")
    limits.within(limits.SEATS, number, "seats", place)
    return int(number)


def read_pairs(value: Any, place: str) -> list[Edge]:
    """Pairs, or a mapping from doctor to hospital in which None is "unmatched"."""
    if isinstance(value, Mapping):
        value = [pair for pair in value.items() if pair[1] is not None]
    if not is_list(value):
        raise InputError(f"{place}: expected pairs or doctor → hospital, not {value!r:.60}")
    pairs = []
    for pair in value:
        names = list(pair) if is_list(pair) and not isinstance(pair, set | frozenset) else []
        if len(names) != 2:
            raise InputError(f"{place}: expected a pair [doctor, hospital], not {pair!r:.60}")
        pairs.append((name_of(names[0], place), name_of(names[1], place)))
    return pairs


def acceptable(instance: Instance, doctor: str, hospital: str, place: str) -> Edge:
    """The pair, which must be one of the instance."""
    if hospital in instance.doctors.get(doctor, ()):
        return doctor, hospital
    doctor = defined(doctor, instance.doctors, "doctor", place)
    hospital = defined(hospital, instance.hospitals, "hospital", place)
    if hospital not in instance.doctors[doctor]:
        raise InputError(f"{place}: {doctor} and {hospital} do not both list each other")
    return doctor, hospital
