"""Lists as users write them: names, limits, and their validation into the spec's instance."""
