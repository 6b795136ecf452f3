from closura import Conjecture

OPEN = {"no-closures": lambda m: ~m.hospitals.some(m.closable)}


def same_agents(m, first, second):
    doctors = m.doctors.every(lambda d: first.places(d) == second.places(d))
    return doctors & m.hospitals.every(lambda h: first.load(h) == second.load(h))


def join_is_stable(m, first, second):
    def better(d, h):
        switches = m.better_off(d, second, first)
        return (switches & second(d, h)) | (~switches & first(d, h))

    return m.is_stable(m.those(better))


def is_strong(m, matching):
    return m.is_stable(matching, "strong")


rural = Conjecture("rural-hospitals", same_agents, OPEN, capacities=True, stated=True)
join = Conjecture("join", join_is_stable, OPEN, stated=True)
implied = Conjecture("super-is-strong", is_strong, OPEN, notion="super", stated=True)
