"""Steady-state errors."""

import pytest
import sympy as sp

import symctrl
from tests.tasks.helpers import assert_refused, checked

K = sp.Symbol("K")
RAMP = "steady_state_error", {"G": "20/(s(s+2)(s+5))", "r": "ramp"}
UNSTABLE = "steady_state_error", {"G": "12/(s(s+1)(s+2))", "r": "ramp"}


@pytest.mark.parametrize(
    ("givens", "error"),
    [
        ({"G": "120(s+2)/((s+3)(s+4))", "r": "5u(t)"}, sp.Rational(5, 21)),
        ({"G": "100(s+2)(s+6)/(s(s+3)(s+4))", "r": "5t u(t)"}, sp.Rational(1, 20)),
        ({"G": "100(s+2)(s+6)/(s(s+3)(s+4))", "r": "5t^2"}, sp.oo),
        ({"G": "12/(s(s+1)(s+2))", "r": "ramp"}, None),
        ({"G": "(s-1)/(s(s-1))"}, None),
        ({"G": "1/(s+1)", "r": "sin t"}, None),
        ({"G": "(2s+1)/(s^2+4)", "r": "sin 2t"}, 0),
        ({"G": "0.5/(z-1)", "r": "ramp", "T": "0.1"}, sp.Rational(1, 5)),
        ({"G": "e^(-s)/s", "r": "ramp"}, 1),  # stable up to a gain of pi/2
        ({"G": "2e^(-s)/s", "r": "ramp"}, None),
    ],
)
def test_the_error_is_given_only_where_it_settles(givens, error):
    derivation = symctrl.steady_state_error(**givens)
    assert derivation.result == error
    assert derivation.verify()


def test_an_error_with_a_gain_records_the_stable_range():
    derivation = symctrl.steady_state_error("K/(s(s+1)(s+2))", r="ramp")
    assert (derivation.result, set(derivation.assumptions)) == (2 / K, {K > 0, K < 6})


def test_an_error_with_a_gain_and_a_delay_records_the_stable_range():
    derivation = symctrl.steady_state_error("K e^(-s)/s", r="ramp")
    assert (derivation.result, set(derivation.assumptions)) == (1 / K, {K > 0, sp.Lt(K, sp.pi / 2)})


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("steady_state_error", {"G": "-s/(s+1)"}, "not well posed"),
        ("steady_state_error", {"G": "1/s", "r": "e^(-a t)"}, "depends on a"),
        ("steady_state_error", {"G": "1/s", "r": "parabolla"}, "Did you mean parabola"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (RAMP, "The system is type 1. | Kv = lim_{s->0} s G(s) = 20/10 = 2 | e(∞) = 1/Kv = 0.5"),
        (UNSTABLE, "The closed loop is unstable, so there is no steady-state error."),
        (RAMP, "Kv = 2 | For a step, e_ss = 0 | For a ramp, e_ss = 1/Kv = 50%"),
    ],
)
def test_right_work_is_right(problem, work):
    verdict = checked(problem, work)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("problem", "work", "line", "words"),
    [
        (RAMP, "Kv = 20 | ess = 1/Kv = 0.05", 1, "factors of G"),
        (UNSTABLE, "Kv = 6 | ess = 1/6", 2, "not stable"),
    ],
)
def test_a_slip_is_named_and_blamed_once(problem, work, line, words):
    verdict = checked(problem, work)
    assert [one.number for one in verdict.lines if one.status == "wrong"] == [line], str(verdict)
    assert words in verdict.lines[line - 1].message


def test_a_constant_without_bound_is_infinite_with_either_sign():
    problem = "steady_state_error", {"G": "3(s+1)/(s(s-1))", "r": "ramp"}
    derivation = symctrl.solve(problem[0], **problem[1])
    assert (derivation.results["Kp"], derivation.results["Kv"]) == (sp.oo, -3)
    assert "whatever its sign" in " ".join(str(derivation).split())
    assert all(checked(problem, f"K_p = {sign}∞ | e_ss = -1/3").correct for sign in ("", "-"))
    assert checked(RAMP, "K_p = -∞").correct is False


@pytest.mark.parametrize(("G", "error"), [("1/(s + 2)", sp.oo), ("1/(s(s + 2))", None)])
def test_growth_outweighs_an_oscillation(G, error):
    derivation = symctrl.steady_state_error(G, r="t + cos(t)")
    assert derivation.result == error
    assert derivation.verify()


@pytest.mark.parametrize(
    ("r", "assume", "error"),
    [("u(1 - a t)", "a > 0", 0), ("u(1 - a t)", "a < 0", 0.5), ("u(4 - t^2)", None, 0), ("u(t^2 - 4)", None, 0.5)],
)
def test_a_step_that_switches_off_leaves_no_error(r, assume, error):
    assert float(symctrl.steady_state_error("1/(s+1)", r=r, assume=assume).result) == error


def test_a_square_wave_is_not_taken_for_a_step():
    wave = sp.Heaviside(sp.sin(sp.Symbol("t")))
    assert_refused("steady_state_error", {"G": "1/(s+1)", "r": wave}, "stops switching")
