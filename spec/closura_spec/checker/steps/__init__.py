"""The rules: `removals` and `offers` narrow a case, `prices` refute one, and `trees` join them."""
