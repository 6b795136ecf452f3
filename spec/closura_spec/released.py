"""Released names that the specification itself no longer uses. See `closura_spec._ALIASES`."""

from collections.abc import Mapping

from closura_spec.paper.model import Group, Hospital, Instance

GroupedInstance = Instance


def groups_of(instance: Instance) -> Mapping[str, Group]:
    """`instance.groups`."""
    return instance.groups


def membership(instance: Instance) -> Mapping[Hospital, Group]:
    """`instance.group_of`."""
    return instance.group_of


def quota_of(instance: Instance, hospital: Hospital) -> Group:
    """`instance.quota(hospital)`."""
    return instance.quota(hospital)


def head_of(instance: Instance, hospital: Hospital) -> Hospital:
    """`instance.head(hospital)`."""
    return instance.head(hospital)
