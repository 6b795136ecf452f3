from itertools import compress, pairwise, product
from random import Random

import dratify
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.examples.genhard import PHP
from pysat.solvers import Cadical195

from closura.strategies import instances
from closura_impl.sat.exchange import matching_in
from closura_spec.checker import Refused
from closura_spec.checker.sat.circuits import Circuit
from closura_spec.checker.sat.clauses import Encoding, encode
from closura_spec.checker.sat.rup import check_refutation
from closura_spec.enumeration.brute_force import matchings
from closura_spec.extension.changes import without
from closura_spec.extension.demands import Demands, unmet
from closura_spec.extension.notions import blocking_pairs
from closura_spec.extension.objectives import Objective
from tests.markets import all_tied, chain


@pytest.mark.parametrize(
    ("notion", "seats"), [*product(["strong", "super", "weak"], [False, True])]
)
@given(data=st.data(), rng=st.randoms(use_true_random=True))
def test_models_are_the_matchings_that_no_guarded_pair_blocks(notion, seats, data, rng):
    instance = data.draw(instances(notion=notion, capacities=seats, max_size=4))
    every = matchings(instance)

    def some(share):
        return frozenset(edge for edge in instance.edges() if rng.random() < share)

    removed, guarded = some(rng.choice([0, 0.3])), some(rng.choice([0.5, 1]))
    demands = rng.choice(
        [
            Demands(),
            Demands(forced=some(0.1), forbidden=some(0.2)),
            Demands(size=rng.randint(1, 3)),
            Demands(no_worse_than=rng.choice(every), somewhere_better_than=rng.choice(every)),
            Demands(totals=((Objective("rank-sum"), -rng.randrange(8)),)),
            Demands(
                hospitals_no_worse_than=rng.choice(every),
                somewhere_better_for_hospitals_than=rng.choice(every),
            ),
            Demands(other_than=tuple(every[::2])),
        ]
    )
    encoding = encode(
        without(instance, removed),
        notion,
        guarded,
        demands,
        widest=rng.choice([None, 0, 1]),
        cover=frozenset(h for h in instance.hospitals if rng.random() < 0.5),
    )
    known = encoding.edge_variables
    with Cadical195(bootstrap_with=encoding.clauses) as solver:
        for matching in filter(removed.isdisjoint, every):
            blocked = not guarded.isdisjoint(blocking_pairs(instance, matching, notion))
            pinned = [x if edge in matching else -x for edge, x in known.items()]
            assert solver.solve(pinned) == (not blocked and not unmet(instance, demands, matching))
        if solver.solve():
            assert matching_in(encoding, solver.get_model()) in every


def test_the_encoding_is_linear():
    small, large = (len(encode(without(chain(n), ()), "strong").clauses) for n in (100, 1000))
    assert large < 10.1 * small


@pytest.mark.parametrize("seats", [10, 100, 1000, 10**9])
def test_the_encoding_does_not_grow_with_the_seats(seats):
    instance = all_tied(2000, 1, capacities={"h0": seats})
    assert len(encode(without(instance, ()), "strong", widest=4).clauses) < 20 * 2000


@given(st.lists(st.tuples(st.booleans(), st.integers(1, 40)), max_size=9), st.integers(-1, 200))
def test_a_sum_is_compared_rightly(terms, bound):
    circuit = Circuit()
    inputs = [(circuit.fresh(), on, weight) for on, weight in terms]
    enough = circuit.at_least(circuit.total((x, weight) for x, _, weight in inputs), bound)
    pinned = [x if on else -x for x, on, _ in inputs]
    truth = sum(weight for on, weight in terms if on) >= bound
    with Cadical195(bootstrap_with=circuit.clauses) as solver:
        assert (solver.solve([*pinned, enough]), solver.solve([*pinned, -enough])) == (
            truth,
            not truth,
        )


def forced(circuit, pinned, literals):
    """The values of the literals, which must be the same in every model; None if there is none."""
    with Cadical195(bootstrap_with=circuit.clauses) as solver:
        if not solver.solve(pinned):
            return None
        values = [solver.solve([*pinned, x]) for x in literals]
        assert values == [not solver.solve([*pinned, -x]) for x in literals]
        return values


@pytest.mark.parametrize("weights", [(1, 1, 1, 1, 1, 1), (1, 2, 3, 5, 7), (7, 7, 7, 8)])
def test_the_adders_are_right_on_every_input(weights):
    circuit = Circuit()
    inputs, bounds = [circuit.fresh() for _ in weights], range(-1, sum(weights) + 2)
    digits = circuit.total(zip(inputs, weights, strict=True))
    enough = [circuit.at_least(digits, bound) for bound in bounds]
    for bits in product((0, 1), repeat=len(weights)):
        pinned = [x if on else -x for x, on in zip(inputs, bits, strict=True)]
        total = sum(compress(weights, bits))
        assert forced(circuit, pinned, enough) == [total >= bound for bound in bounds]


@pytest.mark.parametrize(("seats", "widest"), [*product(range(7), [None, 0])])
def test_the_counters_are_right_on_every_input(seats, widest):
    for cuts in (1, 2, 3, 4, 5), (2, 5), (3, 3, 5):
        circuit = Encoding(without(chain(1), ()), "strong", widest)
        inputs = [circuit.fresh() for _ in range(5)]
        full, at_least = circuit._fill([inputs[a:b] for a, b in pairwise((0, *cuts))], seats)
        counts = [at_least(k) for k in range(1, seats + 1)]
        for bits in product((0, 1), repeat=5):
            pinned = [x if on else -x for x, on in zip(inputs, bits, strict=True)]
            truth = [sum(bits[:cut]) >= seats for cut in (0, *cuts)]
            truth += [sum(bits) >= k for k in range(1, seats + 1)]
            assert forced(circuit, pinned, full + counts) == (truth if sum(bits) <= seats else None)


def refutation(clauses):
    with Cadical195(bootstrap_with=clauses, with_proof=True) as solver:
        if solver.solve():
            return None
        proof = solver.get_proof()
    return [*proof[: proof.index("0") if "0" in proof else None], "0"]


def accepts(variables, clauses, proof):
    try:
        check_refutation(variables, clauses, proof)
    except Refused:
        return False
    return True


def test_no_proof_passes_for_satisfiable_clauses():
    rng, tried = Random(0), 0
    for _ in range(300):
        clauses = [
            [rng.choice((1, -1)) * x for x in rng.sample(range(1, 13), 3)] for _ in range(62)
        ]
        if proof := refutation(clauses):
            assert accepts(12, clauses, proof)
            while refutation(clauses):
                clauses.pop(rng.randrange(len(clauses)))
            assert not accepts(12, clauses, proof)
            tried += 1
    assert tried > 50


def test_what_we_accept_dratify_accepts():
    rng, php = Random(0), PHP(4)
    proof, verdicts = refutation(php.clauses), set()
    formula = dratify.parse_dimacs(php.to_dimacs())
    for _ in range(60):
        altered = list(proof)
        del altered[rng.randrange(len(proof) - 1)]
        verdicts.add(ours := accepts(php.nv, php.clauses, altered))
        assert not ours or dratify.check_proof(formula, "\n".join(altered)).ok
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    "proof",
    [[], ["0"], ["1 0"], ["1", "0"], ["3 0", "0"], ["x 0", "0"], ["", "0"], ["1 0 2 0", "0"]],
)
def test_malformed_proofs_are_refused(proof):
    clauses = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
    assert accepts(2, clauses, ["1 0", "0"])
    assert not accepts(2, clauses, proof)
