"""What is true: the definitions and statements of Kamiyama's paper, as code.

Naoyuki Kamiyama, *The Strongly Stable Matching Problem with Closures*, arXiv:2401.02666.
Section, lemma and condition numbers in this package are the paper's. A predicate returns
its witnesses, so an empty result means that the condition holds.

- `paper` has its definitions, and `extension` the other notions, seats, groups and questions.
- `checker` has all else that a "Holds" rests on, and `soundness` proves each of its rules.
  `rewriting` puts answers in its terms, and is not trusted.
- The paper's results are `statements` in Python, `symbolic` as formulas, and `proofs`.
- `enumeration` tries every small case, and `prover` checks a proof for every size.
"""

import sys
from importlib import import_module


class _Released:
    """Is asked last for a module, and knows those that have moved, such as `closura_spec.model`."""

    def find_spec(self, name: str, *_: object) -> object:
        if name.rpartition(".")[0] == __name__:
            return import_module("closura_spec.released").alias(name)
        return None


sys.meta_path.append(_Released())  # type: ignore[arg-type]
