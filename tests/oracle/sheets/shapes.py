"""Writes a market as people's sheets, in a shape that is drawn at random."""

import csv
import io
import json
from dataclasses import dataclass, field
from itertools import zip_longest

import yaml

import closura

NAMES = [
    (["ann", "bo", "Zoë", "Li Wei", "007", "eve"], ["city", "lake", "St Mary", "hill", "P 5"]),
    (
        ["Ann Ames", "Bo Best", "Cy Ames", "Ann Cole", "Ed Fox"],
        ["optics", "soil", "bees", "tides"],
    ),
    ([f"{name}@example.org" for name in ("al", "bo", "cy", "di")], ["optics", "soil", "bees"]),
    ([f"Student {k}" for k in range(1, 6)], [f"Project {k}" for k in range(1, 5)]),
    (["s1", "s2", "s3", "s4", "s5", "s6"], ["p1", "p2", "p3", "p4", "p5"]),
    (["101", "102", "103", "104", "105", "106"], ["1", "2", "3", "4", "5"]),
    (["1", "2", "3", "4", "5", "6"], ["1", "2", "3", "4", "5"]),
]
ORDINALS = ["1st", "2nd", "3rd", "4th", "5th", "6th"]
HEADINGS = [
    lambda k: f"Choice {k + 1}",
    lambda k: ORDINALS[k],
    lambda k: f"c{k + 1}",
    lambda k: f"Your ranking [Choice {k + 1}]",
]
FOREIGN = [
    ("Nom", lambda k: f"Vœu {k + 1}", "Effectif"),
    ("氏名", lambda k: f"第{'１２３４５６'[k]}希望", "定員"),
    ("Имя", lambda k: f"Выбор {k + 1}", "Мест"),
]
SEATS = "Quota", "Places", "Vacancies", "Max. no. of students", "capacity", "Number wanted"


@dataclass
class Draft:
    """One file, and what its author would answer to any question about it."""

    subject: str
    columns: list = field(default_factory=list)
    """For each: the heading, the role, and the cells."""
    facts: dict = field(default_factory=dict)
    rows: list = field(default_factory=list)
    mapping: dict | None = None

    def add(self, heading, role, cells, first=False):
        self.columns.insert(0 if first else len(self.columns), (heading, role, list(cells)))

    def lay(self):
        headings, _, cells = zip(*self.columns, strict=True)
        self.rows = [list(headings), *map(list, zip(*cells, strict=True))]

    def truths(self):
        """Each option that holds of it, as a flag and a value."""
        for word, value in ({"names": "beside", "cells": "choices"} | self.facts).items():
            is_shared = word in ("in-cell", "keep")
            is_plain = is_shared or (self.subject == "doctor" and word != "column")
            yield f"--{word}" if is_plain else f"--{self.subject}-{word}", value
        for number, (heading, role, _) in enumerate(self.columns, start=1):
            yield f"--{self.subject}-column", f"{heading}={role}"
            yield f"--{self.subject}-column", f"{number}={role}"

    def save(self, rng, folder):
        if self.mapping:
            suffix, dump = rng.choice(((".json", json.dumps), (".yml", yaml.safe_dump)))
            text = dump(self.mapping)
        elif self.facts.get("separator") == "space":
            suffix, text = ".txt", "\n".join(map(" ".join, self.rows))
        else:
            suffix, out = ".csv", io.StringIO()
            writer = csv.writer(out, delimiter=rng.choice(",;\t"), quoting=rng.choice((0, 1)))
            writer.writerows(self.rows)
            text = out.getvalue()
        (path := folder / f"{self.subject}{suffix}").write_text(text, "utf-8", newline="")
        return path


def headless(rng, draft, lists, partners):
    rows = [[agent, *own] for agent, own in lists.items()]
    shape = rng.choice(["rows", "columns", "spaces", "mapping"])
    if shape == "mapping":
        draft.mapping = lists
    elif shape == "columns":
        padding = rng.choice(["", "0"]) if all(map(str.isdigit, partners)) else ""
        rows, draft.facts["names"] = list(zip_longest(*rows, fillvalue=padding)), "above"
    elif shape == "spaces" and not any(" " in name for name in [*lists, *partners]):
        draft.facts["separator"] = "space"
    draft.rows, draft.facts["column"] = rows, "1=name"


