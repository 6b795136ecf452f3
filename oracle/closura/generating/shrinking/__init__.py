"""Making a failing case minimal.

The `shrinker` tries `edits` and `moves`, and a `hypothesis_search`. `traits` are what a bug needs.
"""
