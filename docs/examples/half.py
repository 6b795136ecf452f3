from closura import Conjecture


def within_a_factor_of_two(m, first, second):
    return first.size <= 2 * second.size


def proof(p, m, first, second):
    placed = m.those(lambda d, h: first(d, h) & second.places(d))
    others = m.those(lambda d, h: first(d, h) & ~second.places(d))
    d, h = p.any(m.doctors, m.hospitals)
    with p.suppose("the first has (d, h), and the second leaves d out", others(d, h)):
        filled = p.have(
            "The second fills h, or (d, h) would block it",
            m.doctors.some(lambda c: second(c, h)),
            p.given(),
            forall=[d, h],
        )
    return [
        p.split(
            "The first matching has pairs of those two kinds", first, placed, others, p.given()
        ),
        p.inject(
            "Each pair whose doctor the second places gives it a pair, by that doctor",
            placed,
            second,
            lambda d, h, c, g: d == c,
            p.given(),
        ),
        p.inject(
            "Each of the others gives it a pair, by its hospital",
            others,
            second,
            lambda d, h, c, g: h == g,
            filled,
            p.given(),
        ),
    ]


half = Conjecture(
    "half", within_a_factor_of_two, notion="weak", problem="no-closures", stated=True, proof=proof
)
