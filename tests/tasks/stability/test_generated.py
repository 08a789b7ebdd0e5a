"""A few seeded problems of the campaign agree with NumPy and SciPy."""

import random

import pytest

import symctrl
from tests.campaign import stability as campaign


@pytest.mark.parametrize("task", ["jury", "lyapunov", "stability"])
def test_seeded_problems_agree_with_scipy(task):
    rng, solved = random.Random(6), 0
    while solved < 20:
        givens = campaign.GENERATORS[task](rng)
        if not any(letter in str(value) for value in givens.values() if isinstance(value, str) for letter in "abt"):
            campaign.ORACLES[task](givens, symctrl.solve(task, **givens).results)
            solved += 1
