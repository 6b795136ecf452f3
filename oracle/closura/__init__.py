"""The executable specification and test oracle for strongly stable matching with closures."""

from closura.answers.answer import Answer
from closura.answers.checking import Verdict, check
from closura.answers.solving import solve, solve_all
from closura.errors import ClosuraError, InputError, InputWarning, SelfCheckError, Undecided
from closura.formats.files import load
from closura.instance import Instance

__all__ = [
    "Answer",
    "ClosuraError",
    "InputError",
    "InputWarning",
    "Instance",
    "SelfCheckError",
    "Undecided",
    "Verdict",
    "check",
    "load",
    "solve",
    "solve_all",
]
