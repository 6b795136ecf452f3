"""The rules for the nodes and the other endings of a tree of cases."""
