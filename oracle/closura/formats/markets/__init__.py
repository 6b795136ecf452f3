"""The formats of a market. `readers` and `writers` choose among them.

`notation`, `bracketed`, `partitions` and `preflib` are text, `pair_table` and `bids` are tables,
and `graphs` is NetworkX. `sides` and `weights` read a file that holds only a part of a market.
"""
