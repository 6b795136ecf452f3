"""The parts of the manual that come from the code. Run this module to rewrite them."""

import json
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from fractions import Fraction
from types import NoneType, UnionType
from typing import Literal, Union, get_args, get_origin

import closura
from closura_spec.checker.files import ProofFile
from closura_spec.soundness import CHECKER_RULES
from closura_spec.statements import STATEMENTS
from tests.markets import EXAMPLES, ROOT

MARK = "<!-- generated -->\n"


def statement_table():
    rows = ["", "| Statement | Claim | Hypotheses |", "|---|---|---|"]
    for s in STATEMENTS.values():
        where = f"{s.conclusion.__module__.rpartition('.')[2]}.{s.name}"
        if s.id in CHECKER_RULES:
            where = CHECKER_RULES[s.id].__module__.partition(".")[2]
        claim = s.claim.replace("|", r"\|").replace("_", r"\_")
        hypotheses = ", ".join(s.hypotheses).replace("R1, R2, R3, R4, R5", "R1-R5")
        rows.append(f"| `{s.id}` | {claim}<br>`{where}` | {hypotheses} |")
    return "\n".join(rows) + "\n"


def schema_of(form, definitions):
    """The JSON Schema of what the checker's `files.read` takes as one of this form."""
    origin, parts = get_origin(form), get_args(form)
    if origin in (Union, UnionType):
        return {"anyOf": [schema_of_choice(part, definitions) for part in parts]}
    if origin is Literal:
        return {"enum": list(parts)}
    if form is Fraction:
        return {"type": "string", "pattern": "^-?[0-9]+(/[1-9][0-9]*)?$"}
    if is_dataclass(form):
        needed = [f.name for f in fields(form) if f.default is f.default_factory is MISSING]
        properties = {f.name: schema_of(f.type, definitions) for f in fields(form)}
        shape = {"properties": properties, "required": needed, "additionalProperties": False}
        return {"type": "object", **shape}
    if origin is Mapping and parts[0] is str:
        return {"type": "object", "additionalProperties": schema_of(parts[1], definitions)}
    if origin is Mapping:
        return schema_of(list[tuple[parts]], definitions)
    if parts == (str, str):
        return {"$ref": "#/$defs/pair"}
    if origin is tuple:
        items = [schema_of(part, definitions) for part in parts]
        return {"type": "array", "prefixItems": items, "minItems": len(parts), "items": False}
    if origin:
        unique = {"uniqueItems": True} if origin is frozenset else {}
        return {"type": "array", "items": schema_of(parts[0], definitions), **unique}
    return {"type": {str: "string", int: "integer", bool: "boolean", NoneType: "null"}[form]}


def schema_of_choice(form, definitions):
    """One of several: a record has its `kind`, and it and a named array are defined once."""
    schema = schema_of(form, definitions)
    if is_dataclass(form):
        schema["properties"] = {"kind": {"const": (name := form.__name__)}} | schema["properties"]
        schema["required"].insert(0, "kind")
    elif get_origin(form) is tuple:
        [name] = get_args(get_args(form)[0])
    else:
        return schema
    definitions[name] = schema
    return {"$ref": f"#/$defs/{name}"}


def proof_schema():
    definitions = {
        "pair": {"type": "array", "items": {"type": "string"}, "minItems": 2, "maxItems": 2}
    }
    head = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "$id": "proof.schema.json",
        "title": "A proof for python -m closura_spec.checker",
    }
    schema = head | schema_of(ProofFile, definitions)
    lines = [f"  {json.dumps(key)}: {json.dumps(value)}," for key, value in schema.items()]
    entries = [f"    {json.dumps(key)}: {json.dumps(value)}" for key, value in definitions.items()]
    return "\n".join(["{", *lines, '  "$defs": {', ",\n".join(entries), "  }", "}", ""])


def contents():
    clinic, stalemate = (closura.load(EXAMPLES / f"{n}.txt") for n in ("clinic", "stalemate"))
    paper = (ROOT / "docs/paper.md").read_text("utf-8").partition(MARK)[0]
    return {
        "../oracle/closura/schemas/proof.schema.json": proof_schema(),
        "paper.md": paper + MARK + statement_table(),
        "clinic.svg": closura.draw(clinic, closura.solve(clinic)),
        "stalemate.svg": closura.draw(stalemate, closura.solve(stalemate)),
        "blocked.svg": closura.draw(clinic, {"ann": "city", "cy": "hill"}),
    }


if __name__ == "__main__":
    for name, text in contents().items():
        (ROOT / "docs" / name).write_text(text, "utf-8")
