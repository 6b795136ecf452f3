"""The JSON form of an instance, and the version that every document carries."""

from collections.abc import Mapping
from typing import Any

from closura.errors import InputError, unmodelled
from closura.lists.names import LOWER_QUOTA, defined, keyed, name_of, require_keys
from closura.lists.rankings import Lists
from closura_spec.paper.model import Instance, ties

FORMAT_VERSION = 1
"""Of every document that needs nothing newer."""

EXACT_FORMAT = NEWEST_FORMAT = 3
"""From this one on, an answer gives each number exactly."""


def require_known_version(document: Mapping[str, Any], newest: int = FORMAT_VERSION) -> None:
    """Refuse a document from a later format."""
    if (version := document.get("format_version", 1)) not in range(1, newest + 1):
        known = f"1 to {newest}" if newest > 1 else "1"
        raise InputError(f"format_version is {version!r:.20}; this release reads {known}")


def lists_of(document: object) -> Lists:
    """The lists in the JSON form of an instance."""
    if not isinstance(document, Mapping):
        raise InputError("an instance is an object with the keys 'doctors' and 'hospitals'")
    if document.get("couples"):
        raise unmodelled("there is a key 'couples'")
    for pair in ("residents", "hospitals"), ("men", "women"):
        if document.keys() - {"couples"} == set(pair):  # algmatch's dictionaries
            entries = {
                h: unpacked(e, f"hospital {h!r}")
                for h, e in keyed(document[pair[1]], "hospital").items()
            }
            seats = {h: seats for h, (_, seats) in entries.items() if seats is not None}
            return Lists(document[pair[0]], {h: own for h, (own, _) in entries.items()}, [], seats)
    if document.keys() == {"students", "projects", "lecturers"}:
        return _project_lists(document)
    keys = ("doctors", "hospitals", "closable", "capacities", "groups", "format_version")
    if "roommates" in document or _are_roommates(document):
        raise unmodelled("these are the lists of roommates, who are all of one side")
    require_keys(document, keys, keys[:1] if document.get("groups") else keys[:2])
    require_known_version(document)
    return Lists(**{key: document[key] for key in keys[:5] if key in document})


def _are_roommates(document: Mapping[Any, Any]) -> bool:
    names = set(map(str, document))
    lists = [own for own in document.values() if isinstance(own, list)]
    listed = {str(entry) for own in lists for entry in own}
    return len(lists) == len(names) and bool(listed) and listed <= names


def _project_lists(document: Mapping[str, Any]) -> Lists:
    """algmatch's dictionary of students, projects and lecturers."""
    lists = Lists(document["students"])
    for name, entry in keyed(document["lecturers"], "lecturer").items():
        own, seats = unpacked(entry, f"lecturer {name!r}")
        if seats is None:
            raise InputError(f"lecturer {name!r}: expected the keys capacity and preferences")
        lists.groups[name] = {"hospitals": [], "capacity": seats}
        if "preferences" in entry:
            lists.groups[name]["ranking"] = own
    for name, entry in keyed(document["projects"], "project").items():
        place = f"project {name!r}"
        if not isinstance(entry, Mapping) or "lecturer" not in entry:
            raise InputError(f"{place}: expected the keys capacity and lecturer, not {entry!r:.60}")
        if "preferences" in entry:
            raise InputError(f"{place}: a project ranks as its lecturer does, and has no list")
        _, seats = unpacked({key: entry[key] for key in entry if key != "lecturer"}, place)
        lecturer = defined(name_of(entry["lecturer"], place), lists.groups, "lecturer", place)
        lists.groups[lecturer]["hospitals"].append(name)
        lists.capacities[name] = 1 if seats is None else seats
    lists.order = list(lists.capacities)
    return lists


def unpacked(entry: Any, place: str) -> tuple[Any, Any]:
    """An agent's list and seats, from a list or from an object with `preferences`, `capacity`."""
    if not isinstance(entry, Mapping):
        return entry, None
    for key, value in entry.items():
        if LOWER_QUOTA.search(str(key)):
            if value not in (0, "0"):
                raise unmodelled(f"{place} has {key} {value!r:.20}")
        elif key not in ("preferences", "capacity", "upper_quota"):
            raise InputError(
                f"{place}: expected a list, or the keys preferences and capacity, not {key!r:.40}"
            )
    return entry.get("preferences", []), entry.get("capacity", entry.get("upper_quota"))


def document_of(instance: Instance) -> dict[str, Any]:
    """The JSON form of an instance."""
    document: dict[str, Any] = {
        "doctors": {d: ties(ranks) for d, ranks in instance.doctors.items()},
        "hospitals": {h: ties(ranks) for h, ranks in instance.hospitals.items()},
        "closable": [h for h in instance.hospitals if h in instance.closable],
    }
    if instance.capacities:
        document["capacities"] = {h: instance.seats(h) for h in instance.hospitals}
    if groups := instance.groups:
        document["groups"] = {
            name: {"hospitals": list(g.hospitals), "capacity": g.seats, "ranking": ties(g.ranks)}
            for name, g in groups.items()
        }
    return document
