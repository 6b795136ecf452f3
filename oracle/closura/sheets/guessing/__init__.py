"""Step 1: guess what the user has not said of a layout. Where the guess is in doubt, ask.

`market` tries directions for all the files, and `fitting` says how well their names then agree.
`shapes` lays out one file, by `rows`, `name_columns` and `matrices`, with the names found
`elsewhere`. `roles` settles the other columns.
"""
