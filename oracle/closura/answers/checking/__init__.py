"""`check` gives somebody's answer a `hearing` before the judge, and returns a `verdict`.

The `finder` looks for evidence that the answer lacks. `drat_export` is for other checkers.
"""
