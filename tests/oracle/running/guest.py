"""Work of every kind, for running side by side. It imports nothing early, as users do not."""

from concurrent.futures import ThreadPoolExecutor

import closura


def large(seed):
    from tests.markets import random_market

    return random_market(60, ties=0.05, closable=30, seed=seed)  # enough pairs to be set apart


def solves():
    methods = "general", "z3"
    answers = [closura.solve(large(0), method=method, literal=True) for method in methods]
    return [answer.status for answer in answers]


def optimisations():
    from tests.markets import random_market

    tied = random_market(30, ties=0.7, missing=0.7, seed=1)
    questions = (random_market(60), "strong"), (tied, "weak")
    answers = [closura.solve(m, notion=notion, objective="rank-sum") for m, notion in questions]
    return [answer.objectives[0].value for answer in answers]


def lemmas():
    methods = "random", "bounded", "all-sizes"
    results = closura.check_lemmas("lemma-3", methods=methods, size=(2, 2), examples=9)
    return [result.status for result in results]


def audits():
    def right(instance):
        return closura.solve(closura.Instance(**instance), method="general")

    reports = [closura.audit(solver, cases=40) for solver in (right, lambda _: [])]
    return [[fault.kind for fault in report.faults][:1] for report in reports]


KINDS = solves, optimisations, lemmas, audits


def main():
    """Print whether four threads give what one does."""
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda kind: kind(), [*KINDS, lemmas, lemmas]))
    print(together == [kind() for kind in KINDS] + together[2:3] * 2, together[2:4])
