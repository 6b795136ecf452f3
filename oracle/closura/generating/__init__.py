"""Making instances that exercise the theory, and shrinking those that show a fault."""
