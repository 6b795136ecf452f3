"""Files to and from plain lists. `files` and `sheets` read, and `writers` writes."""
