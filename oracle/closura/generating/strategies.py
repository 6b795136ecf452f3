"""The generators as a Hypothesis strategy."""

from random import Random

from hypothesis import strategies as st

from closura.generating.families.draft import Draft
from closura.generating.mix import draw_instance
from closura.generating.scope import Scope
from closura.generating.shrinking.edits import AuditCase, plainly_named
from closura.instance import Instance, public


def instances_in(scope: Scope) -> st.SearchStrategy[Instance]:
    """Arbitrary instances of the scope, and those of the generators."""
    aimed = st.builds(
        lambda rng, size: draw_instance(rng, scope, size=size)[1],
        st.randoms(use_true_random=True),
        st.integers(1, scope.max_size),
    )
    return _arbitrary(scope).filter(scope.admits) | aimed


@st.composite
def _arbitrary(draw: st.DrawFn, scope: Scope) -> Instance:
    """Any instance of the scope. It shrinks towards few agents, few pairs and no closures."""
    draft, sizes = Draft(Random(0), scope), st.integers(1, scope.max_size)
    doctors = [draft.doctor() for _ in range(draw(sizes))]
    hospitals = [draft.hospital(draw(st.booleans())) for _ in range(draw(sizes))]
    ranks = st.integers(0, scope.max_size - 1)
    pairs = st.tuples(st.sampled_from(doctors), st.sampled_from(hospitals), ranks, ranks)
    for pair in draw(st.lists(pairs, max_size=len(doctors) * len(hospitals))):
        draft.pair(*pair)
    if scope.capacities:
        draft.seats = {h: draw(st.sampled_from((1, 2, 3, 0))) for h in hospitals}
    return plainly_named(AuditCase(public(draft.finish()))).instance
