"""People's own tables, in three steps: guess a layout, read by it, and account for every cell."""
