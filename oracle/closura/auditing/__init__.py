"""Auditing a solver: running it safely, judging its replies, and reporting its faults."""
