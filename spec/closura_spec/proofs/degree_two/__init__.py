"""Section 6: doctors with at most two edges.

The `components` of L and the `arcs` between them make the digraph. All `moved_matchings` are
stable, and the paper's `construction` is one. Theorem 3 is the `sufficiency` of paths to V⁻, and
their `necessity`.
"""
