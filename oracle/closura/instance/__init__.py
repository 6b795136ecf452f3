"""The instance that users build. `load` and `load_sheets` read one, and `save` writes one."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from closura.errors import InputError, require_one_of
from closura.formats.markets.notation import write_notation
from closura.inquiry import PROBLEM
from closura.lists.documents import FORMAT_VERSION, document_of, lists_of, require_known_version
from closura.lists.names import is_list, keyed, name_of, suggestion
from closura.lists.rankings import Lists, Unlisted, rankings, validated
from closura_spec.enumeration.small_instances import with_seats
from closura_spec.extension import changes
from closura_spec.extension.demands import Side
from closura_spec.paper import model
from closura_spec.paper.classes import has_any_ties, unseparated_doctors
from closura_spec.paper.envy import house_market

if TYPE_CHECKING:
    import networkx as nx

__all__ = [
    "FORMAT_VERSION",
    "Instance",
    "Unlisted",
    "as_instance",
    "document_of",
    "from_lists",
    "lists_of",
    "public",
    "require_known_version",
]


class Instance(model.Instance):
    """Doctors and hospitals with their lists. It cannot be changed once built.

    A list runs from best to worst, and an inner list is a tie. Numbers are read as names.

    The attributes `doctors` and `hospitals` give each agent's ranks, and `closable` is a set.
    `edges()` lists the acceptable pairs, and `seats(hospital)` gives a capacity. Each of
    `groups` has `hospitals`, `seats` and `ranks`.

    Args:
        doctors: Each doctor's list of hospitals.
        hospitals: Each hospital's list of doctors.
        closable: The hospitals that close when left empty, and then block nothing.
        capacities: Seats by hospital; 1 where absent.
        groups: Seats that hospitals share. Each group has `hospitals`, a `capacity` and, unless it
            ties its applicants, a `ranking`. Its hospitals need no lists of their own.
        strict: Refuse a pair that only one side lists, instead of dropping it with a warning.
        unlisted: What it means to leave someone off a list.

    Examples:
        >>> market = Instance({"ann": [["city", "lake"]]}, {"city": ["ann"], "lake": ["ann"]})
        >>> dict(market.doctors["ann"])  # ranks, from 0
        {'city': 0, 'lake': 0}
    """

    def __init__(
        self,
        doctors: Mapping[Any, Iterable[Any]],
        hospitals: Mapping[Any, Iterable[Any]],
        closable: Iterable[Any] = (),
        capacities: Mapping[Any, int] | None = None,
        *,
        groups: Mapping[Any, Mapping[str, Any]] | None = None,
        strict: bool = False,
        unlisted: Unlisted = "unacceptable",
    ) -> None:
        lists = Lists(doctors, hospitals, closable, {} if capacities is None else capacities)
        lists.groups = {} if groups is None else groups
        self.__dict__.update(vars(validated(lists, strict, unlisted)))

    @classmethod
    def house_allocation(
        cls, doctors: Mapping[Any, Iterable[Any]], houses: Iterable[Any] | None = None
    ) -> "Instance":
        """The market whose answer says whether an envy-free allocation exists (section 5.1).

        Examples:
            >>> from closura import solve
            >>> solve(Instance.house_allocation({"a": ["x", "y"], "b": ["x", "z"]})).envy_free
            True
        """
        own = keyed(doctors, "doctor")
        if houses is None:
            lists = [entries for entries in own.values() if is_list(entries)]
            ties = (e if is_list(e) else [e] for entries in lists for e in entries)
            houses = sorted({name_of(house, "a house") for t in ties for house in t})
        names = dict.fromkeys(name_of(house, "houses") for house in houses)
        return public(house_market(rankings(Lists(), "doctor", own, names), names))

    @classmethod
    def from_dict(cls, document: Mapping[str, Any], *, strict: bool = False) -> "Instance":
        """Read the dict that `to_dict` gives, or that an audited solver receives."""
        return from_lists(lists_of(document), strict)

    def to_dict(self) -> dict[str, Any]:
        """The JSON form, with every tie a list."""
        return document_of(self)

    @classmethod
    def from_networkx(cls, graph: "nx.Graph[Any]") -> "Instance":
        """Read a bipartite graph, with the attributes that `to_networkx` writes.

        A node has `bipartite` (0 for a doctor, 1 for a hospital), and may have `name`,
        `closable` and `capacity`. An edge has `doctor_rank` and `hospital_rank`, lower being
        better. An agent with no ranks at all is indifferent.
        The graph's own attribute `groups` is as in JSON.
        """
        from closura.formats.markets.graphs import read_graph  # NetworkX is slow to import

        return from_lists(read_graph(graph))

    def to_networkx(self) -> "nx.Graph[Any]":
        """The graph, with nodes `("doctor", name)` and `("hospital", name)`."""
        from closura.formats.markets.graphs import write_graph  # NetworkX is slow to import

        return write_graph(self)

    def without(self, agent: Any, side: Side | None = None) -> "Instance":
        """The market in which this doctor or hospital has no pair.

        Give the `side`, "doctor" or "hospital", if one of each has that name.
        """
        name, sides = (
            name_of(agent, "an agent"),
            {"doctor": self.doctors, "hospital": self.hospitals},
        )
        if side is None and name in self.doctors and name in self.hospitals:
            raise InputError(f"{name} is a doctor and a hospital; give the side")
        side = side or ("hospital" if name in self.hospitals else "doctor")
        require_one_of("side", side, sides)
        if side == "doctor":
            return public(changes.with_lists(self, {_one_of(self.doctors, "doctor", name): {}}))
        listing = self.hospitals[_one_of(self.hospitals, "hospital", name)]
        lists = {d: {h: k for h, k in self.doctors[d].items() if h != name} for d in listing}
        return public(changes.with_lists(self, lists))

    def with_closable(self, hospital: Any) -> "Instance":
        """The market in which the hospital is closable."""
        name = _one_of(self.hospitals, "hospital", hospital)
        return public(changes.with_closable(self, self.closable | {name}))

    def with_seat(self, hospital: Any) -> "Instance":
        """The market in which the hospital has one more seat. Its group has no more than before."""
        name = _one_of(self.hospitals, "hospital", hospital)
        return public(with_seats(self, {**self.capacities, name: self.seats(name) + 1}))

    def lies(self, doctor: Any, ties: bool | None = None) -> list["Instance"]:
        """The markets in which the doctor lists some of their hospitals, in any order.

        The truth is among them. `ties` says whether a list may have some. By default it may if the
        market has a tie; and inside a conjecture the lists are those that its problem allows.

        Examples:
            >>> market = Instance({"a": ["x", "y"]}, {"x": ["a"], "y": ["a"]})
            >>> [list(lie.doctors["a"]) for lie in market.lies("a")]
            [[], ['x'], ['x', 'y'], ['y'], ['y', 'x']]
        """
        name, problem = _one_of(self.doctors, "doctor", doctor), PROBLEM.get()
        if len(self.doctors[name]) > changes.LONGEST_LIST:
            raise InputError(f"{name} lists over {changes.LONGEST_LIST}, which makes too many lies")
        if ties is None:
            ties = has_any_ties(self) if problem is None else problem != "strict"
        lists = changes.rankings_of_some(list(self.doctors[name]), ties)
        markets = [public(changes.with_lists(self, {name: ranks})) for ranks in lists]
        return [m for m in markets if problem != "separated" or name not in unseparated_doctors(m)]

    def __str__(self) -> str:
        return write_notation(self)

    def __repr__(self) -> str:
        pairs = sum(map(len, self.doctors.values()))
        sizes = f"{len(self.doctors)} doctors, {len(self.hospitals)} hospitals, {pairs} pairs"
        return f"<Instance: {sizes}>"

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("an Instance cannot be changed")

    def _repr_svg_(self) -> str:
        from closura.pictures.drawing import instance_picture  # Jinja is slow to import

        return instance_picture(self)


def _one_of(agents: Mapping[str, Any], side: str, agent: Any) -> str:
    if (name := name_of(agent, f"a {side}")) not in agents:
        raise InputError(f"there is no {side} {name}{suggestion(name, agents)}")
    return name


def from_lists(lists: Lists, strict: bool = False, unlisted: Unlisted = "unacceptable") -> Instance:
    """Check the lists that a reader produced, and build their instance."""
    return public(validated(lists, strict, unlisted))


def public(instance: model.Instance) -> Instance:
    """The specification's instance as the one that users get."""
    if isinstance(instance, Instance):
        return instance
    result = object.__new__(Instance)
    result.__dict__.update(instance.__dict__)
    return result


def as_instance(value: model.Instance | Mapping[str, Any]) -> Instance:
    """An instance, or its JSON form, as an instance."""
    return public(value) if isinstance(value, model.Instance) else Instance.from_dict(value)
