"""Costs for `closura solve --cost costs.py:NAME`. The least is best."""


def ranks(instance, pairs):
    """Each pair's rank for its doctor, and each pair's rank for its hospital."""

    def rank(ties, partner):
        return next(number for number, tie in enumerate(ties, start=1) if partner in tie)

    doctors = [rank(instance["doctors"][d], h) for d, h in pairs]
    hospitals = [rank(instance["hospitals"][h], d) for d, h in pairs]
    return doctors, hospitals


def sex_equal(instance, pairs):
    """The difference between the two sides' sums of ranks."""
    doctors, hospitals = ranks(instance, pairs)
    return abs(sum(doctors) - sum(hospitals))


def balanced(instance, pairs):
    """The sum of ranks of the side that is worse off."""
    return max(map(sum, ranks(instance, pairs)))


def generous(instance, pairs):
    """As few agents as possible at the worst rank, then at the next worst, and so on."""
    doctors, hospitals = ranks(instance, pairs)
    base = 2 * len(instance["doctors"]) + 1
    return sum(base**rank for rank in doctors + hospitals)


def greedy(instance, pairs):
    """As many agents as possible at the first rank, then at the second, and so on."""
    doctors, hospitals = ranks(instance, pairs)
    base = 2 * len(instance["doctors"]) + 1
    longest = len(instance["doctors"]) + len(instance["hospitals"])
    return -sum(base ** (longest - rank) for rank in doctors + hospitals)
