import closura

conjecture = closura.Conjecture(
    "same-size",
    hypotheses={"no-closures": lambda instance: not instance.closable},
    conclusion=lambda instance: len({len(m) for m in closura.stable_matchings(instance)}) <= 1,
)
