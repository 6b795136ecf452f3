"""An answer's DRAT proof with the clauses that it refutes, for another checker to read."""

from collections.abc import Sequence

from closura.answers.advocacy.dossier import Dossier
from closura.answers.solving.answer import Answer
from closura.errors import InputError
from closura.formats.answers.claims import ClaimReader
from closura_spec.checker import Refused
from closura_spec.checker.sat.clauses import Encoding, encode
from closura_spec.checker.steps.trees import DratProof
from closura_spec.paper.model import Instance


def proof_of(instance: Instance, answer: object) -> tuple[Encoding, Sequence[str]]:
    """The clauses that an answer's DRAT proof claims to refute, and that proof."""
    document = answer.to_dict() if isinstance(answer, Answer) else answer
    reader = ClaimReader(instance, document, notion=None, unconditional=False)
    notion, demands = reader.question.notion, reader.question.demands
    try:
        certificate = reader.certificate()
        if certificate is None or not isinstance(proof := certificate.refutation, DratProof):
            raise InputError("the answer has no DRAT proof")
        reduction = Dossier(instance, notion, is_strict=True).narrowed(certificate).reduction
    except Refused as reason:
        raise InputError(str(reason)) from None
    if strangers := proof.part.difference(instance.edges()):
        raise InputError(f"The proof speaks of {min(strangers)}, which is not a pair.")
    clauses = encode(reduction, notion, proof.part, demands, widest=proof.widest, cover=proof.cover)
    return clauses, proof.lines
