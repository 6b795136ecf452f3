import json
import os
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from closura.cli import commands
from closura.cli.outcome import run

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=3000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # the tests start many processes
os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"


@pytest.fixture(scope="session")
def shared():
    if not os.environ.get("CLOSURA_SHARED"):
        pytest.skip("CLOSURA_SHARED does not name the folder of public data and cases")
    return Path(os.environ["CLOSURA_SHARED"]).resolve()


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Run the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        status = run(commands, list(map(str, arguments)))
        return Ran(status, *capfd.readouterr())

    return call


@pytest.fixture
def write(tmp_path):
    """Write text, bytes or a JSON value to a file in the test's folder."""

    def call(name, content):
        if not isinstance(content, bytes):
            content = (content if isinstance(content, str) else json.dumps(content)).encode()
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    return call
