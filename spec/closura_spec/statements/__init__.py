"""The paper's statements and the unnumbered facts that it leans on; then the checker's rules."""

from typing import Any

from closura_spec.statements import (
    algorithm_two,
    degree_two,
    extension,
    hardness,
    preprocessing,
    rules,
    separated,
)
from closura_spec.statements.statement import Statement

STATEMENTS: dict[str, Statement[Any]] = {
    value.id: value
    for section in (hardness, preprocessing, separated, degree_two, algorithm_two, extension)
    for value in vars(section).values()
    if isinstance(value, Statement)
} | {rule.id: rule for rule in rules.RULE_STATEMENTS}
