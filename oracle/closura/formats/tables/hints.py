"""What the words of a heading suggest. A column's contents have the last say."""

import re
from typing import Literal

from closura.formats.tables import cells

Hint = Literal[
    "name",
    "forename",
    "surname",
    "choice",
    "likely",
    "refusal",
    "seats",
    "closable",
    "remark",
    "unmodelled",
    "",
]

SIDE_WORDS = {
    "doctor": "doctor|resident|student|applicant|candidate|intern|voter|reviewer|bidder|pupil",
    "hospital": "hospital|project|school|college|program|programme|house|centre|center|course",
}
ORDINALS = "first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth"
_LABEL = re.compile(
    rf"(?:your|full|yourfull)?(?:(?:{'|'.join(SIDE_WORDS.values())}|agent|lab|topic)s?(?:name|id|title)?"
    "|name|id)"
)
_CHOICE = re.compile(
    r".*(?:choice|preference).*|(?:pref|rank|option|pick)[0-9]+|[0-9]+(?:st|nd|rd|th)|" + ORDINALS
)
_WORDS: dict[Hint, str] = {
    "forename": "(?:first|given|fore) ?names?",
    "surname": "(?:last|family|sur) ?names?",
    "unmodelled": r"couples?|spouse|lower (?:quota|bound|capacity|limit)s?|lq|"
    r"min(?:imum)?(?! (?:gpa|grade|score|age|mark|year))",
    "closable": "close?able",
    "remark": "why|reasons?|comments?|remarks?|notes?|motivation|explain|justif[a-z]*|"
    "timestamp|time|date|e ?mail|phone|current|previous|home|year|age|gpa|grade|code|zip|room",
    "refusal": "not|won t|don t|can t|cannot|never|veto[a-z]*|refus[a-z]*|avoid[a-z]*|"
    "exclu[a-z]*|unaccept[a-z]*|reject[a-z]*|conflicts?|black ?list[a-z]*|unwanted|no go",
    "seats": "capacit[a-z]*|cap|seats?|quotas?|places|vacanc[a-z]*|max(?:imum)?|slots?|spots?|"
    "posts|positions|openings|spaces|intake|limit|upper bound|uq|size|how many|beds|(?:work)?load|"
    f"(?:number|no|num)(?: of)? (?:{SIDE_WORDS['doctor']})s",
    "likely": f"favou?rites?|runner ?up|back ?up|reserve|fall ?back|top|best|next|{ORDINALS}|"
    "alternat[a-z]*|rank[a-z]*|pref[a-z]*|order|[a-z]* ?[0-9]+(?:st|nd|rd|th)?",
}
_MERIT = (
    "merit|c?gpa|grades?|marks?|scores?|points|average|percentile|seniority|exam|lottery|"
    "priority(?! [0-9])|(?:class|overall|student|academic) (?:rank[a-z]*|position)"
)
_GROUPS = "supervisor|lecturer|advis[eo]r|professor|tutor|teacher|staff|department|faculty|group"
_PLACES = (
    ("last|least|final", 3e9),
    ("reserve|back ?up|fall ?back|alternat[a-z]*", 2e9),
    ("runner ?up|next", 1.9),
    ("top|most|best|favou?rite|preferred", 0.9),
)
_FOOTER = re.compile(
    r"(?i)(?:(?:grand |sub)?totals?|sum|count|average|mean|responses|n|"
    r"(?:notes?|source)(?! [^\W\d]+$)|generated|exported|printed|updated|end of)\b.*"
    r"|\(?[0-9]+ (?:responses|rows|records).*"
)


def is_label(cell: str) -> bool:
    """Whether a header cell announces names."""
    return bool(_LABEL.fullmatch(cells.heading(cell[:200])))


def heads_names(cell: str) -> bool:
    """Whether it announces names, a part of them, or addresses."""
    is_other = re.fullmatch("(?:last|family|sur)name|email(?:address)?", cells.heading(cell[:200]))
    return is_label(cell) or bool(is_other)


def is_choice(cell: str) -> bool:
    """Whether a header cell speaks of a choice in so many words."""
    return bool(_CHOICE.fullmatch(cells.heading(cell[:200])))


def hint_of(cell: str) -> Hint:
    """The role that a heading suggests; "likely" is a choice by a weaker word."""
    if is_label(cell):
        return "name"
    words = _words(cell)
    for hint, pattern in _WORDS.items():
        if hint in ("seats", "likely") and is_choice(cell):
            return "choice"
        is_found = re.search(rf"\b(?:{pattern})\b", words)
        if is_found and not (hint in ("unmodelled", "forename", "surname") and is_choice(cell)):
            return hint
    return "likely" if not words.isascii() and re.search(r"\d", words) else ""


def _words(cell: str) -> str:
    return re.sub(r"[\W_]+", " ", re.sub("(?<=[a-z])(?=[A-Z])", " ", cell[:200]).casefold())


def says_only_seats(cell: str) -> bool:
    """Such as "Capacity" or "Total places". Max and Max Weber are names."""
    sides = "|".join(SIDE_WORDS.values())
    other = rf"{_WORDS['seats']}|(?:{sides}|lab)s?|total|available|number|no|of|per"
    is_plain = not re.sub(rf"\b(?:{other})\b", "", _words(cell)).strip()
    return is_plain and hint_of(cell) == "seats" and cell.casefold() != "max"


def suggests_merit(cell: str) -> bool:
    """Whether a heading may stand over one order of all the doctors."""
    return bool(re.search(rf"\b(?:{_MERIT})\b", _words(cell)))


def group_word(cell: str) -> str | None:
    """The word of a heading, such as "supervisor", for those who share seats among hospitals."""
    found = re.search(rf"\b({_GROUPS})s?\b", _words(cell))
    return found[1] if found else None


def position(cell: str) -> int | None:
    """Which choice a cell stands for, such as 2 for "Second choice"."""
    numbers = re.findall(rf"\d{{1,9}}|{ORDINALS}", cell.casefold())
    if not numbers:
        return None
    return ORDINALS.split("|").index(numbers[-1]) + 1 if numbers[-1].isalpha() else int(numbers[-1])


def place_in_list(heading: str) -> float | None:
    """Where a column of choices comes, by its number or by a word such as "top" or "reserve"."""
    if (number := position(heading)) is not None:
        return number if is_choice(heading) or cells.is_number(heading) else None
    words = re.sub(r"[\W_]+", " ", heading.casefold())
    return next((k for pattern, k in _PLACES if re.search(rf"\b(?:{pattern})\b", words)), None)


def side_named(cell: str) -> str | None:
    """The side that a cell such as "Student \\ Project" names first."""
    found = {side: re.search(words, cell.casefold()) for side, words in SIDE_WORDS.items()}
    return min(((hit.start(), side) for side, hit in found.items() if hit), default=(0, None))[1]


def is_footer(cell: str) -> bool:
    """Whether a row that begins so reads as a total or a note."""
    return bool(_FOOTER.fullmatch(cell[:200]))
