"""Import paths and names that were released, and that the specification itself does not use."""

from collections.abc import Mapping
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from types import ModuleType

from closura_spec.extension import notions
from closura_spec.paper.model import Group, Hospital, Instance

ALIASES = {
    "model": ["paper.model", "paper.edge_sets", "extension.changes"],
    "stability": ["paper.stability", "paper.model", "extension.objectives"],
    "choice": ["paper.choice"],
    "invariants": [
        "paper.invariants",
        "paper.critical",
        "extension.changes",
        "enumeration.brute_force",
    ],
    "classes": ["paper.classes"],
    "hardness": ["paper.hardness"],
    "envy": ["paper.envy"],
    "digraph": ["paper.digraph"],
    "vacancies": ["paper.vacancies"],
    "notions": ["extension.notions", "released"],
    "groups": [
        "extension.notions",
        "paper.model",
        "paper.classes",
        "extension.changes",
        "released",
    ],
    "demands": ["extension.demands"],
    "objectives": ["extension.objectives"],
    "brute_force": ["enumeration.brute_force"],
}
"""Released import paths, such as `closura_spec.model`, and the modules that have their names."""


class _Alias(Loader):
    def exec_module(self, module: ModuleType) -> None:
        for home in ALIASES[module.__name__.rpartition(".")[2]]:
            names = vars(import_module(f"closura_spec.{home}")).items()
            vars(module).update((name, own) for name, own in names if not name.startswith("_"))


def alias(name: str) -> ModuleSpec | None:
    """How to import a released path, if this is one."""
    return ModuleSpec(name, _Alias()) if name.rpartition(".")[2] in ALIASES else None


GroupedInstance = Instance
blocking_pairs_with_seats = notions.blocking_pairs


def groups_of(instance: Instance) -> Mapping[str, Group]:
    """`instance.groups`."""
    return instance.groups


def membership(instance: Instance) -> Mapping[Hospital, Group]:
    """`instance.group_of`."""
    return instance.group_of


def quota_of(instance: Instance, hospital: Hospital) -> Group:
    """`instance.quota(hospital)`."""
    return instance.quota(hospital)


def head_of(instance: Instance, hospital: Hospital) -> Hospital:
    """`instance.head(hospital)`."""
    return instance.head(hospital)
