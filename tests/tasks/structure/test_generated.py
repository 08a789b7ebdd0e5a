"""A few seeded problems of the campaign agree with SciPy and python-control."""

import random

import pytest
import sympy as sp

import symctrl
from tests.campaign.structure import ORACLES, with_hidden_parts
from tests.campaign.typed import matrix, written


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("task", ["controllability", "observability", "kalman_decomposition", "minimal"])
def test_systems_with_hidden_parts_agree_with_python_control(task, seed):
    rng = random.Random(seed)
    sizes = [rng.randint(1, 2), *(rng.randint(0, 1) for _ in range(3))]
    givens = with_hidden_parts(rng, sizes, 1 + seed % 2, 1 + seed // 3) | {"discrete": seed == 4}
    ORACLES[task](givens, symctrl.solve(task, **givens).results)


@pytest.mark.parametrize("order", [2, 3, 6])
def test_gramians_steering_and_balancing_agree_with_scipy(order):
    rng = random.Random(order)
    model = with_hidden_parts(rng, [order, 0, 0, 0], 2, 2, shift=-6)
    ends = {key: matrix(rng, order, 1) for key in ("x0", "x1")}
    horizon = {"horizon": written(sp.Rational(1, 2))}
    for task, more in [
        ("gramian", {"kind": "observability"}),
        ("gramian", {"kind": "controllability"} | horizon),
        ("steer", ends | horizon),
        ("steer", ends | {"horizon": written(sp.Integer(4)), "discrete": True}),
        ("balance", {}),
    ]:
        derivation = symctrl.solve(task, **model, **more)
        ORACLES[task](model | more, derivation.results)
        assert derivation.verify()
