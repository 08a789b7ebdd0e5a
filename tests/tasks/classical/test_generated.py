"""A few seeded problems of the campaign agree with python-control."""

import random

import pytest

import symctrl
from tests.campaign import classical, classical_frequency
from tests.tasks.helpers import assert_generated_problems_agree


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("task", ["frequency_response", "bode", "margins", "nyquist"])
def test_random_loops_agree_with_python_control(task):
    source = random.Random(7)
    for _ in range(15):
        given = classical_frequency.loop(source, delayed=0, parameters=0) | (
            {"omega": "0.7"} if task.endswith("response") else {}
        )
        derivation = symctrl.solve(task, **given)
        classical_frequency.ORACLES[task](given, derivation.results)
        assert derivation.verify(), given


@pytest.mark.parametrize("task", classical.GENERATORS)
def test_sensitivities_errors_and_loci_agree_with_python_control(task):
    assert_generated_problems_agree(classical, task, seed=7, count=8)
