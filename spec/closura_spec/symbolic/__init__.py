"""The paper read a second time, as Z3 constraints. Tests hold the two readings together."""
