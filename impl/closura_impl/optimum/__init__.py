"""The best stable matching: by an objective in `optimiser`, or for one of the `sides`.

Bounds come from `branch_and_bound`, with `rotations` and a `linear_program` that `violated_combs`
tighten. Good matchings come from a `walk` and an `integer_program`. `highs` solves the programs.
"""
