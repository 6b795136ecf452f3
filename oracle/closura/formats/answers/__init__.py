"""An answer in a file: its `claims`, its `certificates`, and its `placements` as a table.

`proofs` are for the checker's own command.
"""
