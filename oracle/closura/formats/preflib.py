"""PrefLib's .soc, .soi, .toc, .toi and .cat, as house allocation.

Voters are doctors, numbered from 1 in the order of the file. Alternatives are houses, by number.
"""

import re
from itertools import groupby

from closura.errors import InputError
from closura.formats.storage import numbered_lines
from closura.lists import limits
from closura.lists.rankings import Lists
from closura_spec.model import Instance, ties

_ENTRY = r"(?:[0-9]{1,18}+|\{[0-9,\s]*+\})"
_ORDER = re.compile(rf"([0-9]{{1,18}}+)\s*+:\s*+((?:{_ENTRY}\s*+(?:,\s*+|$))*+)")
_COUNT = re.compile(r"#\s*NUMBER (ALTERNATIVES|VOTERS)\s*:\s*([0-9]{1,18})", re.IGNORECASE)


def looks_like_preflib(text: str) -> bool:
    """Whether the header declares the number of alternatives."""
    return text.lstrip().startswith("#") and bool(_COUNT.search(text[:100_000]))


def read_preflib(text: str, tied_last: bool) -> Lists:
    """Read the orders. Each house is closable, and indifferent between those who list it."""
    declared: dict[str, int] = {}
    orders = []
    for place, line in numbered_lines(text):
        if header := _COUNT.fullmatch(line):
            declared[header[1].upper()] = int(header[2])
            limits.within(limits.AGENTS, int(header[2]), "agents a side", place)
        elif not line.startswith("#"):
            if not (order := _ORDER.fullmatch(line)):
                raise InputError(f"{place}: expected 'count: 1,{{2,3}},4' and found {line!r:.60}")
            entries = [re.findall("[0-9]+", entry) for entry in re.findall(_ENTRY, order[2])]
            orders.append((place, int(order[1]), [tie for tie in entries if tie]))
    if "ALTERNATIVES" not in declared:
        raise InputError("the header line '# NUMBER ALTERNATIVES: n' is missing")
    most = max(10_000, len(text))
    limits.within(most, declared["ALTERNATIVES"], "alternatives for a file of this length")
    voters = sum(count for _, count, _ in orders)
    pairs = sum(count * sum(map(len, entries)) for _, count, entries in orders)
    limits.within(limits.VOTERS, voters, "voters")
    limits.within(limits.PAIRS, voters * declared["ALTERNATIVES"] if tied_last else pairs, "pairs")
    if declared.get("VOTERS", voters) != voters:
        raise InputError(f"the header declares {declared['VOTERS']:,} voters, but has {voters:,}")
    lists = Lists()
    bidders: dict[str, list[str]] = {str(n + 1): [] for n in range(declared["ALTERNATIVES"])}
    for place, count, entries in orders:
        listed = {house for tie in entries for house in tie}
        for _ in range(count):
            lists.define("doctor", doctor := str(len(lists.doctors) + 1), entries, place)
            for house in bidders if tied_last else listed & bidders.keys():
                bidders[house].append(doctor)
    lists.hospitals = {house: [tie] if tie else [] for house, tie in bidders.items()}
    lists.closable = list(bidders)
    return lists


def is_numbered(instance: Instance) -> bool:
    """Whether each side's names are 1, 2, 3, …, which is all that the format can say."""
    sides = instance.doctors, instance.hospitals
    return all(side.keys() == set(map(str, range(1, len(side) + 1))) for side in sides)


def write_preflib(instance: Instance, suffix: str) -> str:
    """A numbered house allocation, as the type that the ending names, or else as .toi."""
    kind = suffix[1:] if suffix in (".soc", ".soi", ".toc", ".cat") else "toi"
    lists = [ties(instance.doctors[doctor]) for doctor in sorted(instance.doctors, key=int)]
    if kind[0] == "s" and any(tie[1:] for own in lists for tie in own):
        raise InputError(f"{suffix} cannot hold ties; write .toi")
    if kind[2] == "c" and any(sum(map(len, own)) < len(instance.hospitals) for own in lists):
        raise InputError(f"{suffix} cannot hold incomplete lists; write .toi")
    categories = max([1, *map(len, lists)]) if kind == "cat" else 0
    orders = [
        ",".join(
            t[0] if len(t) == 1 else f"{{{','.join(t)}}}"
            for t in own + [[]] * (categories - len(own))
        )
        for own in lists
    ]
    lines = [
        f"# DATA TYPE: {kind}",
        f"# NUMBER ALTERNATIVES: {len(instance.hospitals)}",
        f"# NUMBER VOTERS: {len(orders)}",
        f"# NUMBER UNIQUE {'PREFERENCES' if categories else 'ORDERS'}: {len(set(orders))}",
        *[f"# NUMBER CATEGORIES: {categories}"] * bool(categories),
        *(f"# CATEGORY NAME {number}: {number}" for number in range(1, categories + 1)),
        *(f"# ALTERNATIVE NAME {house}: {house}" for house in sorted(instance.hospitals, key=int)),
        *(f"{len(list(run))}: {order}".rstrip() for order, run in groupby(orders)),
    ]
    return "\n".join(lines) + "\n"
