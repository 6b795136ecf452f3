"""The four ways to check a statement: `exhaustive`, `random_cases`, `bounded` and `all_sizes`.

The first two run the predicates, on instances or on `cnf` formulas; a sweep keeps a `checkpoint`.
The last two put `queries` to a prover, in the one `z3_context`. All shrink their `counterexamples`.
"""
