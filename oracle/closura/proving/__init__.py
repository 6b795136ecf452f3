"""Checking statements: exhaustively, at random, and with Z3."""
