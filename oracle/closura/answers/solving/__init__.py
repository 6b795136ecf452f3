"""`solve` runs a `checked_search`, and gives the judge's last ruling as an `answer`.

While an optimum is sought, the `incumbent` is the best so far.
"""
