"""What is true: the definitions and statements of Kamiyama's paper, as code.

Naoyuki Kamiyama, *The Strongly Stable Matching Problem with Closures*, arXiv:2401.02666.
Section, lemma and condition numbers in this package are the paper's. A predicate returns
its witnesses, so an empty result means that the condition holds.

- `paper` has its definitions, and `extension` the other notions, seats, groups and questions.
- `checker` has all else that a "Holds" rests on, and `soundness` proves each of its rules.
- The paper's results are `statements` in Python, `symbolic` as formulas, and `proofs`.
- `enumeration` tries every small case, and `prover` checks a proof for every size.
"""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec

_ALIASES = {
    "model": ["paper.model"],
    "stability": ["paper.stability"],
    "choice": ["paper.choice"],
    "invariants": ["paper.invariants"],
    "classes": ["paper.classes"],
    "hardness": ["paper.hardness"],
    "envy": ["paper.envy"],
    "digraph": ["paper.digraph"],
    "vacancies": ["paper.vacancies"],
    "notions": ["extension.notions"],
    "groups": ["extension.groups", "paper.model", "released"],
    "demands": ["extension.demands"],
    "objectives": ["extension.objectives"],
    "brute_force": ["enumeration.brute_force"],
}
"""Released import paths, such as `closura_spec.model`, and the modules that have their names."""


def _released(alias: str, name: str) -> object:
    """An attribute of an alias. Its modules are not imported until one is asked for."""
    if name == "__all__" or not name.startswith("__"):
        homes = [vars(import_module(f"{__name__}.{home}")) for home in _ALIASES[alias]]
        names = {own: home[own] for home in homes for own in home if not own.startswith("_")}
        if name == "__all__":
            return list(names)
        if name in names:
            return names[name]
    raise AttributeError(f"module '{__name__}.{alias}' has no attribute {name!r}")


for _alias in _ALIASES:
    _module = module_from_spec(ModuleSpec(f"{__name__}.{_alias}", loader=None))
    vars(_module)["__getattr__"] = partial(_released, _alias)
    sys.modules[_module.__name__] = globals()[_alias] = _module
