"""No solver takes the audit down, and nothing that it starts outlives the run."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest

import closura
from tests.markets import EXAMPLES, VECTORS


def python(code, *more):
    return shlex.join([sys.executable, "-S", "-c", code, *more])


def kinds(*solver, **options):
    report = closura.audit(*solver, **{"cases": 3, "case_timeout": 1} | options)
    return [fault.kind for fault in report.faults]


def eventually(condition):
    for _ in range(600):
        if condition():
            return True
        time.sleep(0.05)
    return False


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def noisy_and_destructive(document):
    print("x" * 200_000)
    os.write(1, b'{"matching": null}\n')
    answer = closura.solve(document)
    document["doctors"].clear()
    return answer


def flood(_):
    while True:
        print("x" * 10_000)


@pytest.mark.parametrize(
    ("solver", "expected"),
    [
        (noisy_and_destructive, []),
        (lambda _: 1 / 0, ["crash"]),
        (lambda _: sys.exit(0), ["crash"]),
        (lambda _: input(), ["crash"]),
        (lambda _: os._exit(0), ["crash"]),
        (lambda _: os.kill(os.getpid(), signal.SIGKILL), ["crash"]),
        (lambda _: time.sleep(60), ["timeout"]),
        (flood, ["timeout"]),
    ],
)
def test_unruly_functions(solver, expected):
    assert kinds(solver, case_timeout=0.5 if "timeout" in expected else 30) == expected


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        (python("input(); raise SystemExit(3)"), ["crash"]),
        (python("input(); print('hello')"), ["malformed"]),
        (python("while input(): print(dict(), flush=True)"), ["malformed"]),
        (python("while True: print('x' * 99999, end='')"), ["malformed"]),
        (python("raise SystemExit(3)", "{}"), ["crash"]),
        (python("while True: print('x' * 99999)", "{}"), ["malformed"]),
        (python("print('one two three')", "{}"), ["malformed"]),
        (python("import time; time.sleep(60)", "{}"), ["timeout"]),
    ],
)
@pytest.mark.slow
def test_unruly_commands(command, expected):
    assert kinds(command=command, case_timeout=0.5 if "timeout" in expected else 30) == expected


@pytest.mark.parametrize(
    "options",
    [
        {"command": "no-such-program"},
        {"command": "'unclosed"},
        {"command": shlex.join([sys.executable, "missing.py"])},
        {"command": shlex.join([sys.executable, "missing.py", "{}"])},
        {"solver": "missing.py:solve"},
        {"solver": "json:missing"},
        {"solver": "json:__doc__"},
        {"solver": "no_colon"},
    ],
)
def test_a_solver_that_cannot_be_started_is_bad_input(options):
    with pytest.raises(closura.InputError):
        kinds(**options)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a process adopt orphans")
@pytest.mark.parametrize("ending", [lambda: None, lambda: os._exit(1), lambda: time.sleep(60)])
def test_even_a_detached_grandchild_is_stopped(ending, tmp_path):
    def solver(_):
        with (tmp_path / "pids").open("a") as file:
            print(subprocess.Popen(["sleep", "60"], start_new_session=True).pid, file=file)
        return ending()

    assert kinds(solver, cases=1)
    assert all(is_gone(int(pid)) for pid in (tmp_path / "pids").read_text().split())


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_audit_reports_and_leaves_nothing(number, write, tmp_path):
    source = (
        "import os, pathlib, time\n"
        "def solve(instance):\n"
        "    if len(instance['doctors']) > 30:\n"
        "        pathlib.Path('pid').write_text(f'{os.getpid()}\\n')\n"
        "        time.sleep(60)\n"
    )
    words = [
        "audit",
        "--solver",
        f"{write('slow.py', source)}:solve",
        "--case-timeout",
        "60",
        "--json",
    ]
    with subprocess.Popen(
        [sys.executable, "-m", "closura", *words],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as audit:
        assert eventually(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text())
        audit.send_signal(number)
        output = audit.stdout.read()
    assert eventually(lambda: is_gone(int((tmp_path / "pid").read_text())))
    if number != signal.SIGKILL:
        report = json.loads(output)
        assert (audit.returncode, report["interrupted"]) == (1, True)
        assert report["faults"][0]["kind"] == "missed"


@pytest.mark.skipif(not shutil.which("node"), reason="Node.js is not installed")
def test_the_javascript_example_passes():
    command = shlex.join(["node", str(EXAMPLES / "solver.js")])
    assert closura.assert_correct(command=command, problem="separated", cases=1500).cases == 1500


@pytest.mark.parametrize("file_format", ["json", "bracketed-plain", "glasgow-capacities"])
def test_a_command_that_takes_a_file(file_format):
    code = (
        "import sys, closura; "
        "m = closura.solve(closura.load(sys.argv[1], format=sys.argv[2])).matching; "
        "print('none' if m is None else '\\n'.join(map(' '.join, m)))"
    )
    command = shlex.join([sys.executable, "-c", code, "{}", file_format])
    instances = [
        VECTORS[name] for name in ("nobody-acceptable", "shared-names", "doctor-tie-blocks")
    ]
    assert closura.assert_correct(command=command, file_format=file_format, instances=instances)
