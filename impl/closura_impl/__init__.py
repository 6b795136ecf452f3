"""How to compute it. Nothing here is trusted: `closura_spec` checks every result.

- `search` is the way in, and chooses among the rest. `optimum` calls it for ever better matchings.
- In polynomial time: the `paper`'s algorithms, `proposing`, and `bipartite` matching.
- In general: a `tree` of cases, or a `sat` solver.
- `processes` has the limits on time and work, and runs jobs apart.
"""
