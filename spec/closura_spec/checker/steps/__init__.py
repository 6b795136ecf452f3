"""The steps of a certificate: removals from each side, counts, prices and trees of cases."""
