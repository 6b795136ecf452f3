"""What a release offered stays, and no import runs in a circle."""

import grimp
import networkx as nx

from tests.interface import interface
from tests.markets import ROOT


def test_every_released_name_parameter_flag_and_key_is_still_there():
    released = set((ROOT / "tests/stored/interface.txt").read_text("utf-8").splitlines())
    assert len(released) > 500
    assert sorted(released - interface()) == []


def test_no_two_modules_import_each_other_through_any_chain():
    """import-linter compares siblings. This also sees a circle through a package's __init__."""
    imports = grimp.build_graph("closura", "closura_impl", "closura_spec", cache_dir=None)
    graph = nx.DiGraph({m: imports.find_modules_directly_imported_by(m) for m in imports.modules})
    assert len(graph) > 100
    assert [part for part in nx.strongly_connected_components(graph) if len(part) > 1] == []
