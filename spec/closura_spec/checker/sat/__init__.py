"""Stability as `clauses`, over `circuits`; and `rup`, which checks a refutation of them."""
