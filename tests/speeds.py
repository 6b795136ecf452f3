"""Which cases of a test run every time, and which only with `-m slow`."""

import pytest


def quick_and_slow(cases, quick):
    return [pytest.param(c, marks=[pytest.mark.slow] * (c not in quick)) for c in cases]
