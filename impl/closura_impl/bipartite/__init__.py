"""Witnesses from maximum matchings: König's `cover`, and a `shortage` by Hall's condition."""
