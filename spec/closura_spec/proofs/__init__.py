"""A proof for every size of each statement. Those of the rules are in `soundness`.

A proof is a function named for its statement's id. It returns what the last step is to cite.
That step is not the proof's to write: it claims the statement's form.
"""

from collections.abc import Callable
from typing import Any

from closura_spec.proofs import (
    algorithm_two,
    building,
    closures,
    components,
    crowds,
    envy,
    hardness,
    minimisers,
    moved,
    paths,
    preprocessing,
    separated,
    stranding,
    termination,
    vacancies,
)
from closura_spec.soundness import CHECKER_RULES, proof_of
from closura_spec.symbolic.forms import FORMS

_SECTIONS = (
    *(hardness, preprocessing, separated, envy),
    *(components, paths, moved, building, vacancies, stranding),
    *(crowds, minimisers, algorithm_two, termination, closures),
)

PROOFS: dict[str, Callable[..., Any]] = {
    id: getattr(section, id.replace("-", "_"))
    for id in FORMS
    for section in _SECTIONS
    if hasattr(section, id.replace("-", "_"))
} | {id: proof_of(id) for id in CHECKER_RULES}
