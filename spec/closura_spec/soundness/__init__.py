"""Why the checker is sound: for each of its rules, a statement, a proof and trials, in one file.

- The statement is a `rule`, in the words of the `setting`: any market, notion and case.
- The proof is for every size, and may cite the `lemmas`.
- A `trial` puts evidence, good and bad, to the checker's code. Whatever that accepts must meet the
  conditions of the statement, read on the same market.
"""

from collections.abc import Callable, Iterable
from typing import Any

from closura_spec.soundness.counts import comb, overpriced, prices, shortage
from closura_spec.soundness.logs import (
    cut,
    group_cut,
    offered,
    outnumbered,
    overfull,
    undersupplied,
)
from closura_spec.soundness.rule import Rule
from closura_spec.soundness.trees import clauses, demanded, exhausted, optimal, split
from closura_spec.soundness.trial import Situation, Trial

_FILES = (
    *(outnumbered, cut, group_cut, overfull, offered, undersupplied, optimal),
    *(shortage, comb, prices, overpriced, split, demanded, exhausted, clauses),
)
_DEFINED = {name: value for file in _FILES for name, value in vars(file).items()}

CHECKER_RULES: dict[str, type[Rule]] = {
    value.id: value
    for value in _DEFINED.values()
    if isinstance(value, type) and issubclass(value, Rule) and "id" in vars(value)
}


def proof_of(id: str) -> Callable[..., Any]:
    """That of `rule-group-cut` is called `rule_group_cut`."""
    proof: Callable[..., Any] = _DEFINED[id.replace("-", "_")]
    return proof


def trials_of(id: str, situation: Situation) -> Iterable[Trial]:
    """Those of `rule-group-cut` come from `group_cut_trials`."""
    name = id.removeprefix("rule-").replace("-", "_")
    trials: Iterable[Trial] = _DEFINED[f"{name}_trials"](situation)
    return trials
