"""Maximum matchings leave `deficient_sets`, which give König's `cover`, or a `shortage`."""
