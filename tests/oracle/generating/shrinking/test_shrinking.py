from itertools import islice
from random import Random

import networkx as nx

import closura
from closura.generating.shrinking.edits import AuditCase
from closura.generating.shrinking.moves import varied
from closura.generating.shrinking.shrinker import LARGE, Shrinker
from closura_impl.processes.deadline import Deadline


def test_the_walk_leaves_a_case_from_which_nothing_can_be_removed():
    ring = closura.Instance(
        {f"d{i}": [f"h{i}", f"h{(i + 1) % 6}"] for i in range(6)},
        {f"h{i}": [f"d{i}", f"d{(i - 1) % 6}"] for i in range(6)},
    )

    def has_a_cycle(case):
        return bool(nx.cycle_basis(nx.Graph(case.instance.edges())))

    assert Shrinker(AuditCase(ring), has_a_cycle, Deadline()).descend().weight == (4, 4, 0)


def test_a_large_case_is_cut_around_its_stable_matching():
    doctors, hospitals = ([f"{side}{i}" for i in range(40)] for side in "dh")
    hospitals = [hospitals[7 * i % 40] for i in range(40)]
    market = closura.Instance({d: [hospitals] for d in doctors}, {h: [doctors] for h in hospitals})
    stable = frozenset((f"d{i}", f"h{i}") for i in range(40))
    asked = []

    def fails(case):
        """As a "missed" fault does, this goes when the matching stops being stable."""
        asked.append(case.weight[0])
        left = stable & set(case.instance.edges())
        return len(left) >= 2 and bool(closura.check(case.instance, left))

    assert Shrinker(AuditCase(market), fails, Deadline()).shrink(stable).weight[0] == 2
    assert sum(pairs > LARGE for pairs in asked) <= 10


def test_moves_keep_the_lists_mutual_and_add_no_pair():
    rng = Random(0)
    for instance in islice(closura.generate(capacities=True, max_size=6), 100):
        case = AuditCase(instance, closura.solve(instance, notion="weak").matching)
        for _ in range(20):
            before, case = case, varied(case, rng)
            assert case.weight[0] <= before.weight[0]
            assert closura.Instance.from_dict(case.instance.to_dict(), strict=True) == case.instance
