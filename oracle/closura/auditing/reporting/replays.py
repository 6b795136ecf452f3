"""A command that replays a fault, and a regression test to paste."""

import json
import shlex
from pprint import pformat
from textwrap import indent
from typing import Any

from closura.auditing.plan import CASE_TIMEOUT, Plan


def _settings(plan: Plan) -> dict[str, Any]:
    """The arguments of `audit` that bear on one instance, where they are not the default."""
    scope, solver = plan.scope, plan.solver
    given: dict[str, tuple[Any, object]] = {
        solver.flag: (solver.name, None),
        "python": (solver.python, None),
        "role": (solver.role, "solver"),
        "file_format": (solver.file_format, "json"),
        **{name: (value, None) for name, value in scope.settings().items() if name != "max_size"},
        **{name: (value, None) for name, value in plan.promise.settings().items()},
        "one_sided": (plan.one_sided, False),
        "case_timeout": (plan.case_timeout, CASE_TIMEOUT),
    }
    return {name: value for name, (value, default) in given.items() if value != default}


def replay_command(plan: Plan, document: dict[str, Any], file: str | None) -> str:
    """A shell command that audits the solver on this instance alone."""
    words = ["closura", "audit"]
    for name, value in _settings(plan).items():
        for one in value if isinstance(value, list) else [value]:
            flag = f"--{name.replace('_', '-')}"
            words += [flag] if one is True else [flag, str(one)]
    if file:
        return shlex.join([*words, "--instance", file])
    text = json.dumps(document, separators=(",", ":"))
    return f"printf %s {shlex.quote(text)} | {shlex.join([*words, '--instance', '-'])}"


def regression_test(plan: Plan, document: dict[str, Any], file: str | None, name: str) -> str:
    """A pytest test that fails until the fault is mended."""
    settings = ", ".join(f"{name}={value!r}" for name, value in _settings(plan).items())
    written = repr(file) if file else pformat(document, 1, 84, compact=True, sort_dicts=False)
    written = indent(written, " " * 15).lstrip()
    return (
        f"def test_{name.replace('-', '_')}():\n"
        "    import closura\n\n"
        f"    instance = {written}\n"
        f"    closura.assert_correct({settings}, instances=[instance])\n"
    )
