"""Step 2: start the solver, and ask it about cases."""
