"""What checks a proof for every size. It knows no statement of the paper.

The `kernel` is trusted, with its `signature`, `smtlib` and one of the `backends`. Formulas are
written in the `logic`, over `universes`; and proofs in the `language`, with facts on `counting`.
"""
