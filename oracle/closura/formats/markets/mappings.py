"""A file for one side, as a JSON or YAML mapping from each agent to their list."""

import re
from collections.abc import Mapping
from typing import Any

from closura.errors import InputError
from closura.formats.files.json_text import parse_json
from closura.formats.files.yaml_text import parse_yaml


def read_mapping(text: str, suffix: str) -> Mapping[str, Any] | None:
    """The mapping, if the file is one."""
    head = text.lstrip()[:200]
    if suffix in (".yml", ".yaml") or re.match(r"---\s|[^\n,;\t]+:[ ]*(?:\r?\n *- |\[)", head):
        value = parse_yaml(text)
    elif suffix == ".json" or re.match(r'\{\s*"[^"]*"\s*:', head):
        value = parse_json(text)
    else:
        return None
    if not isinstance(value, Mapping):
        raise InputError("expected a mapping from each name to its entry")
    return value
