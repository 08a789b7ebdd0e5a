"""Responses and impulse responses, of constant and of time-varying systems."""

from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from scipy import signal
from scipy.integrate import solve_ivp

import symctrl
from tests.checking.test_laws import printed_answer
from tests.laws import assert_lawful, spoiled
from tests.problems.models import PLANT, SAMPLED
from tests.problems.responses import MARKUS_YAMABE
from tests.tasks.helpers import (
    THREE_STATES,
    assert_last_line_is_named,
    assert_refused,
    assert_same,
    complex_array,
    reads_back,
    value_at,
)

t, k = sp.symbols("t k")
TIME_VARYING = {
    "rotation": (
        "response",
        {"A": "[a e^-t; -e^-t a]", "B": "[0; e^t]", "C": "[1 0]", "u": "e^((a - 2)t)", "x0": "[b; 0]"},
    ),
    "late step": ("response", {"A": "-1/t", "B": "1", "C": "t", "D": "1", "u": "u(t - 2)", "x0": "1", "t0": "1"}),
    "impulses": ("response", {"A": "-2t", "B": "1 + t", "C": "1", "D": "2", "u": "delta(t) + delta(t - 1)"}),
    "switched": ("response", {"A": "[-1] for t < 1; [-2] otherwise", "B": "1", "C": "1", "u": "step", "x0": "2"}),
    "equation": ("response", {"equation": "y' + 2t y = t u", "u": "step", "x0": "1"}),
    "sequence": ("response", {"A": "(k + 1)/(k + 2)", "B": "1", "C": "1", "u": "step", "discrete": True}),
    "backward shift": ("response", {"equation": "y[k] = y[k-1]/2 + k u[k]", "u": "step"}),
    "singular": ("response", {"A": "[0 1; 0 0]", "B": "[0; k]", "C": "[1 0]", "u": "step", "discrete": True}),
    "singular and varying": ("response", {"A": "[0 k; 0 1/2]", "B": "[0; 1]", "u": "step", "discrete": True}),
    "h": ("weighting", {"A": "-1/(t + 1)", "B": "t", "C": "1", "D": "2"}),
    "h matrix": ("weighting", {"A": "[0 t; 0 -1]", "B": "[1 0; 0 e^t]", "C": "[1 t]"}),
    "h switched": ("weighting", {"A": "[-1] for t < 1; [-2] otherwise", "B": "1", "C": "1"}),
    "h sequence": ("weighting", {"A": "1/2", "B": "k", "C": "1", "D": "1", "discrete": True}),
    "h periodic": ("weighting", {"A": "2 + (-1)^k", "B": "1", "C": "1", "discrete": True}),
    "turning states": ("change_basis", {"A": MARKUS_YAMABE, "T": "[cos(t) sin(t); -sin(t) cos(t)]"}),
    "scaled samples": ("change_basis", {"A": "[0 1; -1 k]", "B": "[0; 1]", "T": "[2^k 0; 0 (-1)^k]", "discrete": True}),
}
RESPONSE = ("response", {"A": "-1/t", "B": "1", "C": "1", "u": "step", "x0": "1", "t0": "1"})
IMPULSE = ("weighting", {"A": "-2t", "B": "t", "C": "1"})


@pytest.mark.parametrize("method", ["transform", "convolution"])
def test_response_agrees_with_scipy(method):
    times = np.linspace(0, 2, 4001)
    u = np.column_stack([np.sin(2 * times), times])
    _, y, x = signal.lsim(tuple(np.array(m, float) for m in THREE_STATES.values()), u, times, X0=[1, 0, -1])
    found = symctrl.response(**THREE_STATES, u=["sin 2t", "ramp"], x0="[1 0 -1]", method=method).results
    np.testing.assert_allclose(complex_array(found["y"], t=2).ravel(), y[-1], atol=1e-6)
    np.testing.assert_allclose(complex_array(found["x"], t=2).ravel(), x[-1], atol=1e-6)


def test_discrete_response_follows_the_recursion():
    found = symctrl.response(**SAMPLED, u="k", x0="[1 2]", t0=2).result
    x = sp.Matrix([1, 2])
    for index in range(2, 8):
        assert found.subs(k, index) == x[0] + 2 * index
        x = sp.Matrix([x[1], -x[0] / 8 + 3 * x[1] / 4 + index])


def test_resonance_is_named():
    derivation = symctrl.response("1/(s^2+4)", u="cos 2t")
    assert derivation.result == t * sp.sin(2 * t) / 4
    assert "resonance" in derivation.text()


def test_an_impulse_at_zero_passes_through_and_moves_the_state():
    found = symctrl.response(A="-1", B="2", C="1", D="3", u="impulse", x0="1").results
    assert found["y"] == 3 * sp.DiracDelta(t) + 3 * sp.exp(-t)
    assert symctrl.weighting(A="-1", B="2", C="1", D="3").result == 3 * sp.DiracDelta(t) + 2 * sp.exp(-t)


