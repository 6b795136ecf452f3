"""Instances and helpers that several tests use."""

import json
from contextlib import contextmanager, redirect_stdout
from io import StringIO
from pathlib import Path
from random import Random

import pytest

import closura
from closura import Instance, load_sheets
from closura.answers.advocacy.dossier import Dossier
from closura.answers.solving import checked_search
from closura.cli.listing import list_matchings
from closura.formats.markets.notation import read_notation
from closura.generating.scope import Scope
from closura.generating.vectors import vectors
from closura.instance import from_lists
from closura_spec.rewriting.certificates import Certificate

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "docs" / "examples"
VECTORS = {vector.name: vector.instance for vector in vectors(Scope(capacities=True, groups=True))}


def market(doctors, hospitals, closable=(), **capacities):
    """An instance from lines of the paper's notation, with semicolons between them."""
    lists = read_notation(f"doctors:;{doctors};hospitals:;{hospitals}".replace(";", "\n"))
    lists.closable, lists.capacities = closable, capacities
    return from_lists(lists, strict=True)


def grouped(doctors, groups, closable=(), **capacities):
    """The same, with groups in place of the hospitals' lists."""
    lists = read_notation(f"doctors:;{doctors};groups:;{groups}".replace(";", "\n"))
    lists.closable, lists.capacities = list(closable), capacities
    return from_lists(lists, strict=True)


def pairs(text):
    """The pairs of "ax by"."""
    return frozenset(map(tuple, text.split()))


def saved(answer):
    """An answer as it comes back from a file."""
    return json.loads(json.dumps(answer.to_dict()))


@contextmanager
def no_solver():
    """The implementation is reached only through a `Search`."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checked_search, "Search", lambda *_: pytest.fail("a solver was started"))
        yield


def listing(instance, notion="strong", forced=(), forbidden=(), limit=None):
    with redirect_stdout(StringIO()) as printed:
        list_matchings(instance, "auto", notion, None, forced, forbidden, False, limit, True)
    return json.loads(printed.getvalue())


def random_market(size, seats=1, ties=0.0, missing=0.0, closable=0, seed=0):
    """Uniform lists. A pair is missing, and an entry is tied with the last, by these chances."""
    rng = Random(seed)
    hospitals = {f"h{j}": [] for j in range(size // seats)}
    doctors = {f"d{i}": [h for h in hospitals if rng.random() >= missing] for i in range(size)}
    for doctor, own in doctors.items():
        for hospital in own:
            hospitals[hospital].append(doctor)
    sides = ({a: tied(rng, own, ties) for a, own in side.items()} for side in (doctors, hospitals))
    return Instance(*sides, list(hospitals)[:closable], dict.fromkeys(hospitals, seats))


def project_market(students, seats, ties=0.0, opposed=False, seed=0):
    """Lists of 10. A lecturer has four projects of so many seats, and takes three quarters of that.

    If they are `opposed`, lecturers tend to prefer those who rank them low.
    """
    rng = Random(seed)
    projects = [f"p{j}" for j in range(4 * max(3, students // (3 * seats)))]
    doctors = {f"s{i}": tied(rng, rng.sample(projects, 10), ties) for i in range(students)}
    applicants = [{} for _ in projects[::4]]
    for student, own in doctors.items():
        for rank, tie in enumerate(own):
            for project in tie:
                applicants[int(project[1:]) // 4][student] = rank
    groups = {}
    for k, own in enumerate(applicants):
        ranking = tied(rng, list(own), ties)
        if opposed:
            ranking.sort(key=lambda tie: -own[tie[0]])
        groups[f"l{k}"] = {
            "hospitals": projects[4 * k : 4 * k + 4],
            "capacity": 3 * seats,
            "ranking": ranking,
        }
    return Instance(doctors, {}, capacities=dict.fromkeys(projects, seats), groups=groups)


def tied(rng, names, chance):
    """The names in a random order, each tied with the one before by that chance."""
    rng.shuffle(names)
    entries = []
    for name in names:
        if entries and rng.random() < chance:
            entries[-1].append(name)
        else:
            entries.append([name])
    return entries


def chain(length, closable=True):
    """A degree-two instance whose vacancy must travel along this many doctors."""
    doctors = {"u": ["h0"], "v": ["h0"]} | {f"d{i}": [f"h{i + 1}", f"h{i}"] for i in range(length)}
    hospitals = {f"h{i}": [f"d{i}", f"d{i - 1}" if i else ["u", "v"]] for i in range(length)}
    hospitals[f"h{length}"] = [f"d{length - 1}"]
    return Instance(doctors, hospitals, [f"h{length}"] * closable)


def all_tied(doctors, hospitals, **options):
    """Complete lists, each one tie."""
    ds, hs = [f"d{i}" for i in range(doctors)], [f"h{j}" for j in range(hospitals)]
    return Instance({d: [hs] for d in ds}, {h: [ds] for h in hs}, **options)


def wpi(shared):
    """The WPI market, from its three sheets as they are."""
    names = "student_preference.csv", "project_preference.csv.gz", "project_capacity.csv"
    return load_sheets(*(shared / "data/wpi" / name for name in names))


STORED = [
    json.loads(line)
    for path in sorted((ROOT / "tests/stored").glob("format-*.jsonl"))
    for line in path.read_text().splitlines()
]


def stored_cost(instance, pairs):
    return sum(int(doctor[1:]) * int(hospital[1:]) for doctor, hospital in pairs)


def check_stored(stored):
    has_cost = "cost" in stored["answer"].get("checked", ())
    cost = stored_cost if has_cost else None
    return closura.check(stored["instance"], stored["answer"], cost=cost)


def replay(instance, log, notion="strong"):
    """What is left, once a log with steps of any kind is checked."""
    return Dossier(instance, notion, is_strict=True).replayed(Certificate(log)).reduction
