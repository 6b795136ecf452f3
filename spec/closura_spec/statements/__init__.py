"""Every statement of the paper, and the unnumbered facts that it leans on, in its order."""

from typing import Any

from closura_spec.statements import (
    algorithm_two,
    degree_two,
    extension,
    hardness,
    preprocessing,
    separated,
)
from closura_spec.statements.statement import Statement

STATEMENTS: dict[str, Statement[Any]] = {
    value.id: value
    for section in (hardness, preprocessing, separated, degree_two, algorithm_two, extension)
    for value in vars(section).values()
    if isinstance(value, Statement)
}
