"""Bytes and text, before they are rows or lists.

`storage` reads and writes bytes, and `encodings` makes text of them. `json_text` and `yaml_text`
parse that strictly; `json_text` also reads and writes an instance, as that needs nothing more.
"""
