"""The general search by cases: for closures, for given pairs, and for listing."""
