"""The algorithm for doctors with at most two edges (Theorem 3, and the proof of Lemma 12).

It follows each vacancy from hospital to hospital, and builds **D** only for a certificate.
"""

from collections.abc import Mapping

from closura_spec.paper.critical import critical_hospitals
from closura_spec.paper.digraph import Digraph
from closura_spec.paper.edge_sets import edge_set
from closura_spec.paper.invariants import Reduction, best_rank
from closura_spec.paper.model import Doctor, Edge, Hospital, Matching
from closura_spec.rewriting.certificates import Stranded


def solve_degree_two(reduction: Reduction, mu: Matching) -> Matching | Stranded:
    """Send each vacancy to a hospital that may close, or name one that cannot get there."""
    held = dict(mu)
    for vacant in critical_hospitals(reduction, mu):
        if (moves := _way_out(reduction, held, vacant)) is None:
            digraph = Digraph(reduction, mu)
            source = next(iter(digraph.stranded()))
            return Stranded(source.name, frozenset(x.name for x in digraph.reachable(source)))
        held.update(moves)
    return edge_set(held.items())


def _way_out(
    reduction: Reduction, held: Mapping[Doctor, Hospital], start: Hospital
) -> list[Edge] | None:
    """The moves that take a vacancy to a closable hospital. No two vacancies' searches meet."""
    instance = reduction.instance
    # A vacancy, the worst rank that may fill it, the doctor who left, and the entry they went to.
    queue = [(start, _worst_welcome(reduction, start), "", -1)]
    for index, (hospital, bar, mover, before) in enumerate(queue):
        if hospital in instance.closable:
            moves = []
            while before >= 0:
                moves.append((mover, queue[before][0]))
                _, _, mover, before = queue[before]
            return moves
        for doctor, rank in instance.hospitals[hospital].items():
            if rank > bar:
                break
            left = reduction.remaining[doctor]
            if hospital in left and (own := held[doctor]) != hospital:
                steps_down = left[own] < left[hospital]  # and must then be outdone, by (P2)
                queue.append((own, instance.hospitals[own][doctor] - steps_down, doctor, index))
    return None


def _worst_welcome(reduction: Reduction, hospital: Hospital) -> int:
    """(P3) and (P4): the worst rank at which no doctor who has nothing better left would block."""
    instance = reduction.instance
    bar = len(instance.hospitals[hospital])
    for doctor, rank in instance.hospitals[hospital].items():
        gain = best_rank(reduction.remaining[doctor]) - instance.doctors[doctor][hospital]
        if gain >= 0:
            bar = min(bar, rank - (gain > 0))
    return bar
