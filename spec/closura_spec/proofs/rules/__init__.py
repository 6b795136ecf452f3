"""The proofs of the checker's rules. Each takes its rule too, for the words of its evidence."""
