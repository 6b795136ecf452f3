"""Beyond the paper: other `notions` of stability, with seats and groups; and `changes` to a market.

A question may also put `demands` on a matching, and compare matchings by `objectives`.
"""
