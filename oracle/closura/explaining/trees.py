"""A "none" from a tree of cases: with forced and forbidden pairs, or with groups and ties."""

from collections.abc import Iterable, Iterator, Sequence

from closura.explaining.causes import removal_sentences
from closura.explaining.sentences import counted, pairs_text, quotas_text
from closura.explaining.shortages import count_sentence
from closura_spec.checker.steps.cases import Case
from closura_spec.checker.steps.trees import Choice, Demanded, Removals, cases_below
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Edge, Hospital
from closura_spec.rewriting.certificates import AnyNode, Shortage, Split
from closura_spec.rewriting.rulings import Ruling
from closura_spec.rewriting.shortages import quota_needs


def lost_pairs(reduction: Reduction, hospitals: Iterable[Hospital]) -> list[Edge]:
    """The removed pairs of these hospitals."""
    lists, left = reduction.instance.hospitals, reduction.remaining
    return [(d, h) for h in sorted(hospitals) for d in lists[h] if h not in left[d]]


def tree_sentences(ruling: Ruling, nodes: Sequence[AnyNode]) -> Iterator[str]:
    """The removals at the root, and what they end in."""
    notion, demands = ruling.question.notion, ruling.question.demands
    case = Case(ruling.reduction.instance, ruling.reduction.remaining, notion, demands)
    log = list(ruling.certificate.log)
    for node in nodes:
        if not isinstance(node, Demanded | Removals):
            break
        (case,) = cases_below(case, node)
        log += node.log if isinstance(node, Removals) else ()
    instance, left = ruling.reduction.instance, case.reduction.remaining
    if lost := sorted((d, h) for d, h in demands.forced if h not in left[d]):
        yield from removal_sentences(instance, log, lost[:1])
        yield f"So {pairs_text(lost[:1])} cannot be had along with what else is asked."
    elif isinstance(node, Shortage):
        yield from removal_sentences(instance, log, lost_pairs(case.reduction, node.hospitals))
        needs = quota_needs(case.reduction, notion, node.hospitals)
        names = quotas_text(needs)
        yield f"A doctor with nothing better left would block with a free seat at {names}."
        yield count_sentence(needs)
    elif splits := sum(isinstance(node, Split | Choice) for node in nodes):
        yield f"The certificate goes through {counted(splits + 1, 'case')}, and none has one."
    else:
        yield "The removals then leave only one candidate, and that is not a stable matching."
