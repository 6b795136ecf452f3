"""The public many-to-one markets: `CLOSURA_SHARED=… python -m tests.benchmarks.real_markets`."""

import os
import warnings
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import closura
from tests.benchmarks.measuring import CLOSURA, process, table, timed
from tests.markets import wpi


def enlarged(instance, times):
    """Each doctor so many times over, and so many times the seats."""
    copies = {doctor: [f"{doctor}/{k}" for k in range(times)] for doctor in instance.doctors}
    return closura.Instance.from_ranks(
        {copy: ranks for doctor, ranks in instance.doctors.items() for copy in copies[doctor]},
        {
            h: {c: k for d, k in ranks.items() for c in copies[d]}
            for h, ranks in instance.hospitals.items()
        },
        capacities={hospital: times * instance.seats(hospital) for hospital in instance.hospitals},
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", closura.InputWarning)
    shared = Path(os.environ["CLOSURA_SHARED"])
    row = table("Market", "Weak", "Strong", "Super")
    with TemporaryDirectory() as scratch:
        closura.save(market := wpi(shared), saved := Path(scratch, "wpi.json"))
        for name, path in ("Glasgow", shared / "data/glasgow/hrt.instance"), ("WPI", saved):
            solve = partial(process, CLOSURA, "solve", path, "--json", "--notion")
            row(name, *(f"{solve(notion)[0]:.1f} s" for notion in ("weak", "strong", "super")))
    small, large = (
        timed(partial(closura.solve, m, notion="weak"), 5)[0]
        for m in (market, enlarged(market, 10))
    )
    print(
        f"\nWeak stability at ten times WPI's size, in process: {large / small:.1f} times the time."
    )
