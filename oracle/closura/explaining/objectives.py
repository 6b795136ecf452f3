"""Where a matching stands by an objective."""

from typing import NamedTuple


class Standing(NamedTuple):
    """An objective's value, and the bound that no stable matching beats."""

    name: str
    value: int | float
    bound: int | float


def value_text(name: str, value: float) -> str:
    """Such as "912 placed"."""
    return f"{value:,} placed" if name == "size" else f"{name} {value:,}"


def standing_text(standing: Standing) -> str:
    """Such as "912 placed; no stable matching places more than 927"."""
    name, value, bound = standing
    if value == bound:
        return f"{value_text(name, value)}, which is optimal"
    beyond = {"size": "places more than", "weight": "weighs more than"}.get(name, "gets below")
    return f"{value_text(name, value)}; no stable matching {beyond} {bound:,}"


def standing_sentences(standings: tuple[Standing, ...]) -> list[str]:
    """A sentence for each objective. A later one speaks of those that do as well in the earlier."""
    texts = [standing_text(standing) for standing in standings]
    return [
        f"Given that: {text}." if i else f"{text[0].upper()}{text[1:]}."
        for i, text in enumerate(texts)
    ]
