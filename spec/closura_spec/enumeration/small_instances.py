"""Every instance of a size, labelled or one for each symmetry class."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import chain, combinations, compress, permutations, product

from closura_spec.enumeration.brute_force import subsets
from closura_spec.paper.model import GroupRanks, Instance, ranking

Cell = tuple[int, int]
Graph = tuple[Cell, ...]
Profile = tuple[tuple[int, ...], tuple[int, ...]]
"""For each edge of a graph its doctor's rank, and for each its hospital's rank."""

Renaming = tuple[tuple[int, ...], tuple[int, ...]]

SEATS = 1, 2, 0
"""What a hospital or a group gets in turn."""


def names(doctors: int, hospitals: int) -> tuple[list[str], list[str]]:
    """Doctors a, b, c and hospitals x, y, z, or numbered ones where letters run out."""
    if doctors <= 12 and hospitals <= 8:
        return list("abcdefghijkl"[:doctors]), list("xyzwvuts"[:hospitals])
    return [f"d{i + 1}" for i in range(doctors)], [f"h{j + 1}" for j in range(hospitals)]


@cache
def weak_orders(length: int) -> list[tuple[int, ...]]:
    """Every way to rank this many partners, with ties."""
    every = product(range(length), repeat=length)
    return [ranks for ranks in every if set(ranks) == set(range(len(set(ranks))))]


def graphs(doctors: int, hospitals: int) -> list[Graph]:
    """Every edge set, fewest edges first."""
    cells = list(product(range(doctors), range(hospitals)))
    return [edges for size in range(len(cells) + 1) for edges in combinations(cells, size)]


def side_ranks(graph: Graph, side: int) -> list[tuple[int, ...]]:
    """Every way for one side to rank its edges."""
    agents = sorted({cell[side] for cell in graph})
    own = [[cell for cell in graph if cell[side] == agent] for agent in agents]
    result = []
    for orders in product(*(weak_orders(len(cells)) for cells in own)):
        rank = dict(zip(chain(*own), chain(*orders), strict=True))
        result.append(tuple(rank[cell] for cell in graph))
    return sorted(result)


def build(doctors: int, hospitals: int, graph: Graph, profile: Profile) -> Instance:
    """The instance with these ranks, and no closable hospital."""
    ds, hs = names(doctors, hospitals)
    mine: dict[str, dict[str, int]] = {doctor: {} for doctor in ds}
    theirs: dict[str, dict[str, int]] = {hospital: {} for hospital in hs}
    for (i, j), for_doctor, for_hospital in zip(graph, *profile, strict=True):
        mine[ds[i]][hs[j]], theirs[hs[j]][ds[i]] = for_doctor, for_hospital
    return Instance.from_ranks(mine, theirs)


def labelled(doctors: int, hospitals: int) -> Iterator[Instance]:
    """Every instance of this size: any E, any preferences and any S."""
    for graph in graphs(doctors, hospitals):
        for profile in product(side_ranks(graph, 0), side_ranks(graph, 1)):
            base = build(doctors, hospitals, graph, profile)
            for closable in subsets(base.hospitals):
                yield Instance(base.doctors, base.hospitals, closable)


def with_seats(instance: Instance, seats: Mapping[str, int]) -> Instance:
    """The instance with these seats in place of its own."""
    rest = {hospital: count for hospital, count in seats.items() if count != 1}
    return Instance(instance.doctors, instance.hospitals, instance.closable, rest, instance.groups)


def with_groups(instance: Instance, groups: Mapping[str, GroupRanks]) -> Instance:
    """The instance with these groups in place of its own."""
    sides = instance.doctors, instance.hospitals
    return Instance.from_ranks(*sides, instance.closable, instance.capacities, groups)


def seatings(instance: Instance) -> Iterator[Instance]:
    """The instance with each of `SEATS` for each hospital. The first has one seat everywhere."""
    for way in product(SEATS, repeat=len(instance.hospitals)):
        yield with_seats(instance, dict(zip(instance.hospitals, way, strict=True)))


def all_groupings(instance: Instance) -> Iterator[Instance]:
    """The instance with no group, and with its hospitals in groups in every way."""
    for partition in partitions(list(instance.hospitals)):
        yield from groupings(instance, partition)


def partitions(hospitals: Sequence[str]) -> Iterator[list[list[str]]]:
    """Every way to put some of the hospitals in groups."""
    for labels in product(range(len(hospitals) + 1), repeat=len(hospitals)):
        used = list(dict.fromkeys(label for label in labels if label))
        if used == list(range(1, len(used) + 1)):
            yield [[h for h, own in zip(hospitals, labels, strict=True) if own == k] for k in used]


def groupings(instance: Instance, partition: Sequence[Sequence[str]]) -> Iterator[Instance]:
    """The instance with these groups: of 0 to 2 seats, and ranking in any way that agrees."""
    options = [list(product([own], SEATS, agreeing_rankings(instance, own))) for own in partition]
    for chosen in product(*options):
        yield with_groups(instance, {f"g{i}": own for i, own in enumerate(chosen, 1)})


def agreeing_rankings(instance: Instance, hospitals: Sequence[str]) -> list[dict[str, int]]:
    """Every ranking of these hospitals' doctors that has each hospital's own within it."""
    lists = [instance.hospitals[hospital] for hospital in hospitals]
    doctors = sorted({doctor for ranks in lists for doctor in ranks})
    every = (dict(zip(doctors, order, strict=True)) for order in weak_orders(len(doctors)))
    return [
        own for own in every if all(ranking({d: own[d] for d in ranks}) == ranks for ranks in lists)
    ]


def _renamings(doctors: int, hospitals: int) -> list[Renaming]:
    return list(product(permutations(range(doctors)), permutations(range(hospitals))))


def _renamed(graph: Graph, renaming: Renaming) -> list[Cell]:
    return [(renaming[0][i], renaming[1][j]) for i, j in graph]


def graph_classes(doctors: int, hospitals: int) -> list[Graph]:
    """The least edge set of each class under renaming, fewest edges first."""
    every = _renamings(doctors, hospitals)
    return [
        graph
        for graph in graphs(doctors, hospitals)
        if all(graph <= tuple(sorted(_renamed(graph, renaming))) for renaming in every)
    ]


def classes(
    doctors: int, hospitals: int, graph: Graph, share: slice = slice(None)
) -> Iterator[tuple[Instance, int]]:
    """The least instance of each class over a graph, with the number of labelled ones in it.

    A class has as many members as there are renamings, divided by those that fix it. `share`
    picks among the doctors' rankings, to split the work. Instances that differ only in S are
    adjacent, and share their preference tables.
    """
    every = _renamings(doctors, hospitals)
    symmetries = [
        ([graph.index(cell) for cell in image], renaming[1])
        for renaming in every
        if set(image := _renamed(graph, renaming)) == set(graph)
    ]
    hospital_ranks, hs = side_ranks(graph, 1), names(doctors, hospitals)[1]
    for mine in side_ranks(graph, 0)[share]:
        fixing_doctors = _fixing(mine, symmetries, part=0)
        for theirs in hospital_ranks if fixing_doctors else ():
            if fixing_both := _fixing(theirs, fixing_doctors, part=0):
                base = build(doctors, hospitals, graph, (mine, theirs))
                for flags in product((0, 1), repeat=hospitals):
                    if fixing_all := _fixing(flags, fixing_both, part=1):
                        closable = frozenset(compress(hs, flags))
                        instance = Instance(base.doctors, base.hospitals, closable)
                        yield instance, len(every) // len(fixing_all)


Symmetry = tuple[Sequence[int], Sequence[int]]
"""How a renaming that fixes the graph moves its edges, and its hospitals."""


def _fixing(values: tuple[int, ...], symmetries: Sequence[Symmetry], part: int) -> list[Symmetry]:
    """The symmetries that fix the values; none at all if one of them gives lesser values."""
    fixing = []
    for symmetry in symmetries:
        image = tuple([values[index] for index in symmetry[part]])
        if image < values:
            return []
        if image == values:
            fixing.append(symmetry)
    return fixing
