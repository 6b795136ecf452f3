"""How well the audit finds faults: `python -m tests.benchmarks.auditor [PART …]`."""

import sys
from functools import partial
from itertools import islice, product
from statistics import median

import closura
from closura.auditing.peers import PEERS
from tests.benchmarks.measuring import table, timed
from tests.flawed import FLAWS, flawed

MOST = 10_000


def cases_to_catch(solver, cases):
    for number, (instance, stable) in enumerate(cases, start=1):
        reply = solver(instance.to_dict())
        if stable if reply is None else not closura.check(instance, reply):
            return f"{number:,}"
    return f"not in {MOST:,}"


def flaws():
    row = table("Flaw", "Audit", "Seconds", "Aimed generators alone", "Uniform sampling")
    streams = {
        (problem, family): [
            (instance, closura.solve(instance).status == "stable")
            for instance in islice(closura.generate(problem=problem, family=family), MOST)
        ]
        for problem, family in product(set(FLAWS.values()), (None, "uniform"))
    }
    for flaw, problem in FLAWS.items():
        run = partial(closura.audit, flawed(flaw), problem=problem, time=20, fail_fast=True)
        seconds, report = timed(run, repeat=1)
        alone = (cases_to_catch(flawed(flaw), streams[problem, f]) for f in (None, "uniform"))
        row(flaw, f"{report.cases:,}" if report.faults else "**missed**", f"{seconds:.1f}", *alone)


def throughput():
    row = table("Problem", "Cases a second, up to 8 a side", "Up to 60 a side")
    for problem in "no-closures", "general":
        run = partial(
            closura.audit, lambda _: None, problem=problem, known_failures=["missed"], cases=MOST
        )
        row(problem, *(f"{MOST / timed(partial(run, max_size=n), 1)[0]:,.0f}" for n in (8, 60)))


def seeds():
    row = table("Peer", "Found, of 10 seeds", "Seconds with shrinking: median, most", "Pairs")
    for peer in "algmatch-hrt-residents", "algmatch-hrt-hospitals":
        run = partial(closura.audit, peer=peer, time=30, fail_fast=True)
        runs = [timed(partial(run, seed=seed), repeat=1) for seed in range(10)]
        faults = [fault for _, report in runs for fault in report.faults]
        assert all(f.kind == "missed" and closura.stable_matchings(f.instance) for f in faults)
        times, sizes = [s for s, _ in runs], sorted(len(list(f.instance.edges())) for f in faults)
        row(peer, len(faults), f"{median(times):.1f}, {max(times):.1f}", ", ".join(map(str, sizes)))


def confirmed(fault, notion):
    """A fault and its size, after brute force has agreed."""
    stable = closura.stable_matchings(fault.instance, notion)
    if fault.reply is not None:
        said = fault.reply["matching"]
        assert stable if said is None else frozenset(map(tuple, said)) not in stable
    return f"{fault.kind} ({len(list(fault.instance.edges()))} pairs)"


def peers():
    row = table("Peer", "Notion", "One seat", "With `--capacities`")
    for name, peer in PEERS.items():
        for notion in peer.notions if peer.package == "algmatch" else ["strong"]:
            cells = ["-", "-"]
            for seats in [False, True][: 1 + peer.capacities]:
                report = closura.audit(
                    peer=name, notion=notion, capacities=seats, cases=MOST, jobs=2
                )
                cells[seats] = ", ".join(confirmed(f, notion) for f in report.faults) or "no fault"
            row(name, notion, *cells)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (throughput, flaws, seeds, peers)}
    for name in sys.argv[1:] or parts:
        parts[name]()
