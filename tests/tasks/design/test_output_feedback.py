"""Static output feedback."""

import pytest
import sympy as sp

import symctrl
from tests.problems.design import DOUBLE

s, F = sp.symbols("s F")
STATIC = "output_feedback", {"G": "1/(s (s + 1)(s + 2))"}


def test_a_static_gain_is_found_where_one_exists():
    assert symctrl.output_feedback("1/(s (s + 1)(s + 2))").results["stable"] == (F > 0) & (F < 6)
    assert symctrl.output_feedback(**DOUBLE, poles="-1, -2").results == {
        "F": None,
        "charpoly": s**2 + F,
        "stable": False,
    }
    assert symctrl.output_feedback("(s + 1)/s^2", poles="-2, -2").result == sp.Matrix([4])


def test_no_static_gain_stabilizes_a_hidden_unstable_mode():
    derivation = symctrl.output_feedback(A="sqrt(2) * [1 0; 0 1]", B="[1; 2]", C="[-5 1; 3 0]", discrete=True)
    assert derivation.results["stable"] is False
    assert derivation.verify()


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (STATIC, ["p(s) = s^3 + 3s^2 + 2s + F", "stable for 0 < F < 6"]),
        (STATIC, ["0 < K < 6"]),
        (STATIC, ["u = -ky", "s^3 + 3s^2 + 2s + k = 0", "stable for 0 < k < 6"]),
    ],
)
def test_right_work_is_right(problem, work):
    verdict = symctrl.check(problem[0], work=work, **problem[1])
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("problem", "work", "words"),
    [
        (STATIC, ["stable for 0 < F < 5"], "leaves out"),
        (STATIC, ["0 < K < 5"], "leaves out"),
    ],
)
def test_a_slip_is_named_once(problem, work, words):
    verdict = symctrl.check(problem[0], work=work, **problem[1])
    assert [line.status for line in verdict.lines] == ["wrong", "follows"][: len(work)], str(verdict)
    assert words in verdict.lines[0].message


def test_the_gain_takes_a_letter_that_is_no_parameter():
    F = symctrl.output_feedback(A="[F K; H f]", B="[0; g]", C="[1 0]").result
    assert F[0].name not in "FKHfg"


def test_a_parameter_in_the_poles_needs_no_cases_where_the_gains_can_be_rational():
    A, B, C, w = (
        sp.Matrix([[3, 0], [-1, 4]]),
        sp.Matrix([[1, 0], [-2, -1]]),
        sp.Matrix([[2, -1], [-1, 2]]),
        sp.Symbol("w"),
    )
    gain = symctrl.output_feedback(A=A, B=B, C=C, poles="-w + j, -w - j").result
    assert sp.expand((A - B * gain * C).charpoly(s).as_expr() - (s + w) ** 2) == 1


def test_poles_out_of_reach_are_verified_beside_a_feedthrough():
    plant = {"A": "[0 0 0; 2 -5 -1; -2 3 2]", "B": "[1 0; 1 -3; -2 -1]", "C": "[1 3 1]", "D": "[-1 -1]"}
    derivation = symctrl.output_feedback(**plant, poles="-1, -2, -3")
    assert derivation.result is None
    assert derivation.verify()


def test_a_loop_with_surds_and_no_feedthrough_is_always_well_posed():
    assert "well posed" not in symctrl.output_feedback(A="[0 1; sqrt(2) 0]", B="[0; 1]", C="[1 1]").text()


def test_a_condition_may_hold_a_part_that_another_implies():
    plant = {"A": "[-2 -5 0; 0 1 0; 1 0 -2]", "B": "[1 0; 1 2; 0 1]", "C": "[1 -2 -2]", "discrete": True}
    answer = (
        "stable: F1 + 2 F2 < 0 and 37 F1 + 58 F2 + 18 > 0 and 9 F1 + 2 F2 + 12 < 0 "
        "and 56 F1^2 + 132 F1 F2 + 72 F2^2 + 70 F1 + 80 F2 + 27 < 0"
    )
    for more in ("", " and 5 F1 + 10 F2 < 2", " and F1 + 2 F2 < 7"):
        assert symctrl.check("output_feedback", answer=answer + more, **plant).correct is True


def test_poles_that_only_an_infinite_gain_would_give_are_out_of_reach():
    """The constant term is F1/(1 + F1), which is never 1."""
    derivation = symctrl.output_feedback(A="[0 1; 0 0]", B="[0; 1]", C="[1 0; 0 1]", D="[1; 0]", poles="-1, -1")
    assert derivation.result is None
    assert derivation.verify()


def test_a_gain_chosen_from_the_range_is_not_wrong():
    assert symctrl.check(STATIC[0], work=["0 < F < 6", "F = 3"], **STATIC[1]).first_error is None
