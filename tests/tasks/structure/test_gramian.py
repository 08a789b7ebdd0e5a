"""Gramians, and the inputs of least energy that they give."""

import pytest
import sympy as sp

import symctrl
from tests.problems.models import PLANT
from tests.tasks.helpers import assert_refused, assert_slip_is_named, checked

t, a, b, T = sp.symbols("t a b T")
TWINS = {"A": "[-1 0; 0 -1]", "B": "[1; 1]", "C": "[1 1]"}
WHOLE = ("controllability", {"A": "[0 1; -2 -3]", "B": "[0; 1]"})
GRAMIAN = ("gramian", WHOLE[1])
RAMP = ("steer", {"A": "[0 1; 0 0]", "B": "[0; 1]", "x0": "0", "x1": "[1; 0]", "horizon": "1"})
DEADBEAT = ("steer", {"A": "[-3 1; -2 0]", "B": "[1; -1]", "x0": "[6; 0]", "x1": "0", "horizon": "2", "discrete": True})
MASS = {"A": "[0 1; 0 0]", "B": "[0; 1]", "horizon": "1"}


def test_the_double_integrator_is_steered_by_a_ramp():
    results = symctrl.steer(A="[0 1; 0 0]", B="[0; 1]", x0="0", x1="[1; 0]", horizon="T").results
    assert sp.expand(results["u"] - (6 / T**2 - 12 * t / T**3)) == 0
    assert results["energy"] == 12 / T**3


def test_the_triple_integrator_needs_the_whole_series_for_its_check():
    derivation = symctrl.steer(A="[0 1 0; 0 0 1; 0 0 0]", B="[0; 0; 1]", x0="0", x1="[1; 0; 0]", horizon="T")
    assert derivation.results["energy"] == 720 / T**5
    assert derivation.verify()


def test_both_methods_give_one_gramian_over_a_horizon():
    for method in ("lyapunov", "integral"):
        W = symctrl.gramian(A="-a", B="b", horizon="T", method=method).result
        assert sp.simplify(W[0] - b**2 * (1 - sp.exp(-2 * a * T)) / (2 * a)) == 0


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("gramian", {"A": "1", "B": "1"}, "not asymptotically stable"),
        ("gramian", {"A": "t", "B": "1"}, "needs a horizon"),
        ("gramian", PLANT | {"horizon": "-1"}, "positive"),
        ("gramian", PLANT | {"horizon": "1.5", "discrete": True}, "whole number"),
        ("steer", TWINS | {"x0": "0", "x1": "[1; 2]", "horizon": "1"}, "not reachable"),
        ("steer", PLANT | {"x0": "0", "x1": "[1; 1]", "horizon": "1", "discrete": True}, "in 1 step"),
        ("steer", PLANT | {"x0": "[1; 2; 3]", "x1": "0", "horizon": "1"}, "2 entries"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("problem", "lines"),
    [
        (GRAMIAN, "w12 = 0 | w22 = 1/6 | W = [0.0833 0; 0 0.167]"),
        (RAMP, "W = [1/3 1/2; 1/2 1] | W^-1 = [12 -6; -6 4] | u(t) = 12(1-t) - 6 = 6 - 12t | E = 12"),
        (DEADBEAT, "u(0) = 13 | A x0 + 13 B = [-5; -25] | u(1) = 10"),
    ],
)
def test_right_work_is_right(problem, lines):
    verdict = checked(problem, lines)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("problem", "lines", "line", "words"),
    [
        (GRAMIAN, "W = [-1/12 0; 0 -1/6]", 1, "minus sign"),
        (RAMP, "u = 12t - 6", 1, "wrong way"),
        (DEADBEAT, "u0 = 10, u1 = 13", 1, "order is reversed"),
    ],
)
def test_slips_are_found_and_named(problem, lines, line, words):
    assert_slip_is_named(problem, lines, line, words)


@pytest.mark.parametrize(
    ("task", "given", "work", "slip"),
    [
        ("gramian", MASS, "W = [1/3 -1/2; -1/2 1]", ("1]", "2]")),
        ("steer", MASS | {"x0": "[1; 0]", "x1": "0"}, "W = [1/3 -1/2; -1/2 1]; u(t) = 12t - 6", ("12t", "6t")),
    ],
)
def test_the_notation_of_other_books_is_understood(task, given, work, slip):
    assert symctrl.check(task, work=work, **given).correct is True
    assert symctrl.check(task, work=work.replace(*slip), **given).correct is False


@pytest.mark.parametrize(("horizon", "values"), [("[10, N]", {"N": 12}), ("[M, 1]", {"M": -1})])
def test_a_letter_may_be_either_end_of_a_sum(horizon, values):
    derivation = symctrl.gramian(A="1/2", B="1", horizon=horizon, discrete=True)
    assert derivation.result[0].subs(values) == 1 + sp.Rational(1, 4)
    assert derivation.verify()


def test_sums_over_roots_are_not_multiplied_out():
    derivation = symctrl.gramian(A="[-2, 0, c; 0, 0, 2; 1, 3, 2]", B="[0; 2; 0]", horizon="1", method="lyapunov")
    answer = derivation.text(detail="answer")
    assert answer.count("Σ") == 1
    assert "W_c = X - Φ(1)" in answer


@pytest.mark.parametrize(
    ("task", "given"),
    [
        ("gramian", {"B": "sqrt(t-1)", "horizon": 2}),
        ("gramian", {"C": "sqrt((t-1)(t-2))", "horizon": 7}),
        ("gramian", {"B": "sqrt(k-1)", "horizon": 3, "discrete": True}),
        ("steer", {"B": "sqrt(t-1)", "horizon": 3, "x0": 0, "x1": 1}),
        ("controllability", {"B": "sqrt(t-1)", "method": "gramian"}),
    ],
)
def test_a_matrix_must_be_real_on_the_whole_horizon(task, given):
    assert_refused(task, {"A": 0, **given}, "must be real on the whole horizon")


@pytest.mark.parametrize(("B", "horizon"), [("sqrt(t-1)", "[1, 2]"), ("sqrt(t-1) u(t-1)", 2), ("sqrt(1-t)", 1)])
def test_a_root_may_be_complex_where_it_does_not_act(B, horizon):
    assert symctrl.gramian(A=0, B=B, horizon=horizon).result[0] == sp.S.Half


def test_a_horizon_in_letters_ends_before_a_root_turns_complex():
    assumptions = symctrl.gramian(A=0, B="sqrt((t-1)(t-2))", horizon="T").assumptions
    assert [all(one.subs("T", T) for one in assumptions) for T in (1, 5)] == [True, False]
