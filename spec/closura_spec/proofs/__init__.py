"""A proof for every size of each statement. Those of the rules are in `soundness`.

A proof is a function named for its statement's id. It returns what the last step is to cite.
That step is not the proof's to write: it claims the statement's form.
"""

from collections.abc import Callable
from typing import Any

from closura_spec.proofs import envy, extension, hardness, preprocessing, separated
from closura_spec.proofs.algorithm_two import crowds, minimisers, output, termination
from closura_spec.proofs.degree_two import (
    arcs,
    components,
    construction,
    moved_matchings,
    necessity,
    sufficiency,
)
from closura_spec.soundness import CHECKER_RULES, proof_of
from closura_spec.symbolic.forms import FORMS

_SECTIONS = (
    *(hardness, preprocessing, separated, envy),
    *(components, arcs, moved_matchings, construction, sufficiency, necessity),
    *(crowds, minimisers, output, termination, extension),
)

PROOFS: dict[str, Callable[..., Any]] = {
    id: getattr(section, id.replace("-", "_"))
    for id in FORMS
    for section in _SECTIONS
    if hasattr(section, id.replace("-", "_"))
} | {id: proof_of(id) for id in CHECKER_RULES}
