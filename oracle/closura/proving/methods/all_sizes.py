"""The all-sizes method: a proof through the kernel, and a case that shows it is not vacuous."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from math import ceil
from typing import Any, get_args

from closura.errors import InputError, SelfCheckError, require_one_of
from closura.generating.sweeps import Size
from closura.inquiry import METER, Meter, holding
from closura.proving.conjectures.conjecture import conjecture_of
from closura.proving.conjectures.proofs import NeedsDropped
from closura.proving.methods.bounded import SMALL, refutation, unless_vacuous, why_undecided
from closura.proving.methods.queries import question
from closura.proving.methods.z3_context import using_z3
from closura.proving.results import Result
from closura_impl.processes.deadline import Deadline, OutOfTime
from closura_impl.sat.smt import stopped
from closura_spec.prover.backends import PROVERS, Prover, ProverName, Z3OnText
from closura_spec.prover.kernel import RULES, Kernel, Unproved
from closura_spec.prover.language import Known, Proof, sentences
from closura_spec.prover.universes import TooLarge, term_of
from closura_spec.statements import STATEMENTS
from closura_spec.statements.statement import Statement

STEP_SECONDS, ATTEMPT_SECONDS = 10, 3
"""For a step of a proof, which takes a few hundredths; and for each try without a proof."""

SMALL_FOR_RULES: Size = 3, 2

NO_PROOF = "; give it a proof, or seek a counterexample beyond 3x3 with the method bounded"


def require_prover(name: ProverName) -> None:
    """Refuse a prover that is not known, or not installed."""
    require_one_of("the prover", name, get_args(ProverName))
    try:
        import_module(name)
    except ImportError:
        raise InputError(f"the prover {name} needs Closura's extra [{name}]") from None


def _lacks_proof(statement: Statement[Any]) -> bool:
    conjecture = conjecture_of(statement)
    return conjecture is not None and conjecture.proof is None


class _Punctual:
    """A prover that stops at a deadline, however many steps there are."""

    def __init__(self, prover: Prover, deadline: Deadline) -> None:
        self.name, self._prover, self._deadline = prover.name, prover, deadline

    def verdict(self, formulas: Sequence[Any], milliseconds: int, seed: int) -> str:
        self._deadline.tick()
        left = ceil(min(milliseconds, 1000 * self._deadline.left + 1))
        return self._prover.verdict(formulas, left, seed)


def kernel_for(
    statement: Statement[Any], prover: ProverName, seed: int, deadline: Deadline
) -> Kernel:
    """A kernel that gives each step its time."""
    seconds = ATTEMPT_SECONDS if _lacks_proof(statement) else STEP_SECONDS
    is_users = prover == "z3" and conjecture_of(statement)  # its steps may be barely in reach
    backend = Z3OnText() if is_users else PROVERS[prover]()
    return Kernel(seconds, seed, _Punctual(backend, deadline))


@using_z3()
def all_sizes(
    statement: Statement[Any], seconds: float | None, seed: int, prover: ProverName
) -> Result:
    """Prove a statement for every size. Any but Closura's own is first tried on small cases."""
    deadline = Deadline(seconds)
    result = Result(id=statement.id, method="all-sizes", status="unknown", prover=prover)
    is_doubtful = statement != STATEMENTS.get(statement.id)
    small = SMALL_FOR_RULES if statement.domain.over == "evidence" else SMALL
    try:
        with holding(METER, Meter(deadline.tick)):
            if is_doubtful and (found := refutation(statement, small, deadline)):
                return replace(result, status="refuted", nonvacuous=1, counterexample=found)
            last = prove(statement, kernel_for(statement, prover, seed, deadline))
            rules = tuple(rule for rule in RULES if rule in last.fact.rules)
            holds = replace(result, status="holds", note=statement.note, assumptions=rules)
            holds = replace(holds, steps=tuple(sentences(last)))
            return unless_vacuous(holds, statement, small, deadline)
    except Unproved as failure:
        step, reason = failure.args
        if isinstance(error := stopped(reason), KeyboardInterrupt):
            raise error from None
        with suppress(OutOfTime):
            if not is_doubtful and (found := refutation(statement, small, deadline)):
                return replace(result, status="refuted", nonvacuous=1, counterexample=found)
        note = f"{PROVERS[prover].name} did not prove the step “{step}”"
        return replace(result, note=note + NO_PROOF if _lacks_proof(statement) else note)
    except OutOfTime as error:
        return replace(result, note=why_undecided(error))
    except NeedsDropped:
        return replace(result, note="its proof speaks of a matching of a dropped hypothesis")
    except TooLarge:
        return replace(result, note="its form is too large for this method")


def prove(statement: Statement[Any], kernel: Kernel) -> Known:
    """The last step of a proof. It is made here, and claims the statement's form itself.

    Raises:
        Unproved: If the prover does not confirm a step.
    """
    asked = question(statement, kernel)
    proof = Proof(asked.world, asked.premises)
    allowed = frozenset[Any]().union(*(fact.hypotheses for fact in proof.hypotheses.values()))
    conclusion = term_of(asked.form.conclusion(asked.world))
    name = "The conjecture" if conjecture_of(statement) else statement.claim.removesuffix(".")
    failure = Unproved(name, "no attempt was made")
    for cited in asked.attempts(proof):
        try:
            last = proof.have(name, conclusion, cited)
        except Unproved as error:
            failure = error
            if isinstance(stopped(error.args[1]), KeyboardInterrupt):
                break
            continue
        if not (last.fact.formula.eq(conclusion) and last.fact.hypotheses <= allowed):
            raise SelfCheckError("A proof assumes more than its statement does.")
        return last
    raise failure
