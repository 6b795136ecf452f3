"""An instance, an answer and what blocks it, as SVG."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from closura.explaining.account import Account
from closura.explaining.causes import causes, would_be_blockers
from closura.explaining.placements import Placements
from closura.explaining.sentences import STABLE, counted
from closura.pictures.charts import placements_picture, shortage_picture
from closura.pictures.layout import Arrangement, is_small, lay_out
from closura.pictures.rendering import render
from closura_spec.checker.steps.trees import DratProof
from closura_spec.extension.demands import NO_DEMANDS
from closura_spec.extension.notions import Notion, blocking_pairs
from closura_spec.paper.model import Edge, Hospital, Instance, Matching
from closura_spec.rewriting.certificates import Critical, Shortage, Stranded


@dataclass(frozen=True)
class Marks:
    """What a picture says about an instance."""

    caption: str = ""
    matching: Matching | None = None
    removed: Collection[Edge] = ()
    blocking: Collection[Edge] = ()
    going: Collection[Edge] = ()
    """What the current step removes."""
    wanting: Collection[Hospital] = ()


def instance_picture(instance: Instance) -> str:
    """The instance alone."""
    return picture(instance, lay_out(instance), Marks())


def answer_picture(answer: Account) -> str:
    """One of Closura's own answers."""
    instance, marks = answer.instance, marks_of(answer)
    if answer.matching is not None and not is_small(instance):
        return placements_picture(Placements(instance, answer.matching), marks.caption)
    if _is_shortage(answer):
        hospitals = frozenset(marks.wanting)
        return shortage_picture(answer.ruling.reduction, answer.notion, hospitals, marks.caption)
    return picture(instance, lay_out(instance, focus_of(answer)), marks)


def is_charted(answer: Account) -> bool:
    """Whether the answer is drawn as bars, and not as pairs."""
    return not is_small(answer.instance) and (answer.status != "none" or _is_shortage(answer))


def _is_shortage(answer: Account) -> bool:
    is_short = isinstance(answer.ruling.certificate.refutation, Shortage)
    return answer.status == "none" and is_short and not is_small(answer.instance)


def claim_picture(instance: Instance, status: str, removed: Collection[Edge]) -> str:
    """Somebody's answer that has no matching."""
    marks = Marks(f"The answer says: {status}.", removed=removed)
    return picture(instance, lay_out(instance, sorted(removed)), marks)


def matching_picture(
    instance: Instance, notion: Notion, matching: Matching, removed: Collection[Edge]
) -> str:
    """Somebody's matching, with the pairs that block it."""
    blocking = list(blocking_pairs(instance, matching, notion))
    caption = f"Blocked by {counted(len(blocking), 'pair')}." if blocking else _found(notion)
    if not blocking and not is_small(instance):
        return placements_picture(Placements(instance, matching), caption)
    marks = Marks(caption, matching, removed, set(blocking))
    return picture(
        instance, lay_out(instance, _around(instance, blocking, matching), matching), marks
    )


def picture(instance: Instance, layout: Arrangement, marks: Marks, key: Iterable[str] = ()) -> str:
    """The SVG. Its key explains the marks that occur, and those named in `key`."""
    matching = marks.matching or frozenset()
    styles = {
        "going": marks.going,
        "blocking": marks.blocking,
        "matched": matching,
        "removed": marks.removed,
    }
    lines = [
        (line, next((style for style, edges in styles.items() if line.edge in edges), "plain"))
        for line in layout.lines
    ]
    filled = {hospital for _, hospital in matching}

    def kind(hospital: Hospital) -> str:
        if hospital not in instance.closable:
            return "wanting" if hospital in marks.wanting else "hospital"
        return "closed" if marks.matching is not None and hospital not in filled else "closable"

    hospitals = [(node, kind(node.name)) for node in layout.hospitals]
    used = {*key, *(style for _, style in [*lines, *hospitals])}
    return render(
        "market.svg",
        layout=layout,
        lines=sorted(lines, key=lambda entry: entry[1] in ("matched", "blocking", "going")),
        hospitals=hospitals,
        key=[(style, text) for style, text in _KEY.items() if style in used],
        notes=list(filter(None, [marks.caption, layout.omitted])),
    )


_KEY = {
    "matched": "matched",
    "blocking": "blocks",
    "going": "goes now",
    "removed": "removed",
    "closable": "may close",
    "closed": "closed",
    "wanting": "left wanting",
}


def _found(notion: Notion) -> str:
    return f"A {STABLE[notion]} matching."


def marks_of(answer: Account) -> Marks:
    """The marks for one of Closura's own answers."""
    if answer.status == "stable":
        caption = _found(answer.notion)
    elif answer.status == "none":
        given = "" if answer.ruling.question.demands == NO_DEMANDS else " with the given pairs"
        caption = f"There is no {STABLE[answer.notion]} matching{given}."
    elif answer.matching is None:
        caption = "Undecided within the time limit."
    else:
        caption = "The best so far."
    removed = set(answer.ruling.reduction.removed)
    return Marks(caption, answer.matching, removed, wanting=_wanting(answer))


def _wanting(answer: Account) -> list[Hospital]:
    match answer.ruling.certificate.refutation if answer.status == "none" else None:
        case Critical(hospital) | Stranded(hospital):
            return [hospital]
        case Shortage(hospitals):
            return sorted(hospitals)
    return []


def focus_of(answer: Account) -> Iterator[Edge]:
    """The edges that matter most to an answer, the most telling first."""
    instance, refutation = answer.instance, answer.ruling.certificate.refutation
    if isinstance(refutation, DratProof):
        yield from answer.core.edges() if answer.core else sorted(refutation.part)
    edges = [(d, h) for h in _wanting(answer) for d in islice(instance.hospitals[h], 6)]
    yield from edges
    for step in islice(causes(instance, answer.ruling.certificate.log, edges), 6) if edges else ():
        yield from would_be_blockers(instance, step)[:8]
    if answer.status == "stable":
        yield from sorted(answer.matching or ())[:8]


def _around(instance: Instance, blocking: list[Edge], matching: Matching) -> Iterator[Edge]:
    """Each blocking pair, with the doctor whom its hospital would give up."""
    for doctor, hospital in blocking[:6]:
        yield doctor, hospital
        held = [(d, hospital) for d in instance.hospitals[hospital] if (d, hospital) in matching]
        yield from held[-1:]
