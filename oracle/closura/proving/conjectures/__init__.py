"""Users' own statements.

A `conjecture` is a plain predicate, or is `stated` in the `vocabulary`, which is made of `words`
and `ranges`. Then it has `proofs` too. Its `reading` says what it is about and where it fails, and
a `survey` of small markets looks for `slips` and `plain_slips`.
"""
