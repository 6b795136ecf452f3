"""The general search by clauses: `cadical` on each of the independent `parts`, or Z3 in `smt`.

`cores` are small parts that are already unsolvable, and `counters` keep the clauses linear.
"""
