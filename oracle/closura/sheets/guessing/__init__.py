"""Step 1: guess what the user has not said of a layout. Where the guess is in doubt, ask."""
