"""Removing pairs that no stable matching has, with seats and groups.

Doctors make `proposals` and hospitals `offers`, and `both_sides` takes turns between them. `cuts`
hold under any notion, and after assumptions. Weak stability has `deferred_acceptance`.
"""
