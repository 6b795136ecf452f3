"""The README and the manual say what the code does."""

import doctest
import importlib.util
import re
import shlex
import shutil
import subprocess
import sys

import pytest

import closura
from closura.cli import commands
from tests import generated
from tests.markets import EXAMPLES, ROOT

PAGES = {
    page.name: page.read_text("utf-8")
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}


def blocks(language):
    return [
        pytest.param(block, id=f"{name}-{number}")
        for name, text in PAGES.items()
        for number, block in enumerate(re.findall(rf"(?ms)^```{language}\n(.*?)^```", text))
    ]


@pytest.mark.parametrize("block", blocks("console"))
def test_commands_print_what_is_shown(block, tmp_path):
    if "node " in block and not shutil.which("node"):
        pytest.skip("Node.js is not installed")
    shutil.copytree(EXAMPLES, tmp_path / "docs/examples")
    for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", block):
        ran = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, text=True)
        assert ran.returncode in (
            (2,) if shown.startswith("error") else (0, 1) if shown else (0,)
        ), ran.stderr
        output = ran.stdout or ran.stderr
        assert not shown or doctest.OutputChecker().check_output(shown, output, doctest.ELLIPSIS), (
            output
        )


@pytest.mark.parametrize("block", blocks("python"))
def test_snippets_run(block):
    exec(block, namespace := {"__name__": "snippet"})
    assert len(namespace) > 2
    for name, function in namespace.items():
        if name.startswith("test_"):
            function()


@pytest.mark.parametrize(
    "block", [b for b in blocks("json") + blocks("text") if "8<" not in b.values[0]]
)
def test_sample_files_load(block, write):
    assert any(closura.load(write("sample", block), strict=True).edges())


def test_commands_that_are_too_long_to_run_still_parse():
    lines = [line for block in blocks("sh") for line in block.values[0].splitlines()]
    lines += re.findall(r"`(closura lemmas [^`]*)`", "".join(PAGES.values()))
    found = [shlex.split(line)[1:] for line in lines if line.startswith("closura ")]
    assert len(found) > 5
    for name, *words in found:
        assert commands.get_command(None, name).make_context(name, words).params


def test_docstring_examples():
    modules = {
        sys.modules[getattr(closura, n).__module__] for n in closura.__all__ if n != "strategies"
    }
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.attempted for result in results) > 10
    assert not any(result.failed for result in results)


def test_generated_parts_are_current():
    for name, text in generated.contents().items():
        assert (ROOT / "docs" / name).read_text("utf-8") == text, "run python -m tests.generated"


def test_the_map_of_the_paper_names_real_modules():
    table = PAGES["paper.md"].partition("## Definitions")[2].partition("## Statements")[0]
    for name in re.findall(r"`(.*?)`", table):
        assert importlib.util.find_spec(name if "impl" in name else f"closura_spec.{name}")


def test_the_api_page_lists_the_public_names():
    assert set(re.findall(r"::: closura\.(\w+)", PAGES["api.md"])) == set(closura.__all__)


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_outside_the_checkout(source, tmp_path):
    def run(program, *words):
        path = tmp_path / "venv/bin" / program
        return subprocess.check_output([path, *words], cwd=tmp_path, text=True)

    subprocess.check_call([sys.executable, "-m", "venv", tmp_path / "venv"])
    if source == "wheel":
        run("pip", "wheel", "-q", "--no-deps", ROOT)
    run(
        "pip",
        "install",
        "-q",
        *(tmp_path.glob("*.whl") if source == "wheel" else [f"git+{ROOT.as_uri()}"]),
    )
    assert "ann – lake" in run("closura", "solve", EXAMPLES / "clinic.txt", "--html", "page.html")
    assert "Wrote" in run("closura", "vectors", "suite")
