"""Step 3: hold its replies against the specification."""
