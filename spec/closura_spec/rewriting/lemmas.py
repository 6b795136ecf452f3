"""The paper's two reasons for "none", as prices. Each takes linear time, and so does its check."""

from closura_spec.checker import Refused
from closura_spec.checker.steps.prices import Comb, Prices, need
from closura_spec.paper.classes import doctors_above_degree_two, unseparated_doctors
from closura_spec.paper.critical import is_critical
from closura_spec.paper.digraph import Digraph
from closura_spec.paper.invariants import Reduction
from closura_spec.paper.model import Matching
from closura_spec.rewriting.certificates import Critical, Stranded


def critical_prices(reduction: Reduction, mu: Matching, critical: Critical) -> Prices:
    """Lemma 7. Whoever could fill the hospital holds another, which by (⋆) cannot close either.

    Go on in that way. Each hospital that is reached needs a doctor, and they are one too few.
    """
    instance, first = reduction.instance, critical.hospital
    if offending := unseparated_doctors(instance):
        raise Refused(f"Lemma 7 needs (⋆), which doctor {offending[0]} breaks.")
    place = dict(mu)
    if first not in instance.hospitals or not is_critical(reduction, first, set(place.values())):
        raise Refused(f"Hospital {first} is not critical.")
    reached = [first]
    for hospital in reached:
        _, able = need(reduction, "strong", hospital)
        reached += [place.pop(doctor) for doctor in able if doctor in place]
    return Prices(dict.fromkeys(reached, -1), factors=())


def stranded_prices(reduction: Reduction, mu: Matching, stranded: Stranded) -> Prices:
    """Lemma 13. The source's hospitals must be filled, and each later vertex Y has a comb.

    That comb says: h_Y holds d_Y, or somebody strictly better. Only the doctors of the source and
    the d_Y can meet any of these needs, one each, and so they are too few.
    """
    source = stranded.source
    if offending := doctors_above_degree_two(reduction.instance):
        raise Refused(f"Lemma 13 needs degree two, which doctor {offending[0]} exceeds.")
    digraph = Digraph(reduction, mu)
    start = next((x for x in digraph.stranded() if x.name == source), None)
    if start is None:
        raise Refused(f"Hospital {source} does not name an element of V⁺ cut off from V⁻.")
    reached = digraph.reachable(start)
    if {x.name for x in reached} != stranded.reachable:
        raise Refused(f"Those are not the vertices that {source} reaches.")
    leaves = [x.leaf for x in reached if x.leaf]
    combs = [(Comb(h, frozenset([d]), hospital_strict=True), 1) for d, h in leaves]
    return Prices(dict.fromkeys(start.hospitals, -1), factors=(), combs=combs)
