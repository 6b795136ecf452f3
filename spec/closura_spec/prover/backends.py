"""The two provers. Either one can check every step of every proof."""

from collections.abc import Sequence
from threading import current_thread, main_thread
from typing import Literal, Protocol

import z3

from closura_spec.prover.signature import Term
from closura_spec.prover.smtlib import Printer

ProverName = Literal["z3", "cvc5"]


def checked(solver: z3.Solver) -> z3.CheckSatResult:
    """Z3's verdict. It takes Ctrl-C from the whole process, so only the main thread lets it."""
    solver.set(ctrl_c=current_thread() is main_thread())
    return solver.check()


class Prover(Protocol):
    """Decides whether some formulas contradict each other."""

    name: str

    def verdict(self, formulas: Sequence[Term], milliseconds: int, seed: int) -> str:
        """It is "unsat" if they do. Otherwise it is "sat", or the reason for giving up."""


class Z3:
    """Z3, on the terms themselves."""

    name = "Z3"

    def verdict(self, formulas: Sequence[Term], milliseconds: int, seed: int) -> str:
        solver = self._solver(formulas)
        solver.set(timeout=milliseconds, random_seed=seed)
        if (verdict := checked(solver)) == z3.unknown:
            return f"unknown: {solver.reason_unknown()}"
        return str(verdict)

    def _solver(self, formulas: Sequence[Term]) -> z3.Solver:
        solver = z3.Solver()
        solver.add(*formulas)
        return solver


class Z3OnText(Z3):
    """Z3, on the text that cvc5 gets. Then its search does not go by the terms of earlier proofs.

    Z3's own text would not do, as it can print different terms alike.
    """

    def __init__(self) -> None:
        self._printer = Printer()

    def _solver(self, formulas: Sequence[Term]) -> z3.Solver:
        solver = z3.Solver(ctx=z3.Context())
        solver.from_string(self._printer.script(formulas))
        return solver


class Cvc5:
    """cvc5, on the very text that `closura export` writes. Z3 then only holds the terms."""

    name = "cvc5"

    def __init__(self) -> None:
        self._printer = Printer()

    def verdict(self, formulas: Sequence[Term], milliseconds: int, seed: int) -> str:
        import cvc5

        solver = cvc5.Solver(cvc5.TermManager())
        solver.setOption("tlimit-per", str(milliseconds))
        solver.setOption("seed", str(seed))
        solver.setOption("incremental", "false")
        solver.setOption("enum-inst", "true")
        parser = cvc5.InputParser(solver)
        script = self._printer.script(formulas)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "step")
        printed = ""
        while not (command := parser.nextCommand()).isNull():
            printed += command.invoke(solver, parser.getSymbolManager())
        return printed.strip()


PROVERS: dict[ProverName, type[Z3 | Cvc5]] = {"z3": Z3, "cvc5": Cvc5}
