"""Step 2: start the solver, and ask it about cases.

A `connection` speaks to a function, a command, a `one_shot` command or one of the published
`peers`. The `budget` shares out the time.
"""
