"""What users ask of one market: `solving` it, `checking` an answer, and a picture by `draw`.

Both of the first go before the judge by way of `advocacy`.
"""
