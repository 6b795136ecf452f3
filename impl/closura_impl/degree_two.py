"""The algorithm for doctors with at most two edges (Theorem 3, and the proof of Lemma 12)."""

from closura_spec.certificates import Stranded
from closura_spec.digraph import Digraph
from closura_spec.invariants import Reduction
from closura_spec.model import Matching
from closura_spec.vacancies import closable_choices, moved_matching, path_to


def solve_degree_two(reduction: Reduction, mu: Matching) -> Matching | Stranded:
    """Send each vacancy to a hospital that may close, or name one that cannot get there."""
    digraph = Digraph(reduction, mu)
    paths = []
    for source in digraph.sources:
        before = digraph.reachable(source)
        sink = next((x for x in before if x in digraph.sinks), None)
        if sink is None:
            return Stranded(source.name, frozenset(x.name for x in before))
        paths.append(path_to(before, sink))
    closed = {x: hospitals[0] for x, hospitals in closable_choices(digraph).items()}
    return moved_matching(digraph, paths, closed)
