"""How to compute it. Nothing here is trusted: `closura_spec` checks every result."""
