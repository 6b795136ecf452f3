"""Solving and checking: every answer, its evidence and its explanation."""
