"""Lyapunov equations."""

import numpy as np
import pytest

import symctrl
from tests.campaign import stability as campaign
from tests.tasks.helpers import assert_last_line_is_named, assert_refused

A = {"A": "[0 1; -1 -2]"}
ROTATION = {"A": "[0 1; -1 0]"}


@pytest.mark.parametrize("discrete", [False, True])
def test_an_equation_of_order_ten_agrees_with_scipy(discrete):
    A = np.random.default_rng(1).integers(-5, 6, (10, 10))
    givens = {"A": A.tolist(), "discrete": discrete}
    campaign.lyapunov_oracle(givens, symctrl.lyapunov(**givens).results)


def test_steps_show_the_equation_of_each_entry():
    assert "(1,2): p₁₁ - p₁₂ - p₂₂ = 0" in str(symctrl.lyapunov("[-1 1; -1 0]"))


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("lyapunov", {"A": "[0 1; -1 -1]", "Q": "eye(3)"}, "must be 2 by 2"),
        ("lyapunov", {"A": "[0 1; -1 -t]"}, "depends on t"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("task", "given", "work"),
    [
        ("lyapunov", A, ["-2p12 = -1", "p11 - 2p12 - p22 = 0", "p12 = 1/2, p22 = 1/2, p11 = 3/2"]),
        ("lyapunov", A, ["A^T P + P A = -I", "P = [1.5 0.5; 0.5 0.5]", "det(P) = 0.5 > 0", "P > 0, so A is stable"]),
        ("lyapunov", A, ["Q is positive definite.", "P = 1/2 [3 1; 1 1]", "The system is asymptotically stable."]),
        ("lyapunov", A, ["P = [a b; b c]", "a = 3/2, b = 1/2, c = 1/2"]),
        ("lyapunov", ROTATION, ["There is no unique solution."]),
    ],
)
def test_right_work_is_right(task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("words", "task", "given", "work"),
    [
        ("transpose are swapped", "lyapunov", A, ["P = [3/2 -1/2; -1/2 1/2]"]),
        ("sign was lost", "lyapunov", A, ["p22 = -1/2"]),
        ("", "lyapunov", A, ["-2p12 = -1", "p11 + 2p12 - p22 = 0"]),
        ("", "lyapunov", {"A": "[1 2; 0 -3]"}, ["P is positive definite"]),
    ],
)
def test_mistake_is_named(words, task, given, work):
    assert_last_line_is_named(task, given, work, words)
