"""What outside programs rely on. `python -m tests.interface` prints it, to store at a release."""

import dataclasses
import importlib
import inspect
import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from closura.cli import COMMANDS, commands

EXAMPLES = Path(__file__).parent.parent / "docs/examples"
MODULES = "closura", "closura.errors", "closura.instance", "closura.strategies"
DEFINITIONS = """model stability choice invariants classes hardness envy digraph vacancies notions
    groups demands objectives brute_force"""
CALLS = [
    "solve clinic.txt --largest --force bo city --forbid ann hill",
    "solve clinic.txt --all",
    "solve stalemate.txt --method general",
    "solve missing.txt",
    "check clinic.txt -",
    "audit --solver my_solver.py:solve --cases 12",
    "lemmas lemma-7 --method exhaustive --size 1x2 --drop R5",
    "lemmas --list",
    "convert clinic.txt -o OUT/a.csv",
    "generate --count 2 --size 1",
    "vectors OUT",
    "draw clinic.txt",
    "export clinic.txt -o OUT/a.cnf",
]


def parameters(label, function):
    """A line for each parameter, with its position if it has one, and its default."""
    for position, p in enumerate(inspect.signature(function).parameters.values()):
        place = position if p.kind < p.KEYWORD_ONLY else p.kind.name.lower()
        default = "" if p.default is p.empty else f"={p.default!r}"
        if not p.name.startswith("_"):
            yield f"{label}({place}: {p.name}{default})"


def python_names():
    definitions = [f"closura_spec.{name}" for name in DEFINITIONS.split()]
    for module in map(importlib.import_module, [*MODULES, *definitions]):
        own = [
            n for n, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__
        ]
        for name in (
            vars(module) if module.__name__ in definitions else getattr(module, "__all__", own)
        ):
            label, value = f"{module.__name__}.{name}", getattr(module, name)
            if name.startswith("_"):
                continue
            yield label
            if not getattr(value, "__module__", "").startswith("closura"):
                continue
            if inspect.isfunction(value):
                yield from parameters(label, value)
            elif inspect.isclass(value) and issubclass(value, Exception):
                yield from (f"{label} is a {base.__name__}" for base in value.__mro__)
            elif inspect.isclass(value):
                yield from parameters(label, value)
                fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
                for member in {*dir(value), *(field.name for field in fields)}:
                    if not member.startswith("_") or member.startswith("_repr_"):
                        yield f"{label}.{member}"
                        if callable(method := getattr(value, member, None)):
                            yield from parameters(f"{label}.{member}", method)


def flags():
    for name in COMMANDS:
        for option in commands.get_command(None, name).params:
            for flag in option.opts:
                values = 0 if getattr(option, "is_flag", False) else option.nargs
                yield f"closura {name} {flag} takes {values}"
                yield from (
                    f"closura {name} {flag} {c}" for c in getattr(option.type, "choices", ())
                )


def keys(label, value):
    if isinstance(value, list):
        for item in value:
            yield from keys(label, item)
    for key, inner in value.items() if isinstance(value, dict) else ():
        yield f"{label}.{key}"
        if key not in ("doctors", "hospitals", "sources", "rules", "structures", "sizes"):
            yield from keys(f"{label}.{key}", inner)


def json_keys():
    for call in CALLS:
        with TemporaryDirectory() as folder:
            words = [
                sys.executable,
                "-m",
                "closura",
                *call.replace("OUT", folder).split(),
                "--json",
            ]
            ran = subprocess.run(words, cwd=EXAMPLES, input=b"[]", capture_output=True)
        yield from keys(f"closura {call}: ", json.loads(ran.stdout))


def interface():
    return {*python_names(), *flags(), *json_keys()}


if __name__ == "__main__":
    print("\n".join(sorted(interface())))
