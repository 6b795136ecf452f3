"""The conclusions of the statements as Z3 constraints, under the same ids, section by section.

Each `form` is written once. The bounded method expands it, and the proof for all sizes ends in it.
"""

from closura_spec.symbolic.forms import (
    algorithm_two,
    degree_two,
    extension,
    hardness,
    preprocessing,
)

_SECTIONS = hardness, preprocessing, degree_two, algorithm_two, extension

FORMS = {id: form for section in _SECTIONS for id, form in section.FORMS.items()}
