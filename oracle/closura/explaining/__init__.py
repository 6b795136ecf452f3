"""Plain sentences from an instance and its evidence. Nothing is decided here.

`rulings` words a verdict, and `answers` one of Closura's own answers, from its `account`. They draw
on `placements` and `objectives` for a matching; on `shortages`, `trees` and `causes` for a "none";
and on `sentences` for names, pairs and steps.
"""
