"""The trust page lists exactly the modules on which a "Holds" rests."""

import re
import sys

import grimp

import closura
from tests.markets import EXAMPLES, ROOT, VECTORS

PAGE = (ROOT / "docs/trust.md").read_text("utf-8")
TABLE = PAGE.partition("## The trusted modules")[2].partition("\n## ")[0]
ROWS = [set(re.findall(r"`(closura[\w.]*)`", row)) for row in re.findall(r"(?m)^\|.*`.*", TABLE)]
CORE, WAY_IN = set().union(*ROWS[:-1]), ROWS[-1]

SOLVER = (
    "closura.answers.checking.finder",
    "closura.answers.solving.checked_search",
    "closura.answers.solving.solve",
)
"""These stand ready to find evidence, and keep the clock."""


def test_the_list_is_what_decoding_and_judging_import():
    graph = grimp.build_graph(
        "closura", "closura_impl", "closura_spec", include_external_packages=True, cache_dir=None
    )
    roots = {"closura.answers.checking.hearing", "closura.formats.files.json_text"}
    imported = roots.union(*map(graph.find_upstream_modules, roots))
    assert imported - sys.stdlib_module_names == CORE


def test_the_last_row_is_what_else_runs_in_a_check(cli, write):
    ran = set()
    for instance, question in [
        (VECTORS["formula-unsatisfiable"], {}),
        (closura.load(EXAMPLES / "clinic.txt"), {"objective": ["size", "rank-sum"]}),
        (VECTORS["no-doctor-optimum"], {"doctor_optimal": True}),
    ]:
        answer = closura.solve(instance, **question)
        files = write("m.json", instance.to_dict()), write("a.json", answer.to_dict())
        cli("check", *files)  # the imports
        sys.setprofile(lambda frame, *_: ran.add(frame.f_globals.get("__name__", "")))
        try:
            assert cli("check", *files).status == 0
        finally:
            sys.setprofile(None)
    own = {name for name in ran if name.startswith("closura")}
    assert own - CORE - {*SOLVER, "closura_impl.processes.deadline"} == WAY_IN
