"""The conformance suite: small, named instances, each for one rule."""

import json
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

from closura.answers.solving.solve import solve_all
from closura.errors import InputError
from closura.formats.files.storage import write_atomically
from closura.formats.markets.notation import read_notation
from closura.generating.scope import Scope
from closura.instance import Instance, from_lists, public
from closura.lists.documents import FORMAT_VERSION
from closura_spec.paper.hardness import market


@dataclass(frozen=True)
class Vector:
    """A name that always stands for the same instance, and the rule that it exercises."""

    name: str
    rule: str
    instance: Instance


@cache
def _suite() -> tuple[int, list[Vector]]:
    table = tomllib.loads(files(__package__).joinpath("vectors.toml").read_text("utf-8"))
    version, found = table.pop("suite_version"), []
    for name, entry in table.items():
        if "formula" in entry:
            instance = public(market(entry["formula"]))
        else:
            lines = ["doctors:", *entry["doctors"], "hospitals:", *entry["hospitals"]]
            lines += ["groups:", *entry["groups"]] if "groups" in entry else []
            lists = read_notation("\n".join(lines))
            lists.closable, lists.capacities = entry.get("closable", []), entry.get("seats", {})
            instance = from_lists(lists, strict=True)
        found.append(Vector(name, entry["rule"], instance))
    return version, found


def vectors(scope: Scope) -> list[Vector]:
    """The vectors in a scope."""
    return [vector for vector in _suite()[1] if scope.admits(vector.instance)]


def write_vectors(folder: Path, scope: Scope) -> dict[str, object]:
    """Write a file for each vector, the schemas, and last the index, which is also returned."""
    try:
        (folder / "schemas").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made: {error.strerror}") from None
    for schema in files("closura").joinpath("schemas").iterdir():
        write_atomically(folder / "schemas" / schema.name, schema.read_bytes())
    header = {
        "format_version": FORMAT_VERSION,
        "suite_version": _suite()[0],
        "notion": scope.notion,
    }
    for vector in vectors(scope):
        matchings = solve_all(vector.instance, notion=scope.notion)
        document = header | {
            "name": vector.name,
            "rule": vector.rule,
            "instance": vector.instance.to_dict(),
            "stable_matchings": sorted(map(sorted, matchings)),
        }
        write_atomically(folder / f"{vector.name}.json", json.dumps(document) + "\n")
    index: dict[str, object] = {**header, "vectors": [vector.name for vector in vectors(scope)]}
    write_atomically(folder / "index.json", json.dumps(index, indent=2) + "\n")
    return index
