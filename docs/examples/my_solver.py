"""Deferred acceptance with ties broken in list order: weakly stable, but not strongly."""


def solve(instance):
    lists = {d: [h for tie in ties for h in tie] for d, ties in instance["doctors"].items()}
    rank = {
        h: {d: k for k, tie in enumerate(ties) for d in tie}
        for h, ties in instance["hospitals"].items()
    }
    holder, free = {}, list(lists)
    while free:
        doctor = free.pop()
        if lists[doctor]:
            hospital = lists[doctor].pop(0)
            rival = holder.get(hospital)
            if rival is None or rank[hospital][doctor] < rank[hospital][rival]:
                holder[hospital], doctor = doctor, rival
            if doctor is not None:
                free.append(doctor)
    return [(doctor, hospital) for hospital, doctor in holder.items()]
