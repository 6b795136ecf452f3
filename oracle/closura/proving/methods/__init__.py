"""The four ways to check a statement: `exhaustive`, `random_cases`, `bounded` and `all_sizes`.

The first two run the predicates, and the last two put `queries` to a prover.
"""
