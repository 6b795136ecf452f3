"""A proof for every size of each statement, and of each rule of the checker.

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
from closura_spec.proofs.rules import cases, counts, offers, prices, removals
from closura_spec.rules import CHECKER_RULES
from closura_spec.symbolic.forms import FORMS

_SECTIONS = (
    *(hardness, preprocessing, separated, envy),
    *(components, paths, moved, building, vacancies, stranding),
    *(crowds, minimisers, algorithm_two, termination, closures),
    *(removals, offers, counts, prices, cases),
)

PROOFS: dict[str, Callable[..., Any]] = {
    id: getattr(section, id.replace("-", "_"))
    for id in [*FORMS, *CHECKER_RULES]
    for section in _SECTIONS
    if hasattr(section, id.replace("-", "_"))
}
