"""The construction of Theorem 1: a market that is solvable when a 3-CNF is satisfiable.

The names are the paper's, with `d1.2` for d₁,₂, and `t1` and `f1` for t₁ and f₁. The construction
is right for any three literals a clause; only the degree bound needs (3,B2).
"""

from collections import Counter
from collections.abc import Mapping, Sequence

from closura_spec.paper.model import Edge, Instance, Matching

Formula = Sequence[tuple[int, int, int]]
"""Clauses of three literals: i for αᵢ and -i for ¬αᵢ."""

Assignment = Mapping[int, bool]


def variables(formula: Formula) -> list[int]:
    """The variables that occur."""
    return sorted({abs(literal) for clause in formula for literal in clause})


def satisfies(formula: Formula, assignment: Assignment) -> bool:
    """Whether every clause has a true literal."""
    return all(any(assignment[abs(x)] == (x > 0) for x in clause) for clause in formula)


def is_balanced(formula: Formula) -> bool:
    """Whether no literal occurs more than twice, as in (3,B2)-SAT."""
    return all(count <= 2 for count in Counter(x for clause in formula for x in clause).values())


def literal_hospital(literal: int) -> str:
    """tᵢ for αᵢ, and fᵢ for ¬αᵢ."""
    return f"t{literal}" if literal > 0 else f"f{-literal}"


def falsifying_edge(literal: int) -> Edge:
    """The edge from dᵢ,₂ to the literal's hospital, which makes the literal false."""
    return f"d{abs(literal)}.2", literal_hospital(literal)


def selecting_edge(clause: int, position: int) -> Edge:
    """The edge from p(t,j) to q*(t,j), which picks the j-th literal of clause t as true."""
    return f"p{clause}.{position}", f"q{clause}.{1 if position == 1 else 2}"


def market(formula: Formula) -> Instance:
    """The instance of Theorem 1."""
    doctors: dict[str, dict[str, int]] = {}
    hospitals: dict[str, dict[str, int]] = {}
    for i in variables(formula):
        doctors[f"d{i}.1"] = {f"h{i}.1": 0}
        doctors[f"d{i}.2"] = {f"t{i}": 0, f"f{i}": 0, f"h{i}.1": 1}
        hospitals[f"h{i}.1"] = {f"d{i}.1": 0, f"d{i}.2": 0}
        hospitals[f"t{i}"], hospitals[f"f{i}"] = {f"d{i}.2": 1}, {f"d{i}.2": 1}
    for t, clause in enumerate(formula, start=1):
        for j, literal in enumerate(clause, start=1):
            doctor, selected = selecting_edge(t, j)
            doctors[doctor] = {f"s{t}.{j}": 0, literal_hospital(literal): 1, selected: 2}
            hospitals[f"s{t}.{j}"] = {doctor: 0}
            hospitals[literal_hospital(literal)][doctor] = 0
        doctors[f"p{t}.4"] = {f"q{t}.1": 0, f"q{t}.2": 0}
        doctors[f"p{t}.5"] = {f"q{t}.1": 0, f"q{t}.3": 0}
        hospitals[f"q{t}.1"] = {f"p{t}.1": 0, f"p{t}.4": 0, f"p{t}.5": 0}
        hospitals[f"q{t}.2"] = {f"p{t}.2": 0, f"p{t}.3": 0, f"p{t}.4": 0}
        hospitals[f"q{t}.3"] = {f"p{t}.5": 0}
    return Instance.from_ranks(doctors, hospitals, [h for h in hospitals if h[0] in "tfs"])


def assignment_of(formula: Formula, matching: Matching) -> Assignment:
    """ϕ for a stable matching: αᵢ is true when dᵢ,₂ holds fᵢ."""
    return {i: falsifying_edge(-i) in matching for i in variables(formula)}


def matching_of(formula: Formula, assignment: Assignment) -> Matching:
    """μ for a satisfying assignment, picking the first true literal of each clause."""
    pairs = []
    for i in variables(formula):
        pairs += [(f"d{i}.1", f"h{i}.1"), falsifying_edge(-i if assignment[i] else i)]
    for t, clause in enumerate(formula, start=1):
        picked = 1 + [assignment[abs(x)] == (x > 0) for x in clause].index(True)
        pairs += [(f"p{t}.{j}", f"s{t}.{j}") for j in (1, 2, 3) if j != picked]
        pairs += [selecting_edge(t, picked), (f"p{t}.5", f"q{t}.3")]
        pairs += [(f"p{t}.4", f"q{t}.2" if picked == 1 else f"q{t}.1")]
    return frozenset(pairs)
