"""The steps of a proof as SMT-LIB files."""

from closura.errors import InputError, Undecided
from closura.explaining.sentences import printable
from closura.proving.conjectures.conjecture import Conjecture
from closura.proving.methods.all_sizes import kernel_for, prove
from closura.proving.methods.z3_context import using_z3
from closura.proving.runner import select
from closura_impl.processes.deadline import Deadline
from closura_spec.prover.kernel import Unproved
from closura_spec.prover.language import sentences, used_steps
from closura_spec.prover.smtlib import Printer


@using_z3()
def step_files(named: str | Conjecture) -> dict[str, str]:
    """A script for each step, by its number in `--steps`. Each must be unsatisfiable.

    A step that applies a rule has a second one, which shows the rule's premise.
    """
    if isinstance(named, Conjecture) and not named.stated:
        raise InputError(f"{named.name} is not a stated conjecture, so it has no proof")
    [statement], _ = select([named], [], as_printed=False, resumable=False)
    try:
        last = prove(statement, kernel_for(statement, "z3", 0, Deadline()))
    except Unproved as failure:
        raise Undecided(f"Z3 did not prove the step “{failure.args[0]}”") from None
    printer, files = Printer(), {}
    for number, (step, sentence) in enumerate(
        zip(used_steps(last), sentences(last), strict=True), 1
    ):
        comment = f"; {printable(' '.join(sentence.split()))}\n"
        *premises, query = step.queries
        for premise in premises:
            files[f"{number:03}-premise.smt2"] = comment + printer.script(premise)
        files[f"{number:03}.smt2"] = comment + printer.script(query)
    return files
