"""The problems that the benchmarks time."""

import json
import random
from pathlib import Path

WORKLOAD = [json.loads(line) for line in Path(__file__).with_name("workload.jsonl").read_text().splitlines()]
HAND_CALCULATIONS = {
    "expm": (
        {"A": "[0 1; -2 -3]"},
        [
            "sI - A = [s -1; 2 s+3]",
            "det(sI - A) = s^2 + 3s + 2 = (s+1)(s+2)",
            "(sI - A)^-1 = 1/((s+1)(s+2)) [s+3 1; -2 s]",
            "e^(At) = [2e^-t - e^-2t, e^-t - e^-2t; -2e^-t + 2e^-2t, -e^-t + 2e^-2t]",
        ],
    ),
    "inverse_laplace": (
        {"F": "2/((s+1)(s+2)^2)"},
        ["F(s) = A/(s+1) + B/(s+2) + C/(s+2)^2", "A = 2", "B = -2", "C = -2", "f(t) = 2e^-t - 2e^-2t - 2t e^-2t"],
    ),
    "routh": ({"p": "s^4+2s^3+3s^2+4s+5"}, ["s^4: 1 3 5", "s^3: 2 4", "s^2: 1 5", "s^1: -6", "s^0: 5", "rhp = 2"]),
}


def of_order_ten():
    """For each task of modern control, a dense, stable system of order 10 with small whole entries."""
    source = random.Random(10)
    A = [[source.randint(-2, 2) - 7 * (i == j) for j in range(10)] for i in range(10)]
    B, C = [[source.randint(-2, 2)] for _ in range(10)], [[source.randint(-2, 2) for _ in range(10)]]
    identity = [[int(i == j) for j in range(10)] for i in range(10)]
    system, poles = {"A": A, "B": B, "C": C}, list(range(-1, -11, -1))
    plain = "stability controllability observability gramian kalman_decomposition minimal balance output_feedback"
    return dict.fromkeys(plain.split(), system) | {
        "lyapunov": {"A": A},
        "place": system | {"poles": poles},
        "observer": system | {"poles": poles},
        "compensator": system | {"poles": poles, "observer_poles": [2 * pole for pole in poles]},
        "lqr": system | {"Q": identity, "R": 1},
        "kalman_filter": system | {"Q": identity, "R": 1},
    }
