"""Section 7: the `termination` of Algorithm 2, and that its `output` meets (R1)-(R5).

Both rest on what holds of `crowds`. `minimisers` shows that there is only one.
"""
