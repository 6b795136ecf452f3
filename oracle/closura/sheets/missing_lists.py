"""The lists of hospitals and groups that wrote none: an order of merit, or else one tie."""

from closura.errors import InputError
from closura.lists.names import defined
from closura.lists.rankings import OTHER_SIDE, Lists, Unlisted, rankings
from closura.sheets.reading import Written
from closura_spec.paper.model import ranking, ties


def completed(written: Written, unlisted: Unlisted) -> Lists:
    """The market's lists. A name that nobody defines is refused."""
    lists, merit = written.lists, written.merit
    members = [hospital for group in lists.groups.values() for hospital in group["hospitals"]]
    if not lists.hospitals:
        lists.hospitals = {hospital: [] for hospital in members}
    _require_defined(lists)
    doctors = rankings(lists, "doctor", lists.doctors, lists.hospitals)
    hospitals = rankings(lists, "hospital", lists.hospitals, lists.doctors)
    if any(hospitals.values()):
        for group in lists.groups.values():
            longest = max(group["hospitals"], key=lambda h: len(hospitals[h]), default=None)
            group.setdefault("ranking", ties(hospitals[longest]) if longest else [])
        return lists
    scores: dict[str, dict[str, float]] = {hospital: {} for hospital in hospitals}
    for doctor, own in doctors.items():
        for hospital in hospitals if unlisted == "tied-last" and merit else own:
            scores[hospital][doctor] = merit.get(doctor, 0)
    for group in lists.groups.values() if merit else ():
        group.setdefault("ranking", ties(ranking(merit)))
    lists.order, grouped = list(hospitals), set(members)
    lists.hospitals = {h: ties(ranking(own)) for h, own in scores.items() if h not in grouped}
    if merit:
        written.remarks.append("The hospitals have no lists, so each ranks by merit.")
    elif not any("ranking" in group for group in lists.groups.values()):
        written.remarks.append("The hospitals have no lists, so each ties all its applicants.")
    return lists


def _require_defined(lists: Lists) -> None:
    sides = {"doctor": lists.doctors, "hospital": lists.hospitals}
    for name in [*lists.capacities, *lists.closable]:
        defined(name, lists.hospitals, "hospital", lists.place("capacity", name))
    for side, agent, partner in sorted(lists.refused):
        defined(partner, sides[OTHER_SIDE[side]], OTHER_SIDE[side], lists.place(side, agent))
    for name, group in lists.groups.items():
        place = lists.place("group", name)
        if "capacity" not in group:
            raise InputError(
                f"{place} has no seats; give a column the role group-seats, or --groups"
            )
        for hospital in group["hospitals"]:
            defined(hospital, lists.hospitals, "hospital", place)
