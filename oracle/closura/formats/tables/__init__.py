"""Rows and cells, whatever they are about.

CSV, TSV and workbooks (`workbook_reader`, `workbook_writer`) are all `grids` of text. `header`
finds where a grid's table starts, `hints` says what a heading suggests, and `cells` reads one cell.
`repeats` settles what is given twice.
"""
