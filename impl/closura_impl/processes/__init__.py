"""Time limits, and work in another process.

`isolation` runs a function in a `helper`, within a `deadline`. `threads` says when that is safe.
"""
