"""Pictures and pages. Templates escape every name.

A small market has a `drawing` by its `layout`, and a large one has `charts`. `pages` are HTML.
"""
