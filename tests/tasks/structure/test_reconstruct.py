"""The initial state from measurements."""

import pytest
import sympy as sp

import symctrl
from tests.problems.models import PLANT
from tests.tasks.helpers import assert_refused, assert_slip_is_named, checked

TWINS = {"A": "[-1 0; 0 -1]", "B": "[1; 1]", "C": "[1 1]"}
START = ("reconstruct", {"A": "[0 1; -2 -3]", "C": "[1 -1]", "y": "2e^-t - 3e^-2t"})


@pytest.mark.parametrize(
    "y", ["1, 2", "[1; 2]", [1, 2], ["1", "2"], "1 2", "y[0] = 1, y[1] = 2", ["y(1) = 2", "y(0) = 1"], "y = [1 2]"]
)
def test_samples_may_be_typed_in_many_ways(y):
    assert symctrl.reconstruct(**PLANT, y=y, discrete=True).result == sp.Matrix([1, 2])


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("reconstruct", TWINS | {"y": "e^-t"}, "not observable"),
        ("reconstruct", PLANT | {"y": "e^-3t"}, "inconsistent"),
        ("reconstruct", PLANT | {"y": "1, 2, 3", "discrete": True}, "inconsistent"),
        ("reconstruct", PLANT | {"y": "1", "discrete": True}, "more samples"),
        ("reconstruct", {"A": "[0 1; -1 0]", "C": "[1 0]", "y": "y(0) = 1, y(pi) = -1"}, "other times"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("problem", "lines"), [(START, "y(0) = -1 | y'(0) = 4 | O = [1 -1; 2 4] | x1(0) = 0, x2(0) = 1")]
)
def test_right_work_is_right(problem, lines):
    verdict = checked(problem, lines)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(("problem", "lines", "line", "words"), [(START, "x0 = [-5; 14]", 1, "inverse")])
def test_slips_are_found_and_named(problem, lines, line, words):
    assert_slip_is_named(problem, lines, line, words)


@pytest.mark.parametrize(
    ("task", "given", "work", "slip"),
    [("reconstruct", PLANT | {"y": "e^-t"}, "y(0) = x1(0) = 1; y'(t) = -e^-t; x(0) = [1; -1]", ("-1]", "1]"))],
)
def test_the_notation_of_other_books_is_understood(task, given, work, slip):
    assert symctrl.check(task, work=work, **given).correct is True
    assert symctrl.check(task, work=work.replace(*slip), **given).correct is False


@pytest.mark.parametrize(
    "given", [{"A": "-1", "y": "e^-t + u(t - 5)"}, {"A": "1/2", "y": "(1/2)^k + u[k - 20]", "discrete": True}]
)
def test_an_output_that_departs_late_has_no_initial_state(given):
    assert_refused("reconstruct", given | {"C": "1"}, "No initial state")


def test_a_late_input_explains_a_late_switch():
    assert symctrl.reconstruct(A=-1, B=1, C=1, u="u(t - 5)", y="e^-t + (1 - e^-(t - 5)) u(t - 5)").result[0] == 1


@pytest.mark.parametrize(("u", "y"), [("u(t - 10)", "e^-t"), ("u(t - 1)", "e^-t + (1 + e^(1 - t)) u(t - 1)")])
def test_the_output_must_follow_a_late_input_without_a_jump(u, y):
    assert_refused("reconstruct", {"A": "-1", "B": "1", "C": "1", "u": u, "y": y}, "No initial state")


@pytest.mark.parametrize(("u", "x0"), [("abs(t - 1)", [-2, 2]), ("sign(t - 1)", [-1, 3])])
def test_an_input_may_have_a_corner_or_a_sign(u, x0):
    """By hand: y = x1 + x2 + u, and y' = x2 + u + u'."""
    d = symctrl.reconstruct(A="[0 1; 0 0]", B="[0; 1]", C="[1 1]", D=1, u=u, y="y(0) = 1, y'(0) = 2")
    assert list(d.result) == x0
    assert d.verify()


def test_a_matrix_may_have_a_corner():
    d = symctrl.reconstruct(A="[0 abs(t - 1); 0 0]", C="[1 0]", y="y(0) = 1, y'(0) = -1")
    assert list(d.result) == [1, -1]
    assert d.verify()


def test_a_sample_of_the_input_has_one_value():
    given = {"A": "1", "B": "1", "C": "1", "u": "u[0] = 1, u[0] = 2", "y": "y[2] = 5", "discrete": True}
    assert_refused("reconstruct", given, "given twice")


def test_an_output_that_starts_flat_is_not_called_unobservable():
    assert_refused("reconstruct", {"A": 0, "C": "t^5", "y": "2t^5"}, "first derivatives .* cannot tell whether")
