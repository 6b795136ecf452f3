"""How far a sweep has got, in memory and on disk."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from hashlib import sha256
from pathlib import Path
from time import monotonic
from typing import Any

import closura_spec
from closura.errors import InputError
from closura.formats.files.storage import write_atomically
from closura.formats.markets.readers import load_json
from closura.generating import sweeps
from closura.lists.documents import FORMAT_VERSION
from closura.proving.results import Covered
from closura_spec.statements.statement import Statement


def _digest() -> str:
    """Of the code that makes the cases and judges them. The proofs play no part in a sweep."""
    spec = Path(closura_spec.__file__).parent
    sources = [path for path in sorted(spec.rglob("*.py")) if spec / "proofs" not in path.parents]
    texts = (path.read_text("utf-8") for path in [*sources, Path(sweeps.__file__)])
    return sha256("".join(texts).encode()).hexdigest()


class Checkpoint:
    """The totals of the first `done` shards, kept in a file if one is named."""

    def __init__(self, path: Path | None, statements: Sequence[Statement[Any]], size: str) -> None:
        self.path, self.saved = path, monotonic()
        self.header = {
            "format_version": FORMAT_VERSION,
            "code": _digest(),
            "size": size,
            "statements": {
                s.id: [s.claim, list(s.hypotheses), s.conclusion is s.printed] for s in statements
            },
        }
        self.progress = 0, {s.id: Covered() for s in statements}
        if path is not None and path.exists():
            match self._migrated(load_json(path)):
                case {"done": int(done), "counts": dict(counts), **header} if header == self.header:
                    try:
                        self.progress = done, {s.id: Covered(**counts[s.id]) for s in statements}
                    except (KeyError, TypeError):
                        raise InputError(f"{path}: its counts are damaged") from None
                case _:
                    raise InputError(
                        f"{path}: this is the state of another sweep, or of other code"
                    )

    def _migrated(self, state: Any) -> Any:
        """Release 1.0.0 wrote its number in place of a digest. It made the same shards."""
        if isinstance(state, dict) and state.pop("closura", None) == "1.0.0":
            state.setdefault("code", self.header["code"])
        return state

    @property
    def done(self) -> int:
        return self.progress[0]

    @property
    def counts(self) -> dict[str, Covered]:
        return self.progress[1]

    def advance(self, later: dict[str, Covered]) -> None:
        counts = dict(self.counts)
        for id, new in later.items():
            if (old := counts[id]).counterexample is None:
                sums = old.instances + new.instances, old.nonvacuous + new.nonvacuous
                counts[id] = Covered(*sums, new.counterexample, old.example or new.example)
        self.progress = self.done + 1, counts  # in one step, so that Ctrl-C cannot split it
        if monotonic() - self.saved > 1:
            self.save()

    def save(self) -> None:
        self.saved = monotonic()
        if self.path is not None:
            counts = {id: asdict(count) for id, count in self.counts.items()}
            document = {**self.header, "done": self.done, "counts": counts}
            write_atomically(self.path, json.dumps(document, indent=1))
