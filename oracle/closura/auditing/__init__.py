"""The audit.

`audit` turns its arguments into a `plan`, and the `loop` takes six steps: cases from the `sources`,
`asking` the solver, `judging` its replies, telling `bugs` apart, a `diagnosis` of each, and
`reporting`. All that it has learnt is in one `ledger`.
"""