def add_choices(rng, draft, lists, partners, heading):
    padding = rng.choice(["", "", "NA", "N/A", "#N/A", "0"])
    for k in range(max(map(len, lists.values()))):
        draft.add(heading(k), "choice", (o[k] if k < len(o) else padding for o in lists.values()))
        if k == 0 and heading in HEADINGS and rng.random() < 0.3:
            draft.add("Why this choice?", "ignore", (rng.choice(("near", "")) for _ in lists))
    if heading in HEADINGS and rng.random() < 0.3:
        refused = (next((p for p in partners if p not in own), "") for own in lists.values())
        draft.add("Will not accept", "refusal", refused)


def add_one_cell(rng, draft, lists):
    joins = lambda own: "".join(f"{p};" for p in own), json.dumps, " > ".join, " | ".join
    join = rng.choice(joins)
    draft.add("Rank them", "choice", (join(own) if own else "" for own in lists.values()))
    draft.facts["in-cell"] = "order"


def add_matrix(rng, draft, lists, partners, heading):
    word = rng.choice((lambda k: str(k + 1), ORDINALS.__getitem__, lambda k: f"{k + 1}. Choice"))
    padding = rng.choice(["", "", "NA", "Unrated"])
    for p in partners:
        ranks = (word(own.index(p)) if p in own else padding for own in lists.values())
        draft.add(heading.format(p), "choice", ranks)
    draft.facts["cells"] = "ranks"


def add_names(rng, draft, names, heading):
    if all(" " in name and name[-1].isalpha() for name in names) and rng.random() < 0.5:
        firsts, lasts = zip(*(name.split() for name in names), strict=True)
        draft.add("First name", "name", firsts)
        draft.add("Last name", "name", lasts)
    else:
        draft.add("Email Address" if "@" in names[0] else heading, "name", names)


def add_form_columns(rng, draft, count):
    """What a form writes before the answers."""
    if rng.random() < 0.4:
        times = (f"3/1/2026 9:0{k}:12" for k in range(count))
        draft.add(rng.choice(("Timestamp", "Start time")), "ignore", times, first=True)
        if rng.random() < 0.4 and not draft.columns[1][2][0].isdigit():
            draft.add("ID", "ignore", map(str, range(1, count + 1)), first=True)


def side_sheet(rng, subject, lists, partners, traits):
    """A sheet of lists. It may take the columns of `traits` out of that list."""
    draft = Draft(subject)
    shape = rng.choice(["choices"] * 3 + ["foreign", "cell", "grid", "survey", "matrix", "none"])
    if shape == "none" and not any(role != "seats" for _, role, _ in traits):
        headless(rng, draft, lists, partners)
        return draft
    name, heading, seats = rng.choice(FOREIGN)
    if shape != "foreign":
        label = "Student" if subject == "doctor" else "Project"
        name, heading, seats = rng.choice(("Name", "Your name", label)), rng.choice(HEADINGS), None
    add_names(rng, draft, list(lists), name)
    if shape == "cell":
        add_one_cell(rng, draft, lists)
    elif shape in ("grid", "survey", "matrix"):
        question = {"grid": "Rank these [{}]", "survey": "Rank them - {}"}.get(shape, "{}")
        add_matrix(rng, draft, lists, partners, question)
    else:
        add_choices(rng, draft, lists, partners, heading)
    for trait in list(traits):
        if trait[1] != "seats" or rng.random() < 0.5:
            traits.remove(trait)
            draft.add(seats if seats and trait[1] == "seats" else trait[0], *trait[1:])
    if shape != "foreign":
        add_form_columns(rng, draft, len(lists))
    draft.lay()
    if shape == "survey":
        codes = [f"Q{k + 1}" for k in range(len(draft.columns))]
        draft.rows[:1] = codes, draft.rows[0], [json.dumps({"ImportId": code}) for code in codes]
    elif shape == "matrix" and len(draft.columns) == len(partners) + 1:
        del draft.rows[0][: rng.randint(0, 1)]  # R writes no corner
    if rng.random() < 0.3:
        draft.rows.append([f"Total: {len(lists)} responses"])
    return draft


