"""Writes a market as people's sheets, in a shape that is drawn at random."""

import csv
import io
import json
from itertools import zip_longest

import yaml

import closura

NAMES = [
    (["ann", "bo", "Zoë", "Li Wei", "007", "eve"], ["city", "lake", "St Mary", "hill", "P 5"]),
    (["s1", "s2", "s3", "s4", "s5", "s6"], ["p1", "p2", "p3", "p4", "p5"]),
    (["101", "102", "103", "104", "105", "106"], ["1", "2", "3", "4", "5"]),
    (["1", "2", "3", "4", "5", "6"], ["1", "2", "3", "4", "5"]),
]
HEADINGS = [
    lambda k: f"Choice {k + 1}",
    lambda k: ["1st", "2nd", "3rd", "4th", "5th", "6th"][k],
    lambda k: f"c{k + 1}",
    lambda k: f"Your ranking [Choice {k + 1}]",
]


def random_market(rng):
    ds, hs = (names[: rng.randint(2, len(names))] for names in rng.choice(NAMES))
    pairs = [(d, h) for d in ds for h in hs if rng.random() < 0.75] + [(ds[0], hs[0])]
    doctors = {d: [h for h in rng.sample(hs, len(hs)) if (d, h) in pairs] for d in ds}
    hospitals = {h: [d for d in rng.sample(ds, len(ds)) if (d, h) in pairs] for h in hs}
    seats = {h: rng.randint(1, 4) for h in hs} if rng.random() < 0.6 else {}
    return doctors, hospitals, seats


def as_csv(rng, rows):
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",;\t"), quoting=rng.choice((0, 1))).writerows(rows)
    return text.getvalue()


def side_sheet(rng, lists, partners, seats):
    """The file's ending and text, the options that settle it, and whether it has the seats."""
    shape = rng.choice(["choices"] * 4 + ["cell", "grid", "matrix", "columns", "bare", "mapping"])
    width, padding = max(map(len, lists.values())), rng.choice(["", "", "NA", "N/A", "#N/A"])
    options = {}
    if shape == "mapping":
        suffix, dump = rng.choice(((".json", json.dumps), (".yml", yaml.safe_dump)))
        return suffix, dump(lists), {}, False
    if shape in ("columns", "bare"):
        rows = [[agent, *own] for agent, own in lists.items()]
        rows = zip_longest(*rows, fillvalue="") if shape == "columns" else rows
        return (
            ".csv",
            as_csv(rng, rows),
            {"names": "above" if shape == "columns" else "beside", "cells": "choices"},
            False,
        )
    columns = {rng.choice(("Name", "Your name", "name")): list(lists)}
    if shape == "choices":
        heading = rng.choice(HEADINGS)
        for k in range(width):
            columns[heading(k)] = [own[k] if k < len(own) else padding for own in lists.values()]
            if k == 0 and rng.random() < 0.3:
                columns["Why this choice?"] = [rng.choice(("it is near", "", "fun")) for _ in lists]
        if rng.random() < 0.3:
            columns["Will not accept"] = [
                next((p for p in partners if p not in own), "") for own in lists.values()
            ]
        options["cells"] = "choices"
    elif shape == "cell":
        join = rng.choice(
            (lambda o: "".join(f"{p};" for p in o), json.dumps, " > ".join, " | ".join)
        )
        columns["Rank them"] = [join(own) if own else "" for own in lists.values()]
        options |= {"in_cell": "order", "cells": "choices"}
    else:
        ordinal = rng.choice((str, lambda k: HEADINGS[1](k - 1)))
        for p in partners:
            ranks = [ordinal(own.index(p) + 1) if p in own else padding for own in lists.values()]
            columns[f"Rank these [{p}]" if shape == "grid" else p] = ranks
        options |= {"cells": "ranks"}
    if has_seats := bool(seats) and rng.random() < 0.5:
        heading = rng.choice(("Quota", "Places", "Vacancies", "Max. no. of students", "capacity"))
        columns[heading] = list(seats.values())
    if rng.random() < 0.4:
        extras = {"Timestamp": "3/1/25 9:00", "Email": "someone@example.org"}
        columns = {heading: [cell] * len(lists) for heading, cell in extras.items()} | columns
    rows = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    if shape == "matrix" and len(columns) == len(partners) + 1 and rng.random() < 0.5:
        del rows[0][0]
    if rng.random() < 0.3:
        rows.append([f"Total: {len(lists)} responses"])
    return ".csv", as_csv(rng, rows), options, has_seats


def write_market(rng, folder):
    """The instance, the paths of its sheets, and the options with which nothing is left open."""
    doctors, hospitals, seats = random_market(rng)
    paths, options = [], {"rows": "own"}
    for prefix, lists, partners, own in (
        ("", doctors, hospitals, {}),
        ("hospital_", hospitals, doctors, seats),
    ):
        suffix, text, needed, has_seats = side_sheet(rng, lists, list(partners), own)
        paths.append(folder / f"{prefix}sheet{suffix}")
        paths[-1].write_text(text, newline="")
        options |= {
            (prefix if key != "in_cell" else "") + key: v
            for key, v in ({"names": "beside"} | needed).items()
        }
    if seats and not has_seats:
        rows = [["Project", "Seats"], *seats.items()]
        paths.append(folder / "seats.csv")
        paths[-1].write_text(
            as_csv(rng, rng.choice((rows, list(zip(*rows, strict=True))))), newline=""
        )
    return closura.Instance(doctors, hospitals, (), seats), paths, options
