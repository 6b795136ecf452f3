"""The JSON form of an instance, and the version that every document carries."""

from collections.abc import Mapping
from typing import Any

from closura.errors import InputError
from closura.lists.names import suggestion
from closura.lists.rankings import Lists
from closura_spec.model import Instance, ties

FORMAT_VERSION = 1
"""Of every document that needs nothing newer."""

NEWEST_FORMAT = 2
"""Of an answer with evidence that format 1 cannot hold."""


def require_known_version(document: Mapping[str, Any], newest: int = FORMAT_VERSION) -> None:
    """Refuse a document from a later format."""
    if (version := document.get("format_version", 1)) not in range(1, newest + 1):
        known = " and ".join(map(str, range(1, newest + 1)))
        raise InputError(f"format_version is {version!r:.20}; this release reads {known}")


def lists_of(document: object) -> Lists:
    """The lists in the JSON form of an instance."""
    if not isinstance(document, Mapping):
        raise InputError("an instance is an object with the keys 'doctors' and 'hospitals'")
    keys = ("doctors", "hospitals", "closable", "capacities", "format_version")
    for key in document:
        if key not in keys:
            hint = suggestion(str(key), keys) or f"; the keys are {', '.join(keys)}"
            raise InputError(f"unknown key {key!r} at the top level{hint}")
    for key in keys[:2]:
        if key not in document:
            raise InputError(f"the key {key!r} is missing")
    require_known_version(document)
    return Lists(**{key: document[key] for key in keys[:4] if key in document})


def document_of(instance: Instance) -> dict[str, Any]:
    """The JSON form of an instance."""
    document: dict[str, Any] = {
        "doctors": {d: ties(ranks) for d, ranks in instance.doctors.items()},
        "hospitals": {h: ties(ranks) for h, ranks in instance.hospitals.items()},
        "closable": [h for h in instance.hospitals if h in instance.closable],
    }
    if instance.capacities:
        document["capacities"] = {h: instance.seats(h) for h in instance.hospitals}
    return document
