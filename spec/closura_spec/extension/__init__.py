"""Beyond the paper: other `notions` of stability, and `groups` that share seats.

A question may also put `demands` on a matching, and compare matchings by `objectives`.
"""
