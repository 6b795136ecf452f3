"""What users ask of one market: `solving` it, `checking` an answer, and a picture by `draw`."""
