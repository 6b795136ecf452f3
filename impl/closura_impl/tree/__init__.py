"""The general search by cases: for closures, for given pairs, and for listing.

The `case_tree` narrows each case, and `splits` those left open. Its `branches` keep the evidence.
"""
