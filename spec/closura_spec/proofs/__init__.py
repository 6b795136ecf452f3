"""A proof for every size of each statement that has a Z3 form.

A proof is a function named for its statement's id. It returns what the last step is to cite.
That step is not the proof's to write: it claims the statement's form.
"""

from collections.abc import Callable
from typing import Any

from closura_spec.proofs import (
    algorithm_two,
    components,
    crowds,
    hardness,
    moved,
    preprocessing,
    separated,
    stranding,
    termination,
    vacancies,
)
from closura_spec.proofs.proof import Proof
from closura_spec.symbolic.forms import FORMS

_SECTIONS = (
    hardness,
    preprocessing,
    separated,
    components,
    moved,
    vacancies,
    stranding,
    crowds,
    algorithm_two,
    termination,
)

PROOFS: dict[str, Callable[[Proof], Any]] = {
    id: getattr(section, id.replace("-", "_"))
    for id in FORMS
    for section in _SECTIONS
    if hasattr(section, id.replace("-", "_"))
}
