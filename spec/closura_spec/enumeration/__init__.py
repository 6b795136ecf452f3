"""Trying everything: each matching by `brute_force`, and all the `small_instances`."""
