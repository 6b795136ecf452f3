"""A command that takes a file, as an audited function."""

import json
import re
import subprocess
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from closura.errors import InputError
from closura.formats.markets.readers import Format
from closura.formats.markets.writers import render
from closura.generating.one_sided import case_as_written
from closura.lists.documents import lists_of
from closura.lists.names import read_pairs
from closura.lists.renaming import renamed
from closura.running.child import LONGEST_REPLY
from closura.running.crashes import KEPT, crash
from closura.running.server import Failure

PLACEHOLDER = "{}"


def run_once(
    words: list[str],
    file_format: Format,
    folder: str,
    environment: dict[str, str],
    instance: dict[str, Any],
) -> Any:
    """Write the instance to a file, run the command on it, and read what it prints."""
    prefixes = ("a", "b") if file_format == "partition" else ("", "")
    doctors, hospitals = (
        {f"{prefix}{i}": name for i, name in enumerate(instance[side], start=1)}
        for side, prefix in zip(("doctors", "hospitals"), prefixes, strict=True)
    )
    if file_format == "json":
        path, text = Path(folder, "instance.json"), json.dumps(instance)
    else:
        ds, hs = ({name: id for id, name in side.items()} for side in (doctors, hospitals))
        ids = renamed(case_as_written(lists_of(instance)).sent, ds, hs, group_prefix="")
        path, text = Path(folder, "instance.txt"), str(render(ids, file_format))
    path.write_text(text)
    answer = _parse(
        _output([word.replace(PLACEHOLDER, str(path)) for word in words], folder, environment)
    )
    if file_format == "json" or answer is None or answer is NotImplemented:
        return answer
    if isinstance(answer, dict) and "matching" in answer and (answer := answer["matching"]) is None:
        return None
    if file_format == "partition" and isinstance(answer, list):
        answer = [row[:2] if _has_rank(row) else row for row in answer]
    try:
        pairs = read_pairs(answer, "its output")
    except InputError as error:
        raise Failure("malformed", f"The solver's answer cannot be read: {error}.") from None
    return [(doctors.get(d, f"number {d}"), hospitals.get(h, f"number {h}")) for d, h in pairs]


def _has_rank(row: object) -> bool:
    """GraphMatching prints the doctor's rank after each pair."""
    return isinstance(row, list) and len(row) == 3 and str(row[2]).isdecimal()


def _output(words: list[str], folder: str, environment: dict[str, str]) -> str:
    """What the command prints. It goes to files of bounded size, which nothing can hold open."""

    import resource  # Windows lacks it

    def bound_files() -> None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (LONGEST_REPLY, LONGEST_REPLY))

    with TemporaryFile(dir=folder) as output, TemporaryFile(dir=folder) as errors:
        try:
            status = subprocess.call(
                words, stdout=output, stderr=errors, env=environment, preexec_fn=bound_files
            )
        except OSError as error:
            raise Failure("crash", f"{words[0]}: {error.strerror}", "not run") from None
        if output.tell() >= LONGEST_REPLY:
            raise Failure("malformed", "The solver flooded its output.")
        errors.seek(max(0, errors.tell() - KEPT))
        if status:
            raise crash(status, errors.read())
        output.seek(0)
        return output.read().decode(errors="replace").strip()


def _parse(text: str) -> Any:
    """JSON; or the word "none" or "declined"; or a doctor and a hospital on each line."""
    if text.lower() == "none":
        return None
    if re.fullmatch(r'declined|\{\s*"declined"\s*:\s*true\s*\}', text.lower()):
        return NotImplemented
    with suppress(ValueError, RecursionError):
        return json.loads(text)
    return [re.findall(r"[^\s(),:]+", line) for line in text.splitlines() if line.strip()]