def test_a_time_varying_response_agrees_with_scipy():
    y = symctrl.response(A="[-1 t; 0 -2]", B="[0; e^-t]", C="[1 t]", u="sin(t)", x0="[1; -1]", t0=1).result

    def rate(time, x):
        return [-x[0] + time * x[1], -2 * x[1] + np.exp(-time) * np.sin(time)]

    end = solve_ivp(rate, (1, 3), [1, -1], rtol=1e-11, atol=1e-13).y[:, -1]
    assert float(y.subs(t, 3)) == pytest.approx(end[0] + 3 * end[1], abs=1e-8)


def test_time_varying_results_are_those_of_the_books():
    assert_same(symctrl.weighting(A="2t", B="e^(t^2)", C="e^(-t^2) t").result, "t")
    assert_same(symctrl.weighting(A="[0 t; 0 0]", B="[0; 1]", C="[1 0]").result, "(t**2 - tau**2)/2")
    assert symctrl.change_basis(**TIME_VARYING["turning states"][1]).results["A"] == sp.diag(sp.S.Half, -1)


def test_responses_end_with_their_figure_and_do_not_repeat_a_signal():
    derivation = symctrl.response(A="[0 1; -2 -3]", C="[1 0]", x0="[1; 0]")
    assert [len(step.blocks) for step in derivation.steps if step.title == "Sketch the result."] == [2]
    assert "So:" not in derivation.text() + symctrl.weighting("1/(s + 1)^2").text()


def test_a_lone_entry_with_several_factors_reads_back():
    assert reads_back("response", "text", A="-√2", B="1", C="-2", u="step")


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("response", {"A": "-t", "x0": "1", "method": "transform"}, "time-varying"),
        ("response", {"G": "1/s", "x0": "1"}, "solve_ode"),
        ("response", {**PLANT, "x0": "[1 2 3]"}, "2 entries"),
        ("response", {**PLANT, "u": "1/t"}, "cannot transform"),
        ("response", {**PLANT, "u": "stpe"}, "Did you mean step"),
        ("weighting", {"G": "z^2/(z - 1)"}, "future inputs"),
        ("response", {"A": "[0 1; t 0]", "x0": "[1; 0]"}, "no closed form"),
        ("response", {"equation": "y' + t y = u'", "u": "step"}, "without derivatives"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("words", "task", "given", "work"),
    [
        ("free response", "response", {"A": "-1", "B": "1", "C": "1", "u": "step", "x0": "3"}, ["y = 1 - e^-t"]),
        ("impulse response", "response", {"G": "1/(s+1)", "u": "step"}, ["y = e^-t"]),
        ("D passes on", "weighting", {"A": "-1", "B": "1", "C": "1", "D": "2"}, ["h(t) = e^-t"]),
        ("one step early", "weighting", {"A": "2", "B": "1", "C": "1", "discrete": True}, ["h[k] = 2^k"]),
    ],
)
def test_mistake_is_named(words, task, given, work):
    assert_last_line_is_named(task, given, work, words)


def test_a_slip_in_the_partial_fractions_is_blamed_once():
    work = ["Y(s) = 1/(s(s+1))", "Y(s) = 1/s + 1/(s+1)", "y(t) = 1 + e^-t"]
    verdict = symctrl.check("response", G="1/(s+1)", u="step", work=work)
    assert [line.status for line in verdict.lines] == ["correct", "wrong", "follows"]


@pytest.mark.parametrize(("task", "given"), TIME_VARYING.values(), ids=TIME_VARYING)
def test_time_varying_run_is_lawful(task, given):
    derivation = symctrl.solve(task, **given)
    assert_lawful(derivation)
    for name, value in derivation.results.items():
        assert value is None or not replace(derivation, results=derivation.results | {name: spoiled(value)}).verify()
    for form in ("text", "latex"):
        verdict = symctrl.check(task, answer=printed_answer(derivation, form), **given)
        assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (RESPONSE, ["Phi(t,tau) = tau/t", "y(t) = (t^2 + 1)/(2t)"]),
        (IMPULSE, ["Phi(t,tau) = e^(tau^2 - t^2)", "g(t,τ) = τ e^(τ^2 - t^2)"]),
        (IMPULSE, ["h(t,tau) = tau e^(tau^2 - t^2) u(t - tau)"]),
        (RESPONSE, ["Phi(t,1) = 1/t", "y(t) = 1/t + (t^2 - 1)/(2t) = (t^2 + 1)/(2t)"]),
    ],
)
def test_right_work_is_right(problem, work):
    verdict = symctrl.check(problem[0], work=work, **problem[1])
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (IMPULSE, ["h(t,sigma) = sigma e^(sigma^2 - t^2)"]),
        (IMPULSE, ["Phi(t,0) = e^(-t^2)", "h(t,tau) = tau e^(tau^2 - t^2) for t >= tau"]),
    ],
)
def test_other_right_work_is_never_wrong(problem, work):
    verdict = symctrl.check(problem[0], work=work, **problem[1])
    assert verdict.first_error is None, str(verdict)


