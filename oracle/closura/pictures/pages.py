"""Self-contained HTML pages: the steps of a solution, and the report of an audit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from markupsafe import Markup

from closura.explaining.account import Account
from closura.explaining.answers import explain
from closura.explaining.causes import History, crowd_edges, would_be_blockers
from closura.explaining.sentences import step_sentence
from closura.pictures.drawing import Marks, answer_picture, focus_of, is_charted, marks_of, picture
from closura.pictures.layout import Arrangement, lay_out
from closura.pictures.rendering import render
from closura_spec.paper.model import Edge

MOST_STEPS = 200


def solution_page(answer: Account) -> str:
    """A page that steps through the removals, one reason at a time, and ends with the answer.

    With no steps, or with a market too large to draw, it has the answer alone.
    """
    instance, log = answer.instance, answer.ruling.certificate.log
    result = "\n".join(explain(answer))
    layout = lay_out(instance, focus_of(answer))
    frames = [("Nothing is removed yet. Each doctor starts at the head of their list.", Marks())]
    frames += islice(_removals(answer, layout), MOST_STEPS)
    shown = len(frames) - 1
    if not shown or is_charted(answer):
        alone = Markup(answer_picture(answer))
        return render("result.html", picture=alone, result=result, has_steps=bool(log))
    frames.append(("No more can be removed.", marks_of(answer)))
    pictures = [
        (text, Markup(picture(instance, layout, marks, ["removed"]))) for text, marks in frames
    ]
    return render("solution.html", frames=pictures, shown=shown, total=len(log), result=result)


def _removals(answer: Account, layout: Arrangement) -> Iterator[tuple[str, Marks]]:
    """The steps that remove a visible edge, each with the edges that would block."""
    instance, visible = answer.instance, {line.edge for line in layout.lines}
    removed: set[Edge] = set()
    history = History(instance, answer.ruling.certificate.log)
    for index, step in enumerate(answer.ruling.certificate.log):
        if step[0] == "cut":
            ranks = instance.hospitals[step[1]]
            edges = [(d, h) for d, h in visible if h == step[1] and ranks[d] >= step[2]]
        elif step[0] == "group-cut":
            group = instance.groups[step[1]]
            edges = [
                (d, h) for d, h in visible if h in group.hospitals and group.ranks[d] >= step[2]
            ]
        elif step[0] == "crowded" or step[0] == "overfull":
            edges = crowd_edges(instance, step[1], step[2])
        else:
            edges = [(step[1], step[2])]
        if fresh := visible.intersection(edges) - removed:
            removed |= fresh
            step = history.spelled_out(index)
            rivals = [] if step[0] in ("crowded", "overfull") else would_be_blockers(instance, step)
            marks = Marks(removed=set(removed), blocking=rivals, going=fresh)
            yield f"{step[0].capitalize()}. {step_sentence(instance, step)}", marks


@dataclass(frozen=True)
class FaultSection:
    """One fault, as a page shows it."""

    title: str
    picture: str
    facts: Mapping[str, str]
    listings: Mapping[str, str]
    """Texts that unfold. The first is open."""


def audit_page(
    solver: str,
    headline: str,
    faults: Sequence[FaultSection],
    remarks: Sequence[str],
    coverage: Mapping[str, Mapping[str, int]],
    cases: int,
) -> str:
    """A page with each fault, its picture, and the coverage."""
    sections = [(fault, Markup(fault.picture)) for fault in faults]
    return render(
        "audit.html",
        solver=solver,
        headline=headline,
        faults=sections,
        remarks=remarks,
        coverage=coverage,
        cases=cases,
    )
