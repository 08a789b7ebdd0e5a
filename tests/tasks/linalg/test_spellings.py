"""Short ways to write an answer."""

import pytest

import symctrl

EQUATIONS = {"A": "[1 1; 1 -1]", "b": "[3; 1]"}


@pytest.mark.parametrize(
    ("task", "given", "answer", "correct"),
    [
        ("definiteness", {"Q": "[1 0; 0 0]"}, "PSD", True),
        ("definiteness", {"Q": "[1 0; 0 0]"}, "Q > 0", False),
        ("definiteness", {"Q": "[1 0; 0 0]"}, "nonnegative definite", True),
        ("definiteness", {"Q": "[a 1; 1 1]"}, "Q > 0 for a > 1", True),
        ("norm", {"A": "[3; 4]"}, "‖x‖₂ = 5", True),
        ("norm", {"A": "[3; 4]"}, "||x|| = 7", False),
        ("solve_linear", EQUATIONS, "(x1, x2) = (2, 1)", True),
        ("solve_linear", EQUATIONS, "(x, y) = (1, 2)", False),
    ],
)
def test_a_short_answer_is_judged(task, given, answer, correct):
    assert symctrl.check(task, answer=answer, **given).correct is correct
