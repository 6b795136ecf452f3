"""The random generators. Each aims at one kind of structure, and fills a `draft`."""
