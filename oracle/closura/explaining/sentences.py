"""Pairs, blocking and removals in plain sentences."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from closura_spec.extension.notions import Notion
from closura_spec.paper.model import Edge, Group, Instance, Matching, Ranking
from closura_spec.rewriting.certificates import AnyStep

STABLE: dict[Notion, str] = {"strong": "stable", "weak": "weakly stable", "super": "super-stable"}


_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text with what would drive a terminal, or break XML, spelled out."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def counted(number: int, noun: str) -> str:
    """Such as "1 pair" or "2 pairs"."""
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def names_text(names: Iterable[str], most: int = 8) -> str:
    """Such as "a, b and c". Past `most` names, the rest are counted."""
    shown = list(names)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def pairs_text(pairs: Collection[Edge], most: int = 30) -> str:
    """Such as "a–x and b–y"."""
    return names_text((f"{d}–{h}" for d, h in sorted(pairs)), most) or "the empty matching"


def one_of_text(pairs: Collection[Edge]) -> str:
    """Such as "a–x", or "one of a–x and b–y"."""
    text = pairs_text(pairs, most=4)
    return f"one of {text}" if len(pairs) > 1 else text


def quotas_text(quotas: Iterable[Group]) -> str:
    """Such as "x and group x": a group may bear the name of a hospital."""
    names = (q.name if q.hospitals == (q.name,) else f"group {q.name}" for q in quotas)
    return names_text(names, most=4)


def conditions_text(forced: Collection[Edge], forbidden: Collection[Edge]) -> str:
    """Such as " that uses a–x"; empty if nothing is demanded."""
    demands = ("uses", forced), ("avoids", forbidden)
    clauses = [f"{verb} {pairs_text(pairs)}" for verb, pairs in demands if pairs]
    return f" that {' and '.join(clauses)}" if clauses else ""


def blocking_sentences(
    instance: Instance, matching: Matching, blocking: Iterable[Edge]
) -> Iterator[str]:
    """For each blocking pair, what both sides have and why they would take each other."""
    partner, held, members = dict(matching), defaultdict(list), instance.group_of
    for doctor, hospital in matching:
        held[hospital].append((instance.hospitals[hospital][doctor], doctor))
    for doctor, hospital in blocking:
        if doctor in partner:
            first = _compare(doctor, instance.doctors[doctor], hospital, partner[doctor])
        else:
            first = f"{doctor} is unmatched"
        if len(held[hospital]) == instance.seats(hospital):
            worst = max(held[hospital])[1]
            second = _compare(hospital, instance.hospitals[hospital], doctor, worst)
        else:
            second = f"{hospital} has a free seat" if held[hospital] else f"{hospital} is empty"
        if (group := members.get(hospital)) is not None:
            second += f"; {_group_view(group, held, doctor)}"
        yield f"{doctor}–{hospital} blocks: {first}, and {second}."


def _group_view(group: Group, held: Mapping[str, list[tuple[int, str]]], doctor: str) -> str:
    """Why a group does not stand in the way."""
    doctors = [own for hospital in group.hospitals for _, own in held.get(hospital, ())]
    if doctor in doctors:
        return f"{doctor} would only move within group {group.name}"
    if len(doctors) < group.seats:
        return f"group {group.name} has room"
    worst = max(doctors, key=lambda own: (group.ranks[own], own))
    return f"group {group.name} is full, but {_compare('it', group.ranks, doctor, worst)}"


def _compare(agent: str, ranks: Ranking, new: str, old: str) -> str:
    if ranks[new] < ranks[old]:
        return f"{agent} prefers {new} to {old}"
    return f"{agent} ranks {new} as high as {old}"


def step_sentence(instance: Instance, step: AnyStep) -> str:
    """Why a step's edges are in no stable matching."""
    if step[0] == "crowded" or step[0] == "overfull":
        doctors = names_text(sorted([step[1], *(doctor for doctor, _ in step[2])]))
        hospitals = names_text(dict.fromkeys(hospital for _, hospital in step[2]))
        return (
            f"{doctors} lose their best choices: these {len(step[2]) + 1} doctors want only "
            f"{hospitals}, with room for {len(step[2])} and no preference among them, so whoever "
            "is left out would block."
        )
    if step[0] == "cut":
        return _cut_sentence(instance, *step[1:])
    if step[0] == "group-cut":
        return _group_cut_sentence(instance.groups[step[1]], step[2], step[3])
    pair, hospital = f"{step[1]}–{step[2]}", step[2]
    if step[0] == "outnumbered":
        return f"{pair} goes: one of {names_text(step[3])} would be left out, and block."
    reason, doctor, _, rival = step
    view = _compare(hospital, instance.hospitals[hospital], rival, doctor)
    if reason == "dominated":
        return f"{pair} goes: {rival} has nothing better left than {hospital}, and {view}."
    return f"{pair} goes: {rival} has lost {hospital} and would block with it, as {view}."


def _cut_sentence(instance: Instance, hospital: str, rank: int, rivals: Sequence[str]) -> str:
    ranks, seats = instance.hospitals[hospital], instance.seats(hospital)
    lost = f"{hospital} loses {names_text((d for d in ranks if ranks[d] >= rank), most=4)}"
    if not seats:
        return f"{lost}: it has no seats."
    if len(rivals) < seats + (ranks[rivals[-1]] == rank):
        return f"{lost}: {rivals[-1]} has lost it, and would block if it took one of them."
    keen = f"{names_text(rivals, most=4)} {'have' if rivals[1:] else 'has'} nothing better left"
    return f"{lost}: it has {counted(seats, 'seat')}, and {keen} and would block if left out."


def _group_cut_sentence(group: Group, rank: int, keen: Sequence[Edge]) -> str:
    names = names_text((d for d, k in group.ranks.items() if k >= rank), most=4)
    lost = f"Group {group.name} loses {names}"
    if not group.seats:
        return f"{lost}: it has no seats."
    blockers, seats = one_of_text(keen), counted(group.seats, "seat")
    if any(group.ranks[doctor] == rank for doctor, _ in keen):
        return f"{lost}: it has {seats}, and {blockers} would block if it took any of them."
    return (
        f"{lost}: it is full, with better doctors. It has {seats}, and {blockers} would block "
        "if it took another."
    )
