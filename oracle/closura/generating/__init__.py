"""Making instances that exercise the theory, and `shrinking` those that show a fault.

A `scope` says which instances are wanted. They come from a `mix` of the random `families`, from
`sweeps` of all small ones, from Hypothesis `strategies`, or from the fixed `vectors`. Any of them
can be given `one_sided` entries.
"""
