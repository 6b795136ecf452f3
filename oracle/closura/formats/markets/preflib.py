"""PrefLib's .soc, .soi, .toc, .toi and .cat, as house allocation.

Voters are doctors, numbered from 1 in the order of the file. Alternatives are houses, by number.
"""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import islice
from pathlib import Path

from closura.errors import InputError, InputWarning
from closura.formats.files.storage import numbered_lines
from closura.lists import limits
from closura.lists.rankings import Lists
from closura_spec.paper.model import Instance, ties

_ENTRY = r"(?:[0-9]{1,18}+|\{[0-9,\s]*+\})"
_ORDER = re.compile(rf"([0-9]{{1,18}}+)\s*+:\s*+((?:{_ENTRY}\s*+(?:,\s*+|$))*+)")
_COUNT = re.compile(r"#\s*NUMBER (ALTERNATIVES|VOTERS)\s*:\s*([0-9]{1,18})", re.IGNORECASE)
_OLDER = re.compile(r"\s*([0-9]{1,9})[ \t]*[\r\n]+\s*[01],")
_NUMBERS = "# DESCRIPTION: The voters' numbers, in the order of this file: "


@dataclass(frozen=True)
class Categories:
    """What a .cat file says beyond ties: the categories' names, and which each voter filled."""

    names: list[str]
    filled: Mapping[str, list[int]]


class Voters(dict[str, list[list[str]]]):
    """A file's orders by voter, for a market whose hospitals are in other sheets."""

    def __init__(self, text: str) -> None:
        lists = read_preflib(text, tied_last=False)
        super().__init__(lists.doctors)
        named = dict(re.findall(r"(?m)^# ALTERNATIVE NAME ([0-9]+): *([^\r\n]*\S)", text))
        self.alternatives: dict[str, str] = {n: named.get(n, n) for n in lists.hospitals}
        """Each one's name, by its number."""


def is_headed(text: str) -> bool:
    """Whether the header declares the number of alternatives."""
    head = text.lstrip()[:100_000]
    return head.startswith("#") and bool(_COUNT.search(head))


def looks_like_preflib(text: str) -> bool:
    """Whether the file has that header, or the older one."""
    return is_headed(text) or bool(_OLDER.match(text.lstrip()[:100_000]))


