"""The paper's notation as a text format: `ann: city ~ lake > hill`."""

import json
import re

from closura.errors import InputError
from closura.formats.json_text import unquoted
from closura.formats.storage import numbered_lines
from closura.lists.rankings import Lists
from closura_spec.model import Instance, ties

SECTIONS = {"doctors": "doctor", "hospitals": "hospital", "capacities": "capacity", "closable": ""}
_TOKEN = re.compile(r'\s*+(?:("(?:[^"\\]|\\.)*+")|([:>≻~∼,])|(#.*)|([^:>≻~∼,#"]++)|("))')
_PLAIN = re.compile(r"[^\s:>≻~∼,#\"\[{](?:[^:>≻~∼,#\"]*[^\s:>≻~∼,#\"])?")
_HEADING = re.compile(rf"\[?({'|'.join(SECTIONS)})\]?\s*(?::(.*)|#.*)?", re.IGNORECASE)


def looks_like_notation(text: str) -> bool:
    """Whether some line is the heading of one side."""
    pattern = r"(?:^|[\r\n])[ \t]*+\[?(?:doctors|hospitals)\]?[ \t]*+:?[ \t]*+(?:[#\r\n]|$)"
    return bool(re.search(pattern, text, re.IGNORECASE))


def read_notation(text: str) -> Lists:
    """Read the sections `doctors:`, `hospitals:`, `closable:` and `capacities:`."""
    lists, section = Lists(), None
    for place, line in numbered_lines(text):
        heading = _HEADING.fullmatch(line)
        if heading and (heading[1].lower() == "closable" or not _split(heading[2] or "", place)[0]):
            section, line = heading[1].lower(), heading[2] or ""
        names, marks = _split(line, place)
        if not names:
            continue
        if section is None:
            raise InputError(f"{place}: expected the heading 'doctors:' before {line!r:.60}")
        if section == "closable":
            if marks.strip(","):
                raise InputError(f"{place}: expected closable hospitals with commas between them")
            lists.closable += names
            lists.places |= {("closable", name): place for name in names}
        elif not re.fullmatch(r":[>~]*", marks):
            raise InputError(f"{place}: expected 'name: a > b ~ c' and found {line!r:.60}")
        elif section == "capacities":
            seats = " ".join(names[1:])
            number = int(seats) if re.fullmatch(r"[0-9]{1,18}", seats) else seats
            lists.define("capacity", names[0], number, place)
        else:
            entries: list[list[str]] = []
            for mark, name in zip(marks, names[1:], strict=False):
                if mark != "~":
                    entries.append([])
                entries[-1].append(name)
            lists.define(SECTIONS[section], names[0], entries, place)
    if section is None:
        raise InputError("there is no heading 'doctors:'")
    return lists


def _split(line: str, place: str) -> tuple[list[str], str]:
    """The names on a line, and the marks between them."""
    names: list[str] = []
    marks = ""
    for quoted, mark, comment, plain, stray in _TOKEN.findall(line.strip()):
        if comment:
            break
        if stray:
            raise InputError(f"{place}: a quotation mark is not closed")
        if len(names) != len(marks) + bool(mark):
            raise InputError(f"{place}: names and the marks : > ~ must alternate in {line!r:.60}")
        if mark:
            marks += {"≻": ">", "∼": "~"}.get(mark, mark)
            continue
        names.append(unquoted(quoted or plain.strip(), place))
    if len(names) == len(marks) and marks[-1:] in (">", "~"):
        raise InputError(f"{place}: a name is missing after the last {marks[-1]}")
    return names, marks


def spelled(name: str) -> str:
    """A name as the notation writes it: in quotation marks if it could be misread."""
    if name.isprintable() and _PLAIN.fullmatch(name) and not _HEADING.fullmatch(name):
        return name
    return json.dumps(name, ensure_ascii=not name.isprintable())


def write_notation(instance: Instance) -> str:
    """An instance in the paper's notation."""
    lines = []
    for heading, side in ("doctors:", instance.doctors), ("hospitals:", instance.hospitals):
        lines.append(heading)
        for agent, ranks in side.items():
            entries = " > ".join(" ~ ".join(map(spelled, tie)) for tie in ties(ranks))
            lines.append(f"  {spelled(agent)}: {entries}".rstrip())
    if closable := [h for h in instance.hospitals if h in instance.closable]:
        lines.append(f"closable: {', '.join(map(spelled, closable))}")
    if instance.capacities:
        lines.append("capacities:")
        lines += [f"  {spelled(h)}: {seats}" for h, seats in instance.capacities.items()]
    return "\n".join(lines) + "\n"
