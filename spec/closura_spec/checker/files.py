"""The market and the proof, read from JSON by the types of their records.

A record is an object with its fields, and with its class as `kind` where there is a choice. A
tuple, a list or a set is an array. A mapping is an object, or with other keys than names an array
of keys with their values. A fraction is text, such as "7/3".
"""

import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, is_dataclass
from fractions import Fraction
from pathlib import Path
from types import GenericAlias, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from closura_spec.checker import Refused, require
from closura_spec.checker.claims import CLAIMS, Evidence
from closura_spec.checker.steps.trees import Removals
from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Doctor, Edge, Hospital, Instance, ranking

Ties = Sequence[Sequence[str] | str]

_FORMS = [(Literal[name], *own.__annotations__.values()) for name, own in CLAIMS.items()]
WrittenClaim: Any = Union[*(tuple[form[:-1]] for form in _FORMS)]  # type: ignore[misc]
"""A claim's name, and an argument for each of its parameters."""


@dataclass(frozen=True)
class GroupFile:
    hospitals: frozenset[Hospital]
    capacity: int
    ranking: Ties


@dataclass(frozen=True)
class MarketFile:
    doctors: Mapping[Doctor, Ties]
    hospitals: Mapping[Hospital, Ties]
    closable: frozenset[Hospital] = frozenset()
    capacities: Mapping[Hospital, int] = field(default_factory=dict)
    groups: Mapping[str, GroupFile] = field(default_factory=dict)


@dataclass(frozen=True)
class ProofFile:
    proof_version: Literal[1]
    notion: Notion
    forced: frozenset[Edge]
    forbidden: frozenset[Edge]
    reductions: Sequence[tuple[int, Removals]]
    claims: Sequence[tuple[WrittenClaim, Evidence]]
    has_cost: bool = False


def load(form: type, path: str) -> Any:
    """A file's proof, or its market as an instance."""
    try:
        document = json.loads(Path(path).read_bytes(), object_pairs_hook=unique)
        record = _read(form, document)
        return instance_of(record) if form is MarketFile else record
    except (OSError, ValueError, RecursionError, Refused) as error:
        raise Refused(f"{path}: {error}") from None


def instance_of(market: MarketFile) -> Instance:
    """The instance. The lists must be mutual, and a group's hospitals must rank as it does."""
    doctors = {d: _ranks(d, ties) for d, ties in market.doctors.items()}
    hospitals = {h: _ranks(h, ties) for h, ties in market.hospitals.items()}
    listed = {(d, h) for d in doctors for h in doctors[d]}
    for doctor, hospital in sorted(listed ^ {(d, h) for h in hospitals for d in hospitals[h]}):
        raise Refused(f"only one of {doctor} and {hospital} lists the other")
    members = [hospital for group in market.groups.values() for hospital in group.hospitals]
    require(len(set(members)) == len(members), "a hospital is in two groups")
    for name in [*market.closable, *market.capacities, *members]:
        require(name in hospitals, f"there is no hospital {name}")
    seats = [*market.capacities.values(), *(group.capacity for group in market.groups.values())]
    require(min(seats, default=0) >= 0, "a capacity is negative")
    groups = {n: (g.hospitals, g.capacity, _ranks(n, g.ranking)) for n, g in market.groups.items()}
    for name, (own, _, ranks) in groups.items():
        for hospital in own:
            shared = ranking({d: ranks[d] for d in hospitals[hospital] if d in ranks})
            require(shared == hospitals[hospital], f"{hospital} does not rank as {name} does")
    return Instance.from_ranks(doctors, hospitals, market.closable, market.capacities, groups)


def _ranks(owner: str, entries: Ties) -> Mapping[str, int]:
    ties = [[entry] if isinstance(entry, str) else entry for entry in entries]
    ranks = [(name, rank) for rank, tie in enumerate(ties) for name in tie]
    return ranking(unique(ranks, f" in the list of {owner}"))


def unique(entries: list[Any], where: str = "") -> dict[Any, Any]:
    """Keys and values as a dict."""
    if len(mapping := dict(entries)) < len(entries):
        [(key, _)] = Counter(key for key, _ in entries).most_common(1)
        raise Refused(f"{key} is given twice{where}")
    return mapping


def read(form: Any, value: Any, place: object) -> Any:
    """The value, as one of the form."""
    try:
        return value if type(value) is form else _read(form, value)
    except (Refused, ValueError) as cause:
        raise Refused(f"{place}: {cause}") from None


def _read(form: Any, value: Any) -> Any:
    origin, parts = get_origin(form), get_args(form)
    if origin in (Union, UnionType):
        fitting = [part for part in parts if _fits(part, value)]
        require(fitting, "it is of no known kind")
        if is_dataclass(fitting[0]):
            value = {key: own for key, own in value.items() if key != "kind"}
        return _read(fitting[0], value)
    if not (type(value) is dict if is_dataclass(form) else _fits(form, value)):
        raise Refused(f"expected {re.sub(r'[a-z_.]+[.]', '', str(form))}")
    if origin is Literal or type(value) is form:
        return value
    if form is Fraction:
        return Fraction(value)
    if isinstance(form, type) and is_dataclass(form):
        forms = form.__annotations__
        require(value.keys() <= forms.keys(), f"it has other keys than {', '.join(forms)}")
        try:
            return form(**{key: read(forms[key], value[key], key) for key in value})
        except TypeError:
            raise Refused(f"it lacks one of the keys {', '.join(forms)}") from None
    if origin is Mapping:
        if parts[0] is str:
            return {key: read(parts[1], own, key) for key, own in value.items()}
        return unique(_read(GenericAlias(list, GenericAlias(tuple, parts)), value))
    if origin is tuple:
        return tuple(map(read, parts, value, range(len(parts))))
    items = [read(parts[0], item, number) for number, item in enumerate(value)]
    return frozenset(unique([(item, 0) for item in items])) if origin is frozenset else items


def _fits(form: Any, value: Any) -> bool:
    """Whether the value looks right from the outside."""
    origin, parts = get_origin(form), get_args(form)
    if origin is Literal:
        return type(value) is type(parts[0]) and value in parts
    if form is Fraction:
        return type(value) is str and bool(re.fullmatch("-?[0-9]+(/[1-9][0-9]*)?", value))
    if isinstance(form, type) and is_dataclass(form):
        return type(value) is dict and value.get("kind") == form.__name__
    if origin is Mapping and parts[0] is str:
        return type(value) is dict
    if origin is tuple:
        is_whole = type(value) is list and len(value) == len(parts)
        return is_whole and (get_origin(parts[0]) is not Literal or _fits(parts[0], value[0]))
    return type(value) is (list if origin else form)
