"""The step `outnumbered`."""

from typing import Any

from closura_spec.prover.language import Proof
from closura_spec.prover.logic import Formula
from closura_spec.soundness.lemmas import only_able
from closura_spec.soundness.logs.candidates import rivalled_steps
from closura_spec.soundness.logs.stepping import Stepping, as_log
from closura_spec.soundness.rule import Removal, condition


class OutnumberedRule(Removal):
    """No stable matching has a pair whose rivals fill the seats, or include one who has lost it.

    The paper's `dominated` and `blocked` are this, with one seat.
    """

    id = "rule-outnumbered"

    @condition("outnumbered")
    def is_outnumbered(self) -> Formula:
        return self.each(self.s.is_outnumbered)


def rule_outnumbered(p: Proof, _: OutnumberedRule) -> list[Any]:
    return [only_able(p), p.given("outnumbered")]


outnumbered_trials = Stepping(as_log, rivalled_steps, [])
