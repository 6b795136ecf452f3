"""Step 6: say what was found, and what was covered.

A `report` has the `coverage`, and each `fault` with its `replays`. It is made `from_ledger`.
"""