def hospitals_without_lists(rng, names, traits):
    draft = Draft("hospital")
    draft.add(rng.choice(("Project", "Lab", "Name")), "name", names)
    while traits:
        draft.add(*traits.pop(0))
    draft.lay()
    return draft


def seats_sheet(rng, names, trait):
    draft = Draft("capacity")
    draft.add("Project", "name", names)
    draft.add(*trait)
    draft.lay()
    if rng.random() < 0.5:
        draft.rows, draft.facts["names"] = list(zip(*draft.rows, strict=True)), "above"
    return draft


def groups_sheet(groups):
    draft = Draft("group")
    draft.add("Supervisor", "name", groups)
    draft.add("Capacity", "seats", (group["capacity"] for group in groups.values()))
    draft.add("Projects", "hospitals", (";".join(g["hospitals"]) for g in groups.values()))
    draft.lay()
    return draft


def write_market(rng, folder):
    """The instance, the arguments that name its files, and the options that are true of them."""
    ds, hs = (names[: rng.randint(2, len(names))] for names in rng.choice(NAMES))
    pairs = [(d, h) for d in ds for h in hs if rng.random() < 0.75] + [(ds[0], hs[0])]
    doctors = {d: [h for h in rng.sample(hs, len(hs)) if (d, h) in pairs] for d in ds}
    applicants = {h: [d for d in rng.sample(ds, len(ds)) if (d, h) in pairs] for h in hs}
    seats = {h: rng.randint(1, 4) for h in hs} if rng.random() < 0.6 else {}
    written = ["" if count == 1 and rng.random() < 0.1 else count for count in seats.values()]
    traits = [(rng.choice(SEATS), "seats", written)] if seats else []
    kind = rng.choice(["lists"] * 4 + ["tied", "merit", "groups"])
    hospitals, groups, merits, drafts = applicants, {}, [], []
    if kind != "lists":
        hospitals = {h: [own] if own else [] for h, own in applicants.items()}
    if kind == "merit":
        order = rng.sample(ds, len(ds))
        hospitals = {h: sorted(own, key=order.index) for h, own in applicants.items()}
        by_rank = "Merit rank", "merit-rank", [order.index(d) + 1 for d in ds]
        by_score = "GPA", "merit-score", [3.95 - order.index(d) / 2 for d in ds]
        merits = [rng.choice((by_rank, by_score))]
    if kind == "groups":
        for h in hs:
            entry = {"hospitals": [], "capacity": rng.randint(1, 3)}
            groups.setdefault(rng.choice(("Ito", "Kay")), entry)["hospitals"].append(h)
        owners = [next(g for g in groups if h in groups[g]["hospitals"]) for h in hs]
        if rng.random() < 0.5:
            drafts.append(groups_sheet(groups))
        else:
            shares = [groups[owner]["capacity"] for owner in owners]
            traits += ("Supervisor", "group", owners), ("Supervisor's load", "group-seats", shares)
    drafts.append(side_sheet(rng, "doctor", doctors, hs, merits))
    if kind == "lists":
        drafts.append(side_sheet(rng, "hospital", hospitals, ds, traits))
    else:
        is_matrix = drafts[-1].facts.get("cells") and len(drafts[-1].rows[-1]) == len(hs) + 1
        if is_matrix and kind == "tied" and seats and rng.random() < 0.5:
            drafts[-1].rows.append(["Capacity", *traits.pop()[2]])
        drafts.append(hospitals_without_lists(rng, hs, traits))
    drafts += [seats_sheet(rng, hs, trait) for trait in traits]
    flags = {"doctor": "--doctors", "hospital": "--hospitals", "capacity": "--capacities"}
    files = [
        word for d in drafts for word in (flags.get(d.subject, "--groups"), d.save(rng, folder))
    ]
    truths = {("--rows", "own"), *(truth for draft in drafts for truth in draft.truths())}
    return closura.Instance(doctors, hospitals, (), seats, groups=groups), files, truths
