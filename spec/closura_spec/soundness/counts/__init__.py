"""The rules that refute a case, or narrow it, by counting."""
