"""Running other code.

`imports` finds a user's function. A solver runs in a `child` process, where a `server` calls it,
and `crashes` says why one died. `workers` share out Closura's own tasks.
"""
