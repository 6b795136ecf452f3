"""The all-sizes method: a proof through the kernel, and a case that shows it is not vacuous."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from closura.errors import SelfCheckError
from closura.proving.bounded import (
    INCONCLUSIVE,
    SMALL,
    Inconclusive,
    Question,
    is_reached,
    refutation,
)
from closura.proving.conjectures import Conjecture
from closura.proving.results import VACUOUS, Result
from closura_impl.deadline import Deadline, OutOfTime
from closura_impl.smt import stopped
from closura_spec.proofs import PROOFS
from closura_spec.proofs.proof import Proof, sentences
from closura_spec.statements import STATEMENTS
from closura_spec.statements.statement import Statement
from closura_spec.symbolic.kernel import RULES, Kernel, Unproved
from closura_spec.symbolic.universes import formula_of

STEP_SECONDS, ATTEMPT_SECONDS = 10, 3
"""For a step of a proof, which takes a few hundredths; and for each try at a conjecture."""


def all_sizes(
    statement: Statement[Any], conjecture: Conjecture | None, seconds: float | None, seed: int
) -> Result:
    """Prove a statement for every size. Any but the paper's own is first tried on small cases."""
    deadline = Deadline(seconds)
    result = Result(id=statement.id, method="all-sizes", status="unknown")
    is_doubtful = conjecture or statement != STATEMENTS[statement.id]
    try:
        if is_doubtful and (counterexample := refutation(statement, conjecture, SMALL, deadline)):
            return replace(result, status="refuted", nonvacuous=1, counterexample=counterexample)
        rules, steps = _prove(
            statement,
            conjecture,
            Kernel(min(ATTEMPT_SECONDS if conjecture else STEP_SECONDS, deadline.left), seed),
        )
        if not is_reached(statement, conjecture, SMALL, deadline):
            return replace(result, note=VACUOUS)
    except Unproved as failure:
        step, reason = failure.args
        if isinstance(error := stopped(reason), KeyboardInterrupt):
            raise error from None
        with suppress(OutOfTime):
            if not is_doubtful and (found := refutation(statement, None, SMALL, deadline)):
                return replace(result, status="refuted", nonvacuous=1, counterexample=found)
        return replace(result, note=f"Z3 did not prove the step “{step}”")
    except Inconclusive:
        return replace(result, note=INCONCLUSIVE)
    except OutOfTime:
        return replace(result, note="the time limit passed")
    return replace(
        result, status="holds", nonvacuous=1, assumptions=rules, steps=steps, note=statement.note
    )


def _prove(
    statement: Statement[Any], conjecture: Conjecture | None, kernel: Kernel
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The rules used, and the steps. The last step is made here, and claims the form itself."""
    question = Question(statement, conjecture, kernel)
    proof = Proof(question.world, question.premises)
    allowed = frozenset[Any]().union(*(fact.hypotheses for fact in proof.hypotheses.values()))
    conclusion = formula_of(question.form.conclusion(question.world))
    if conjecture is None:
        cited = PROOFS[statement.id](proof)
    else:
        cited = [proof.given(*question.premises), question.sets, question.world.held]
        with suppress(Unproved):
            return _concluded(proof, "The conjecture", conclusion, cited, allowed)
        (m, h) = proof.any(question.world.edge_sets, question.world.H)
        loads = kernel.generalise(kernel.small(question.world.held(m, h).term), m.term, h)
        cited += [loads, proof.small(*question.sets)]
    name = "The conjecture" if conjecture else statement.claim.removesuffix(".")
    return _concluded(proof, name, conclusion, cited, allowed)


def _concluded(
    proof: Proof, name: str, conclusion: Any, cited: Any, allowed: frozenset[Any]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    last = proof.have(name, conclusion, cited)
    fact = proof.kernel.step("The statement follows", conclusion, last.fact)
    if not fact.hypotheses <= allowed:
        raise SelfCheckError("A proof assumes more than its statement does.")
    return tuple(rule for rule in RULES if rule in fact.rules), tuple(sentences(last))
