"""Users' own statements.

A `conjecture` is a plain predicate, or is `stated` in the `vocabulary`. Then it has `proofs` too.
"""
