"""Step 6: say what was found, and what was covered."""
