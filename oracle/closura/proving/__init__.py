"""`closura lemmas`: the `runner` checks statements by each of the `methods`, and gives `results`.

The statements are the specification's, or users' own `conjectures`. `smtlib_export` writes out
their proofs for other provers.
"""
