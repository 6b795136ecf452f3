"""What ties each rule's proof to the checker's code.

Candidate evidence, good and bad, is put to the code. Whatever that accepts must meet the
conditions of the rule that was proved, read on the same market.
"""

from collections.abc import Callable, Iterable

from closura_spec.trials.cases import CASE_TRIALS
from closura_spec.trials.counts import COUNT_TRIALS
from closura_spec.trials.logs import LOG_TRIALS
from closura_spec.trials.trial import Situation, Trial

TRIALS: dict[str, Callable[[Situation], Iterable[Trial]]] = {
    **LOG_TRIALS,
    **COUNT_TRIALS,
    **CASE_TRIALS,
}
"""For each rule, the trials in a situation."""
