"""The instance that users build."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, get_args

from closura import preferences
from closura.collector import collector_paused
from closura.errors import InputError, require_one_of
from closura.preferences import Lists
from closura_spec import model
from closura_spec.envy import house_market

if TYPE_CHECKING:
    import networkx as nx

Unlisted = Literal["unacceptable", "tied-last"]


class Instance(model.Instance):
    """Doctors and hospitals with their lists. It cannot be changed once built.

    A list runs from best to worst, and an inner list is a tie. Numbers are read as names.

    The attributes `doctors` and `hospitals` give each agent's ranks, and `closable` is a set.
    `edges()` lists the acceptable pairs, and `seats(hospital)` gives a capacity.

    Args:
        doctors: Each doctor's list of hospitals.
        hospitals: Each hospital's list of doctors.
        closable: The hospitals that close when left empty, and then block nothing.
        capacities: Seats by hospital; 1 where absent.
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
        strict: bool = False,
        unlisted: Unlisted = "unacceptable",
    ) -> None:
        lists = Lists(doctors, hospitals, closable, {} if capacities is None else capacities)
        _build(self, lists, strict, unlisted)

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
        own = preferences.keyed(doctors, "doctor")
        if houses is None:
            lists = [entries for entries in own.values() if preferences.is_list(entries)]
            ties = (e if preferences.is_list(e) else [e] for entries in lists for e in entries)
            houses = sorted({preferences.name_of(house, "a house") for t in ties for house in t})
        names = dict.fromkeys(preferences.name_of(house, "houses") for house in houses)
        return public(house_market(preferences.rankings(Lists(), "doctor", own, names), names))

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
        """
        from closura.formats.graphs import read_graph

        return from_lists(read_graph(graph))

    def to_networkx(self) -> "nx.Graph[Any]":
        """The graph, with nodes `("doctor", name)` and `("hospital", name)`."""
        from closura.formats.graphs import write_graph

        return write_graph(self)

    def __str__(self) -> str:
        from closura.formats.notation import write_notation

        return write_notation(self)

    def __repr__(self) -> str:
        pairs = sum(map(len, self.doctors.values()))
        sizes = f"{len(self.doctors)} doctors, {len(self.hospitals)} hospitals, {pairs} pairs"
        return f"<Instance: {sizes}>"

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("an Instance cannot be changed")

    def _repr_svg_(self) -> str:
        from closura.pictures.drawing import draw

        return draw(self)


def _build(target: Instance, lists: Lists, strict: bool, unlisted: Unlisted) -> None:
    require_one_of("unlisted", unlisted, get_args(Unlisted))
    with collector_paused():
        doctor_lists = preferences.keyed(lists.doctors, "doctor")
        hospital_lists = preferences.keyed(lists.hospitals, "hospital")
        doctors = preferences.rankings(lists, "doctor", doctor_lists, hospital_lists)
        hospitals = preferences.rankings(lists, "hospital", hospital_lists, doctor_lists)
        closable = preferences.closable_hospitals(lists, hospitals)
        capacities = preferences.seats(lists, hospitals)
        if unlisted == "tied-last":
            preferences.complete_with_last_tie(doctors, hospitals)
            preferences.complete_with_last_tie(hospitals, doctors)
        preferences.keep_mutual(doctors, hospitals, strict)
        model.Instance.__init__(target, doctors, hospitals, closable, capacities)


def from_lists(lists: Lists, strict: bool = False, unlisted: Unlisted = "unacceptable") -> Instance:
    """Check the lists that a reader produced, and build their instance."""
    instance = object.__new__(Instance)
    _build(instance, lists, strict, unlisted)
    return instance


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


def lists_of(document: object) -> Lists:
    """The lists in the JSON form of an instance."""
    if not isinstance(document, Mapping):
        raise InputError("an instance is an object with the keys 'doctors' and 'hospitals'")
    keys = ("doctors", "hospitals", "closable", "capacities", "format_version")
    for key in document:
        if key not in keys:
            hint = preferences.suggestion(str(key), keys) or f"; the keys are {', '.join(keys)}"
            raise InputError(f"unknown key {key!r} at the top level{hint}")
    for key in keys[:2]:
        if key not in document:
            raise InputError(f"the key {key!r} is missing")
    require_known_version(document)
    return Lists(**{key: document[key] for key in keys[:4] if key in document})


FORMAT_VERSION = 1
"""Of every document that Closura writes."""


def require_known_version(document: Mapping[str, Any]) -> None:
    """Refuse a document from a later format."""
    if (version := document.get("format_version", FORMAT_VERSION)) != FORMAT_VERSION:
        raise InputError(f"format_version is {version!r:.20}; this release reads {FORMAT_VERSION}")


def document_of(instance: model.Instance) -> dict[str, Any]:
    """The JSON form of an instance."""
    document: dict[str, Any] = {
        "doctors": {d: model.ties(ranks) for d, ranks in instance.doctors.items()},
        "hospitals": {h: model.ties(ranks) for h, ranks in instance.hospitals.items()},
        "closable": [h for h in instance.hospitals if h in instance.closable],
    }
    if instance.capacities:
        document["capacities"] = {h: instance.seats(h) for h in instance.hospitals}
    return document
