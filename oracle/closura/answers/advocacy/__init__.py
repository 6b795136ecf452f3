"""The first of the two stages of every verdict. It is not trusted; the judge is the second.

The `advocate` takes what an answer asserts. Its `translation` into claims goes before the judge in
a `plea`, with the evidence that is kept in a `dossier`.
"""
