"""The paper's statements and the unnumbered facts that it leans on; then the checker's `rules`.

A `statement` ranges over one of the `domains`, whose cases are `subjects`, `runs` of Algorithm 2,
or a conjecture's `posed` markets. Each other module is a section of the paper, or its `extension`.
"""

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
