"""Our DRAT checker beside dratify's pure-Python one: `python -m tests.benchmarks.proofs`."""

from functools import partial

import dratify

import closura
from closura.answers.checking.drat_export import proof_of
from closura_impl.sat.exchange import dimacs
from closura_spec.checker.sat.rup import check_refutation
from closura_spec.paper.hardness import market
from tests.benchmarks.measuring import random_formula, table, timed

if __name__ == "__main__":
    row = table("Variables of the formula", "Proof lines", "Closura", "dratify")
    for variables in 30, 60, 100:
        answer = closura.solve(market(random_formula(variables, 6, seed=3)))
        encoding, lines = proof_of(answer.instance, answer)
        ours, _ = timed(partial(check_refutation, encoding.variables, encoding.clauses, lines), 1)
        formula = dratify.parse_dimacs(dimacs(encoding))
        theirs, result = timed(partial(dratify.check_proof, formula, "\n".join(lines)), 1)
        assert result.ok
        row(variables, f"{len(lines):,}", f"{ours:.2f} s", f"{theirs:.2f} s")
