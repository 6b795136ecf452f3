"""Limits by a `deadline` or by counted `work`, and jobs in another process.

`isolation` runs a function in a `helper`. `threads` says when a fork is safe.
"""