def _modernised(lines: Iterator[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    """The older layout: a count, numbered names, a line of totals, and counted orders."""
    place, count = next(lines)
    yield place, f"# NUMBER ALTERNATIVES: {count}"
    for number, (place, line) in enumerate(islice(lines, int(count)), start=1):
        if line.partition(",")[0].strip() != str(number):
            raise InputError(f"{place}: expected alternative {number} and its name")
    place, totals = next(lines, (place, ""))
    if not (found := re.fullmatch(r"[0-9]+\s*,\s*([0-9]+)\s*,\s*[0-9]+", totals)):
        raise InputError(f"{place}: expected the numbers of voters, votes and distinct orders")
    yield place, f"# NUMBER VOTERS: {found[1]}"
    for place, line in lines:
        yield place, ": ".join(line.partition(",")[::2])


def read_preflib(text: str, tied_last: bool) -> Lists:
    """Read the orders. Each house is closable, and indifferent between those who list it."""
    declared: dict[str, int] = {}
    orders = []
    lines, numbers = numbered_lines(text), []
    category_names: list[str] = []
    for place, line in _modernised(lines) if _OLDER.match(text) else lines:
        if line.startswith(_NUMBERS):
            numbers = line.removeprefix(_NUMBERS).split()
        elif line.startswith("# CATEGORY NAME"):
            category_names.append(line.partition(":")[2].strip())
        elif header := _COUNT.fullmatch(line):
            declared[header[1].upper()] = int(header[2])
            limits.within(limits.AGENTS, int(header[2]), "agents a side", place)
        elif not line.startswith("#"):
            if not (order := _ORDER.fullmatch(line)):
                raise InputError(f"{place}: expected 'count: 1,{{2,3}},4' and found {line!r:.60}")
            entries = [re.findall("[0-9]+", entry) for entry in re.findall(_ENTRY, order[2])]
            orders.append((place, int(order[1]), entries))
    if "ALTERNATIVES" not in declared:
        raise InputError("the header line '# NUMBER ALTERNATIVES: n' is missing")
    most = max(10_000, len(text))
    limits.within(most, declared["ALTERNATIVES"], "alternatives for a file of this length")
    voters = sum(count for _, count, _ in orders)
    pairs = sum(count * sum(map(len, entries)) for _, count, entries in orders)
    limits.within(limits.VOTERS, voters, "voters")
    pairs = voters * declared["ALTERNATIVES"] if tied_last else pairs
    limits.within(limits.PAIRS, pairs, "pairs")
    most = max(limits.REPEATED_PAIRS, 1000 * len(text))
    limits.within(
        most, pairs, "pairs for a file of this length; each voter is a doctor to solve for"
    )
    if declared.get("VOTERS", voters) != voters:
        raise InputError(f"the header declares {declared['VOTERS']:,} voters, but has {voters:,}")
    lists = Lists()
    bidders: dict[str, list[str]] = {str(n + 1): [] for n in range(declared["ALTERNATIVES"])}
    if numbers and sorted(numbers) != sorted(map(str, range(1, voters + 1))):
        raise InputError("the description numbers other voters than the file has")
    names = iter(numbers) if numbers else map(str, range(1, voters + 1))
    filled: dict[str, list[int]] = {}
    places = {}
    for place, count, entries in orders:
        own, doctors = [tie for tie in entries if tie], list(islice(names, count))
        lists.doctors |= dict.fromkeys(doctors, own)
        places[id(own)] = place
        if category_names:
            used = [k for k, tie in enumerate(entries) if tie]
            filled |= dict.fromkeys(doctors, used)
        for house in bidders if tied_last else {h for tie in own for h in tie} & bidders.keys():
            bidders[house] += doctors
    lists.find = lambda side, name: places[id(lists.doctors[name])] if side == "doctor" else None
    if numbers:
        lists.doctors = {name: lists.doctors[name] for name in sorted(numbers, key=int)}
    are_all_named = all(k < len(category_names) for used in filled.values() for k in used)
    if category_names and are_all_named and not tied_last:
        lists.extras = Categories(category_names, filled)
    lists.hospitals = {house: [tie] if tie else [] for house, tie in bidders.items()}
    lists.closable = list(bidders)
    return lists


def is_numbered(instance: Instance) -> bool:
    """Whether each side's names are 1, 2, 3, …, which is all that the format can say."""
    sides = instance.doctors, instance.hospitals
    return all(side.keys() == set(map(str, range(1, len(side) + 1))) for side in sides)


def write_preflib(instance: Instance, path: str, categories: Categories | None) -> str:
    """A numbered house allocation, as the type that the ending names, or else the narrowest.

    The format lists each order once, so the description keeps the voters' numbers if need be.
    """
    lists = {d: ties(instance.doctors[d]) for d in sorted(instance.doctors, key=int)}
    is_tied = any(tie[1:] for own in lists.values() for tie in own)
    is_partial = any(len(own) < len(instance.hospitals) for own in instance.doctors.values())
    narrowest = ("to" if is_tied else "so") + ("i" if is_partial else "c")
    file = Path(path.removesuffix(".gz"))
    kind = file.suffix[1:].lower()
    kind = kind if kind in ("soc", "soi", "toc", "toi", "cat") else narrowest
    if kind[0] == "s" and is_tied:
        raise InputError(f".{kind} cannot hold ties; write .{narrowest}")
    if kind[2] == "c" and is_partial:
        raise InputError(f".{kind} cannot hold incomplete lists; write .{narrowest}")
    if kind not in ("cat", narrowest):
        message = f"PrefLib's checks want the narrowest type, which here is .{narrowest}"
        warnings.warn(message, InputWarning, stacklevel=4)
    names: list[str] = []
    filled: Mapping[str, Sequence[int]] = {d: range(len(own)) for d, own in lists.items()}
    if kind == "cat" and categories:
        names, filled = categories.names, categories.filled
    elif kind == "cat":
        names = [f"Rank {k + 1}" for k in range(max([1, *map(len, lists.values())]))]
    voters: dict[str, list[str]] = {}
    for doctor, own in lists.items():
        placed = dict(zip(filled[doctor], own, strict=True))
        entries = (sorted(placed.get(k, ()), key=int) for k in range(len(names) or len(own)))
        order = ",".join(tie[0] if len(tie) == 1 else f"{{{','.join(tie)}}}" for tie in entries)
        voters.setdefault(order, []).append(doctor)
    numbers = [doctor for own in voters.values() for doctor in own]
    today = date.today().isoformat()
    lines = [
        f"# FILE NAME: {' '.join(file.stem.split()) if path != '-' else 'market'}.{kind}",
        "# TITLE: A house allocation",
        "# DESCRIPTION: " if numbers == list(lists) else _NUMBERS + " ".join(numbers),
        f"# DATA TYPE: {kind}",
        "# MODIFICATION TYPE: induced",
        "# RELATES TO: ",
        "# RELATED FILES: ",
        f"# PUBLICATION DATE: {today}",
        f"# MODIFICATION DATE: {today}",
        f"# NUMBER ALTERNATIVES: {len(instance.hospitals)}",
        f"# NUMBER VOTERS: {len(lists)}",
        f"# NUMBER UNIQUE {'PREFERENCES' if names else 'ORDERS'}: {len(voters)}",
        *([f"# NUMBER CATEGORIES: {len(names)}"] if names else []),
        *(f"# CATEGORY NAME {number}: {name}" for number, name in enumerate(names, start=1)),
        *(f"# ALTERNATIVE NAME {house}: {house}" for house in sorted(instance.hospitals, key=int)),
        *(f"{len(own)}: {order}".rstrip() for order, own in voters.items()),
    ]
    return "\n".join(lines) + "\n"
