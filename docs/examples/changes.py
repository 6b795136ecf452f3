from closura import Conjecture


def no_lie_pays(m, truthful):
    def does_not_pay(d, n):
        return n.matchings.every(lambda b: n.is_doctor_optimal(b) >> ~m.better_off(d, b, truthful))

    is_honest = m.doctors.every(lambda d: m.lies(d).every(lambda n: does_not_pay(d, n)))
    return m.is_doctor_optimal(truthful) >> is_honest


def no_newcomer_helps(m, after):
    def helps_nobody(new, old):
        def is_no_worse(before):
            return m.doctors.every(lambda d: (d == new) | ~m.better_off(d, after, before))

        return old.matchings.every(lambda b: old.is_doctor_optimal(b) >> is_no_worse(b))

    return m.is_doctor_optimal(after) >> m.doctors.every(lambda c: helps_nobody(c, m.without(c)))


def no_seat_hurts(m, before):
    def hurts_nobody(new):
        def is_no_worse(after):
            return m.doctors.every(lambda d: ~m.better_off(d, before, after))

        return new.matchings.every(lambda b: new.is_doctor_optimal(b) >> is_no_worse(b))

    return m.is_doctor_optimal(before) >> m.hospitals.every(lambda h: hurts_nobody(m.with_seat(h)))


def stays_stable(m, matching):
    return m.hospitals.every(lambda h: m.with_closable(h).is_stable(matching))


def at_most_nine(m):
    return m.matchings.count(m.is_stable) <= 9


lie = Conjecture("lie", no_lie_pays, problem="strict", stated=True)
newcomer = Conjecture("newcomer", no_newcomer_helps, problem="strict", stated=True)
seat = Conjecture("seat", no_seat_hurts, problem="strict", capacities=True, stated=True)
any_lie = Conjecture("any-lie", no_lie_pays, stated=True)
any_newcomer = Conjecture("any-newcomer", no_newcomer_helps, stated=True)
closing = Conjecture("closing", stays_stable, capacities=True, stated=True)
nine = Conjecture("nine", at_most_nine, problem="strict", stated=True)
