"""Rows and cells, whatever they are about: CSV, TSV and workbooks as `grids` of text."""
