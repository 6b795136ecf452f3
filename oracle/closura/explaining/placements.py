"""A matching as its users see it: who is where, at what rank, and which seats are left."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from closura.explaining.sentences import counted, names_text, pairs_text
from closura_spec.paper.model import Group, Instance, Matching, doctor_rank


@dataclass(frozen=True)
class Placements:
    """Ranks count from 1."""

    instance: Instance
    matching: Matching

    def by_rank(self) -> dict[int, int]:
        """How many doctors have their first choice, their second, and so on."""
        return dict(
            sorted(Counter(self.instance.doctors[d][h] + 1 for d, h in self.matching).items())
        )

    def rosters(self) -> dict[str, list[str]]:
        """Each hospital's doctors, best first."""
        return {
            h: [d for d in own if (d, h) in self.matching]
            for h, own in self.instance.hospitals.items()
        }

    def group_rosters(self) -> dict[Group, list[str]]:
        """Each group's doctors, best first."""
        members, place = self.instance.group_of, dict(self.matching)
        return {
            group: [d for d in group.ranks if d in place and members.get(place[d]) is group]
            for group in self.instance.groups.values()
        }

    def _full_groups(self) -> Iterator[str]:
        """The groups that turn a doctor away from a free seat."""
        instance, rosters = self.instance, self.group_rosters()
        place, held = doctor_rank(instance, self.matching), Counter(h for _, h in self.matching)
        closed = instance.closable - held.keys()
        for group, doctors in rosters.items():
            if len(doctors) < group.seats:
                continue
            free = [h for h in group.hospitals if held[h] < instance.seats(h) and h not in closed]
            kept = [
                (d, h)
                for h in free
                for d in instance.hospitals[h]
                if instance.doctors[d][h] < place[d]
            ]
            pairs = pairs_text(kept, most=4)
            if kept and not group.seats:
                yield f"Group {group.name} has no seats, which rules out {pairs}."
            elif kept:
                is_tied = any(group.ranks[d] == group.ranks[doctors[-1]] for d, _ in kept)
                rivals = "doctors as good" if is_tied else "better doctors"
                yield f"Group {group.name} is full, with {rivals}, which rules out {pairs}."

    def lines(self) -> Iterator[str]:
        """Every pair, and everyone who is left over."""
        instance, partner = self.instance, dict(self.matching)
        yield from (f"  {d} – {partner[d]}" for d in instance.doctors if d in partner)
        filled = set(partner.values())
        empty = [hospital for hospital in instance.hospitals if hospital not in filled]
        for label, names in {
            "Unmatched doctors": [doctor for doctor in instance.doctors if doctor not in partner],
            "Unmatched hospitals": [h for h in empty if h not in instance.closable],
            "Closed hospitals": [h for h in empty if h in instance.closable],
        }.items():
            if names:
                yield f"{label}: {names_text(names, most=len(names))}."
        if instance.groups:
            yield from self._full_groups()

    def summary(self) -> Iterator[str]:
        """A few lines, however large the market."""
        instance, placed, ranks = self.instance, len(self.matching), list(self.by_rank().items())
        total = len(instance.doctors)
        yield f"  Placed: {placed:,} of {total:,} doctors; {total - placed:,} unmatched."
        counts = [f"{count:,} at {rank}" for rank, count in ranks[:6]]
        if lower := sum(count for _, count in ranks[6:]):
            counts.append(f"{lower:,} lower")
        yield f"  By the doctor's rank: {', '.join(counts) or 'none'}."
        held = Counter(hospital for _, hospital in self.matching)
        closed = instance.closable - held.keys()
        free = {h: instance.seats(h) - held[h] for h in instance.hospitals if h not in closed}
        roomy = counted(sum(map(bool, free.values())), "hospital")
        shut = f"; {len(closed):,} closed" if closed else ""
        yield f"  Free seats: {sum(free.values()):,}, at {roomy}{shut}."
        if rosters := self.group_rosters():
            full = sum(len(doctors) == group.seats for group, doctors in rosters.items())
            yield f"  Full groups: {full:,} of {len(rosters):,}. Their free seats cannot be taken."
        yield "  For every placement, give -o result.xlsx or -o result.csv, or pipe the output."
