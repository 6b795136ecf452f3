"""People's own tables, in three steps: `guessing` a layout, `reading` by it, and `accounting`.

`market_files` opens each file as a `sheet`, `layout` says where everything is in one, and `options`
spells that for the command line. `choice_cells` and `matrix_cells` read one cell. `missing_lists`
ranks for the hospitals that do not. A matching comes in by `answer_files`, and by `allocations` if
it is a table.
"""
