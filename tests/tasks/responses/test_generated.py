"""A few seeded problems of the campaign agree with SciPy and python-control."""

import pytest

from tests.campaign import responses, responses_varying
from tests.tasks.helpers import assert_generated_problems_agree


def test_step_measures_agree_with_a_simulation():
    assert_generated_problems_agree(responses, "step_info", seed=7, count=8)


@pytest.mark.parametrize("task", responses_varying.ORACLES)
def test_time_varying_systems_agree_with_scipy(task):
    assert_generated_problems_agree(responses_varying, task, seed=6, count=6)
