"""The parts of the manual that come from the code. Run this module to rewrite them."""

import closura
from closura_spec.soundness import CHECKER_RULES
from closura_spec.statements import STATEMENTS
from tests.markets import EXAMPLES, ROOT

MARK = "<!-- generated -->\n"


def statement_table():
    rows = ["", "| Statement | Claim | Hypotheses |", "|---|---|---|"]
    for s in STATEMENTS.values():
        where = f"{s.conclusion.__module__.rpartition('.')[2]}.{s.name}"
        if s.id in CHECKER_RULES:
            where = CHECKER_RULES[s.id].__module__.partition(".")[2]
        claim = s.claim.replace("|", r"\|").replace("_", r"\_")
        hypotheses = ", ".join(s.hypotheses).replace("R1, R2, R3, R4, R5", "R1-R5")
        rows.append(f"| `{s.id}` | {claim}<br>`{where}` | {hypotheses} |")
    return "\n".join(rows) + "\n"


def contents():
    clinic, stalemate = (closura.load(EXAMPLES / f"{n}.txt") for n in ("clinic", "stalemate"))
    paper = (ROOT / "docs/paper.md").read_text("utf-8").partition(MARK)[0]
    return {
        "paper.md": paper + MARK + statement_table(),
        "clinic.svg": closura.draw(clinic, closura.solve(clinic)),
        "stalemate.svg": closura.draw(stalemate, closura.solve(stalemate)),
        "blocked.svg": closura.draw(clinic, {"ann": "city", "cy": "hill"}),
    }


if __name__ == "__main__":
    for name, text in contents().items():
        (ROOT / "docs" / name).write_text(text, "utf-8")
