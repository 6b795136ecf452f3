"""Files to and from plain lists.

`files` has bytes and text, and `tables` has rows and cells. On these stand the formats of `markets`
and of `answers`. A table whose layout must be guessed belongs to `closura.sheets`.
"""
