"""Removing pairs that no stable matching has, with seats and groups.

Doctors make `proposals` and hospitals `offers`, and `both_sides` takes turns between them. Weak
stability has `deferred_acceptance`, and `cuts` hold under any notion.
"""
