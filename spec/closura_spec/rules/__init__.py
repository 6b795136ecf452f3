"""The checker's rules as theorems, for any seats, closures and groups, and any notion.

Each is stated once. The bounded method expands that text, a proof for every size concludes it, and
`closura_spec.trials` evaluates it on whatever the checker's code accepts.
"""

from closura_spec.rules import cases, counts, offers, removals
from closura_spec.rules.rule import Rule

CHECKER_RULES: dict[str, type[Rule]] = {
    value.id: value
    for module in (removals, offers, counts, cases)
    for value in vars(module).values()
    if isinstance(value, type) and issubclass(value, Rule) and "id" in vars(value)
}
