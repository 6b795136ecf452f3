"""The executable specification and test oracle for strongly stable matching with closures.

The public names are in `__all__`. From the top: the `cli`; `auditing` and `proving`; `generating`;
`answers`; the `instance`; people's own `sheets`; `formats`, `pictures` and `running`; `explaining`;
the validation of `lists`; and `errors`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from closura.answers.solving.answer import Answer
from closura.answers.solving.solve import solve, solve_all
from closura.errors import ClosuraError, InputError, InputWarning, SelfCheckError, Undecided
from closura.instance import Instance
from closura.instance.load import load

if TYPE_CHECKING:
    from closura import strategies
    from closura.answers.checking.check import check
    from closura.answers.checking.verdict import Verdict
    from closura.answers.draw import draw
    from closura.auditing.audit import assert_correct, audit
    from closura.auditing.reporting.fault import Fault
    from closura.auditing.reporting.report import Report
    from closura.generating.mix import generate
    from closura.instance.load_sheets import load_sheets
    from closura.instance.save import save
    from closura.proving.conjectures.conjecture import Conjecture, stable_matchings
    from closura.proving.conjectures.vocabulary import Vocabulary
    from closura.proving.results import Result
    from closura.proving.runner import check_lemmas

_ON_FIRST_USE = {
    "check": "answers.checking.check",
    "Verdict": "answers.checking.verdict",
    "draw": "answers.draw",
    "load_sheets": "instance.load_sheets",
    "save": "instance.save",
    "Conjecture": "proving.conjectures.conjecture",
    "Result": "proving.results",
    "Vocabulary": "proving.conjectures.vocabulary",
    "check_lemmas": "proving.runner",
    "stable_matchings": "proving.conjectures.conjecture",
    "Fault": "auditing.reporting.fault",
    "Report": "auditing.reporting.report",
    "assert_correct": "auditing.audit",
    "audit": "auditing.audit",
    "generate": "generating.mix",
}
"""Names whose modules are slow to import, and that solving does not need."""


def __getattr__(name: str) -> object:
    if name == "strategies":
        return import_module("closura.strategies")
    if name not in _ON_FIRST_USE:
        raise AttributeError(f"module 'closura' has no attribute {name!r}")
    return getattr(import_module(f"closura.{_ON_FIRST_USE[name]}"), name)


__all__ = [
    "Answer",
    "ClosuraError",
    "Conjecture",
    "Fault",
    "InputError",
    "InputWarning",
    "Instance",
    "Report",
    "Result",
    "SelfCheckError",
    "Undecided",
    "Verdict",
    "Vocabulary",
    "assert_correct",
    "audit",
    "check",
    "check_lemmas",
    "draw",
    "generate",
    "load",
    "load_sheets",
    "save",
    "solve",
    "solve_all",
    "stable_matchings",
    "strategies",
]
