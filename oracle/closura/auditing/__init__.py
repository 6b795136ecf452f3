"""The audit.

Its steps are `making`, `asking`, `judging`, `distinguishing`, `shrinking` and `reporting`.
`audit` turns its arguments into a `plan`. The `loop` takes the steps, and all that it has learnt
is in one `ledger`.
"""
