"""An answer in a file: its `claims`, its `certificates`, and its `placements` as a table."""
