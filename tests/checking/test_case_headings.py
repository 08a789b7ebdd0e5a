"""Work that takes the cases of a parameter one after the other."""

import pytest

import symctrl

OSCILLATOR = {"F": "1/(s^2 + 2 zeta s + 1)", "assume": "zeta > 0"}
UNDER = "f(t) = e^(-zeta t) sin(sqrt(1 - zeta^2) t)/sqrt(1 - zeta^2)"
CRITICAL = "f(t) = t e^-t"
OVER = "f(t) = e^(-zeta t) sinh(sqrt(zeta^2 - 1) t)/sqrt(zeta^2 - 1)"


def judged(layout, *formulas, **problem):
    return symctrl.check("inverse_laplace", work=layout.format(*formulas).split(" | "), **problem)


@pytest.mark.parametrize(
    "layout",
    [
        "Underdamped (zeta < 1): | {} | Critically damped (zeta = 1): | {} | Overdamped (zeta > 1): | {}",
        "Case 1: 0 < ζ < 1 (underdamped) | {} | Case 2: ζ = 1 | {} | Case 3: ζ > 1 (overdamped) | {}",
        r"Case I ($\zeta < 1$) | {} | Case II ($\zeta = 1$) | {} | Case III ($\zeta > 1$) | {}",
        "1) zeta < 1 | {} | 2) zeta = 1 | {} | 3) zeta > 1 | {}",
        "(i) zeta < 1: | {} | (ii) zeta = 1: | {} | (iii) zeta > 1: | {}",
        "zeta < 1 => {} | zeta = 1 => {} | zeta > 1 => {}",
        "{}, zeta < 1 | {}, zeta = 1 | {}, zeta > 1",
        "{} (zeta < 1) | {} (zeta = 1) | {} (zeta > 1)",
    ],
)
def test_each_case_is_judged_under_its_own_condition(layout):
    verdict = judged(layout, UNDER, CRITICAL, OVER, **OSCILLATOR)
    assert verdict.correct is True, str(verdict)
    assert judged(layout, UNDER, "f(t) = e^-t", OVER, **OSCILLATOR).correct is False


@pytest.mark.parametrize(
    "layout", ["Underdamped: {} | Critically damped: {} | Overdamped: {}", "For ζ < 1: {0} | Otherwise: {2}"]
)
def test_a_case_without_a_condition_is_not_called_wrong(layout):
    assert judged(layout, UNDER, CRITICAL, OVER, **OSCILLATOR).correct is None


@pytest.mark.parametrize(
    "layout",
    ["{} | Special case a = 1: | {}", "{} | As a -> 1, {}", "{} if a ≠ 1, and {} if a = 1", "a ≠ 1: {} | a = 1: {}"],
)
def test_a_case_that_the_solution_leaves_out_is_not_called_wrong(layout):
    verdict = judged(layout, "f(t) = (e^-t - e^(-a t))/(a - 1)", CRITICAL, F="1/((s + a)(s + 1))")
    assert verdict.first_error is None, str(verdict)


def test_a_heading_on_the_kind_of_poles_shields_no_slip_in_numbers():
    assert judged("Repeated pole: | f(t) = e^-t", F="1/(s + 1)^2").correct is False
