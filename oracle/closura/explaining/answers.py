"""An answer in plain sentences."""

from collections.abc import Collection, Iterator
from textwrap import indent

from closura.explaining.account import Account
from closura.explaining.causes import removal_sentences
from closura.explaining.objectives import standing_sentences, standings_of
from closura.explaining.placements import Placements
from closura.explaining.rulings import matching_text
from closura.explaining.sentences import counted, names_text
from closura.explaining.shortages import cases_sentences, shortage_sentences
from closura.explaining.trees import lost_pairs, tree_sentences
from closura_spec.checker.steps.trees import Demanded, DratProof
from closura_spec.extension.demands import NO_DEMANDS
from closura_spec.paper.classes import has_any_ties
from closura_spec.paper.digraph import components
from closura_spec.paper.model import Edge, Hospital, Matching
from closura_spec.rewriting.certificates import Cases, Critical, Shortage, Split, Stranded

STOPPED = {
    "time": "the time limit passed",
    "memory": "memory ran out",
    "interrupted": "the search was interrupted",
}
LISTED = 40
"""The most doctors whom a brief answer lists one by one."""

CORE_SHOWN = 60
"""In pairs."""


def explain(answer: Account, brief: bool = False) -> Iterator[str]:
    """The lines of `Answer.explain`."""
    if answer.status == "stable":
        yield from _stable(answer, brief)
    else:
        yield from _none(answer) if answer.status == "none" else [_unknown(answer)]
    if answer.status == "unknown" and answer.matching is not None:
        yield f"The best {matching_text(answer.ruling.question, ' so far')}:"
        yield from _placements(answer, answer.matching, brief)
    yield from _last_lines(answer)


def summary(answer: Account) -> str:
    """Why the status is "none" or "unknown", without the pairs that a document has anyway."""
    lines = _none(answer) if answer.status == "none" else [_unknown(answer)]
    return "\n".join([*lines, *_last_lines(answer)])


def _last_lines(answer: Account) -> Iterator[str]:
    yield from standing_sentences(standings_of(answer.ruling))
    yield f"Method: {answer.method}. Checked: {', '.join(answer.checked) or 'nothing'}."


def _unknown(answer: Account) -> str:
    if answer.unverified_none:
        return (
            "Unknown: the solver found no matching, but that is unverified, because the time "
            "limit passed before its proof was checked. `closura check` can finish the work."
        )
    return f"Unknown: {STOPPED[answer.reason or 'time']}."


def _stable(answer: Account, brief: bool) -> Iterator[str]:
    matching = answer.matching or frozenset()
    qualities = "hospital-optimal", "doctor-optimal", "largest"
    quality = next((f"{word} " for word in qualities if answer.flag(word)), "")
    size = counted(len(matching), "pair")
    yield f"A {quality}{matching_text(answer.ruling.question)}, of {size}:"
    yield from _placements(answer, matching, brief)
    for side in "doctor", "hospital":
        if answer.flag(f"{side}-optimal") is False:
            yield f"No stable matching is {side}-optimal. None improves on this for all {side}s."
    if answer.flag("envy-free"):
        yield "An envy-free allocation exists: this is one."
    elif answer.flag("envy-free") is False:
        yield "No envy-free allocation exists: no stable matching houses the unmatched doctors."


def _none(answer: Account) -> Iterator[str]:
    question, reduction = answer.ruling.question, answer.ruling.reduction
    certificate = answer.ruling.certificate
    yield f"There is no {matching_text(question)}."
    lost = sorted((d, h) for d, h in question.demands.forced if h not in reduction.remaining[d])
    match certificate.refutation:
        case DratProof() | Cases([Demanded(), *_]) if lost:
            yield from removal_sentences(answer.instance, certificate.log, lost[:1])
        case Cases(nodes) if not all(isinstance(node, Split | Shortage) for node in nodes):
            yield from tree_sentences(answer.ruling, nodes)
        case Critical(hospital):
            yield from _wanting(answer, hospital)
            yield (
                f"So a stable matching must fill {hospital}, as well as every other sought-after "
                "hospital that cannot close, and too few doctors remain for that (Lemma 7)."
            )
        case Stranded(source, reachable):
            yield from _wanting(answer, source)
            reached = (x for x in components(reduction) if x.name in reachable)
            onward = names_text(x.leaf[1] for x in reached if x.leaf)
            yield (
                f"Filling it only moves the vacancy, as far as {onward}, and never to a hospital "
                "that may close (Theorem 3)."
                if onward
                else "No doctor can step down to fill it without being blocked (Theorem 3)."
            )
        case Shortage(hospitals):
            if answer.instance.groups:
                gone = lost_pairs(reduction, sorted(hospitals)[:8])
                yield from removal_sentences(answer.instance, certificate.log, gone)
            yield from shortage_sentences(reduction, answer.notion, hospitals)
        case Cases(nodes):
            yield from cases_sentences(reduction, answer.notion, nodes)
        case DratProof(part):
            yield from _core(answer, part)
    if answer.notion != "weak" and question.demands == NO_DEMANDS:
        yield "A weakly stable matching always exists: ask for it with --notion weak."


def _wanting(answer: Account, hospital: Hospital) -> Iterator[str]:
    reduction, listed = answer.ruling.reduction, answer.instance.hospitals[hospital]
    lost = [doctor for doctor in listed if hospital not in reduction.remaining[doctor]]
    keen = [doctor for doctor in listed if (doctor, hospital) in reduction.chosen]
    if keen:
        why = (
            f"it is a best remaining choice of {names_text(keen)}, with too few doctors to go round"
        )
    else:
        why = f"{names_text(lost)} would block if it stayed empty, yet cannot be matched to it"
    yield f"Hospital {hospital} is left wanting: it cannot close, and {why}."
    edges = [(doctor, hospital) for doctor in lost]
    for doctor in keen:
        own = answer.instance.doctors[doctor]
        edges += [(doctor, other) for other in own if own[other] <= own[hospital]]
    yield from removal_sentences(answer.instance, answer.ruling.certificate.log, edges)


def _core(answer: Account, part: Collection[Edge]) -> Iterator[str]:
    if answer.core is None:
        hospitals = names_text(sorted({hospital for _, hospital in part}))
        yield f"Each matching that the removals leave is blocked at one of {hospitals}."
        return
    size = sum(map(len, answer.core.doctors.values()))
    yield f"This part, of {counted(size, 'pair')}, is already unsolvable and rules out the whole:"
    if size <= CORE_SHOWN:
        yield indent(str(answer.core).rstrip(), "  ")
    else:
        yield f"  hospitals {names_text(answer.core.hospitals)} (--json has the part as `core`)"


def _placements(answer: Account, matching: Matching, brief: bool) -> Iterator[str]:
    instance = answer.instance
    placements = Placements(instance, matching)
    yield from (
        placements.summary() if brief and len(instance.doctors) > LISTED else placements.lines()
    )
    if answer.notion == "weak" and has_any_ties(instance):
        yield _ties_broken(answer)


def _ties_broken(answer: Account) -> str:
    if answer.lottery is not None:
        return f"Ties were broken by a lottery with the seed {answer.lottery}."
    if standings_of(answer.ruling) or any(map(answer.flag, ["doctor-optimal", "hospital-optimal"])):
        return "Ties were broken to suit what was asked for."
    return (
        "Ties were broken by the order of the input; --lottery SEED breaks them at random. "
        "Another way may place more doctors: see --objective size."
    )