@pytest.mark.parametrize(
    ("problem", "answer", "words"),
    [
        (RESPONSE, "Phi(t,tau) = t/tau", ""),
        (IMPULSE, "t e^(tau^2 - t^2)", "B belongs to the time tau"),
        (RESPONSE, "y = (t^2 - 1)/(2t)", "free response"),
    ],
)
def test_typical_mistake_is_named(problem, answer, words):
    verdict = symctrl.check(problem[0], answer=answer, **problem[1])
    assert verdict.correct is False, str(verdict)
    assert words in " ".join(line.message for line in verdict.lines)


def test_a_periodic_system_has_a_forced_response():
    y, state = symctrl.response(A="(-1)^k", B="2^k", u="step", x0="1", discrete=True).result, 1
    for n in range(7):
        assert y.subs("k", n) == state
        state = (-1) ** n * state + 2**n


@pytest.mark.parametrize(("signal", "correct"), [("1 - e^-t", True), ("1 + e^-t", False)])
def test_the_output_of_a_transfer_function_may_be_called_c(signal, correct):
    work = ["C(s) = 1/(s(s + 1))", f"c(t) = {signal}"]
    assert symctrl.check("response", G="1/(s + 1)", u="step", work=work).correct is correct


@pytest.mark.parametrize(("answer", "correct"), [("h(t) = e^-t", True), ("h(t) = e^t", False)])
def test_hidden_modes_with_cases_do_not_stop_a_check(answer, correct):
    model = {"A": "[-1 0 0; 0 0 1; 0 -b -2]", "B": "[1; 0; 0]", "C": "[1 0 0]"}
    assert symctrl.check("weighting", answer=answer, **model).correct is correct


@pytest.mark.parametrize("given", [{"A": "-1"}, {"A": "-t"}, {"A": "(k + 1)/(k + 2)", "discrete": True}])
def test_an_impulse_passes_through_d_only_where_there_is_one(given):
    assert "passes through" not in symctrl.weighting(B="1", C="1", **given).text()
    assert "passes through" in symctrl.weighting(B="1", C="1", D="2", **given).text()


@pytest.mark.parametrize(("weight", "correct"), [("2", True), ("3", False), ("0", False)])
def test_the_impulse_counts_in_an_impulse_response_with_cases(weight, correct):
    cases = "(e^(tau - t), t < 1), (e^(tau + 1 - 2t), tau < 1), (e^(2tau - 2t), True)"
    answer = f"h = Piecewise({cases}) + {weight} delta(t - tau)"
    given = {"A": "-1 for t < 1; -2 otherwise", "B": "1", "C": "1", "D": "2"}
    assert symctrl.check("weighting", answer=answer, **given).correct is correct


@pytest.mark.parametrize(
    ("given", "place", "value"),
    [
        ({"G": "1/s", "u": "abs(t - 1)"}, {"t": 3}, 2.5),
        ({"A": "0", "B": "abs(t)", "u": "step", "t0": -1}, {"t": 3}, 5),
        ({"A": "1", "B": "1/((k - 2)(k - 3))", "u": "step", "discrete": True}, {"k": 2}, 1 / 6 + 1 / 2),
    ],
)
def test_a_response_with_a_corner_or_a_pole_is_right_and_verifies(given, place, value):
    derivation = symctrl.response(**given)
    assert value_at(derivation.result, **place) == pytest.approx(value)
    assert derivation.verify()


def test_a_pole_of_the_direct_path_is_noted():
    assert any("t = 1" in note for note in symctrl.response(A="-1", B="t", C="1", D="1/(t - 1)", u="step").notes)


def test_a_varying_system_refuses_a_doublet():
    assert_refused("response", {"A": "-1", "B": "t", "u": "delta'(t - 1)"}, "not their derivatives")


def test_a_varying_impulse_response_has_a_value_for_an_impulse_at_sample_zero():
    derivation = symctrl.weighting(A="k/(k + 1)", B="1", C="1", discrete=True)
    assert [value_at(derivation.result, k=n, m=0) for n in range(3)] == pytest.approx([0, 1, 1 / 2])
    assert not derivation.assumptions


def test_an_impulse_response_says_that_it_leaves_out_a_switch_at_zero():
    derivation = symctrl.weighting(A="abs(t)", B="1", C="1")
    assert list(map(str, derivation.assumptions)) == ["tau > 0"]
    assert derivation.verify()


@pytest.mark.parametrize(
    ("given", "answer", "correct"),
    [
        ({"A": "-1", "B": "1", "u": "step", "t0": 1}, "(1 - e^(1 - t)) u(t - 1)", True),
        ({"A": "-1", "B": "1", "u": "u(t)", "t0": -1}, "(1 - e^-t) u(t)", True),
        ({"A": "-1", "B": "1", "u": "u(t)", "t0": -1}, "1 - e^-t", False),
        ({"A": "0", "B": "1/(t - 1)", "u": "step"}, "ln|t - 1|", True),
    ],
)
def test_a_response_counts_only_from_the_start_to_the_first_pole(given, answer, correct):
    assert symctrl.check("response", answer=f"y = {answer}", **given).correct is correct
