"""Time-varying systems: results from books and SciPy, refusals, and the laws for their responses."""

import random
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.special import mathieu_a

import symctrl
from symctrl.algebra.numeric import agree_at
from tests.campaign import varying as campaign
from tests.checking.test_laws import printed_answer
from tests.laws import assert_lawful, spoiled
from tests.problems.varying import MARKUS_YAMABE

t, k, tau = sp.symbols("t k tau")


def assert_same(ours, text):
    theirs = sp.sympify(text)
    theirs = sp.Matrix(theirs) if isinstance(theirs, list) else theirs
    values = {x: sp.Rational(5 + n, 4) for n, x in enumerate(sorted(theirs.free_symbols | ours.free_symbols, key=str))}
    assert agree_at(ours, theirs, values | {k: 4})


@pytest.mark.parametrize(
    ("given", "method", "expected"),
    [
        ({"A": "[0 0; t 0]", "t0": "t0"}, "commuting", "[[1, 0], [(t**2 - t0**2)/2, 1]]"),
        ({"A": "[-1 e^2t; 0 -1]"}, "commuting", "[[exp(-t), sinh(t)], [0, exp(-t)]]"),
        ({"A": "[-sin t, 0; 0, -cos t]"}, "commuting", "[[exp(cos(t) - 1), 0], [0, exp(-sin(t))]]"),
        ({"A": "A(t) = [0 0; te^-t 0]"}, "commuting", "[[1, 0], [1 - (1 + t)*exp(-t), 1]]"),
        ({"A": "[0 e^(at); 0 0]"}, "commuting", "[[1, (exp(a*t) - 1)/a], [0, 1]]"),
        ({"A": MARKUS_YAMABE}, "rotating", "[[exp(t/2)*cos(t), exp(-t)*sin(t)], [-exp(t/2)*sin(t), exp(-t)*cos(t)]]"),
        (
            {"A": "t^2 y'' + t y' + y = 0", "t0": 1},
            "euler",
            "[[cos(log(t)), sin(log(t))], [-sin(log(t))/t, cos(log(t))/t]]",
        ),
        ({"A": "a/t", "t0": "s"}, "commuting", "[[(t/s)**a]]"),
        ({"A": "-1/t", "t0": -2}, "commuting", "[[-2/t]]"),
        ({"A": "A[n] = [1 n; 0 1]"}, "triangular", "[[1, k*(k - 1)/2], [0, 1]]"),
        ({"A": [["-t", 0], [0, sp.Symbol("t")]]}, "commuting", "[[exp(-t**2/2), 0], [0, exp(t**2/2)]]"),
        (
            {"A": "[0 1; -k 0]", "discrete": False, "assume": "k = 1"},
            "commuting",
            "[[cos(t), sin(t)], [-sin(t), cos(t)]]",
        ),
    ],
)
def test_transition_matrix_of_a_textbook(given, method, expected):
    derivation = symctrl.transition_matrix(**given)
    assert derivation.method == method
    assert_same(derivation.result, expected)
    assert derivation.verify()


def test_series_is_marked_and_matches_airy():
    derivation = symctrl.transition_matrix("[0 1; t 0]", terms=5)
    assert derivation.result[0, 0] == 1 + t**3 / 6 + t**6 / 180
    assert any("series" in note for note in derivation.notes)


def test_singular_time_is_noted():
    assert any("t = 5" in note for note in symctrl.transition_matrix("1/(t - 5)^2").notes)
    assert any("t = 0" in note for note in symctrl.change_basis(A="[0 1; 0 0]", T="[t 0; 0 1]").notes)


@pytest.mark.parametrize("task", list(campaign.ORACLES))
def test_random_systems_agree_with_scipy(task):
    source, solved = random.Random(6), 0
    while solved < 6:
        given = campaign.GENERATORS[task](source)
        try:
            results = symctrl.solve(task, **given).results
        except symctrl.SymctrlError:
            continue
        campaign.ORACLES[task](given, results)
        solved += 1


def test_frozen_eigenvalues_do_not_decide_stability():
    results = symctrl.floquet(MARKUS_YAMABE, period="2 pi").results
    assert results["multipliers"] == (sp.exp(sp.pi), sp.exp(-2 * sp.pi))
    assert (results["R"], results["stable"]) == (sp.diag(sp.S.Half, -1), False)


def test_stability_with_a_parameter_is_a_condition():
    assert symctrl.floquet("a + cos(t)^2").results["stable"] == (sp.Symbol("a") < -sp.S.Half)


def test_mathieu_equation_has_a_periodic_solution_at_its_characteristic_value():
    results = symctrl.floquet(equation=f"y'' + ({float(mathieu_a(1, 1))!r} - 2 cos(2t)) y = 0").results
    assert float(results["monodromy"].trace()) == pytest.approx(-2, abs=1e-10)
    assert results["P"] is None


def test_square_wave_is_taken_piece_by_piece():
    wave = symctrl.floquet("[0 1; -2 - sign(sin(pi t)), 0]", period=2).results["monodromy"]
    cases = symctrl.floquet("[0 1; -3 0] for t < 1; [0 1; -1 0] otherwise", period=2).results["monodromy"]
    assert agree_at(wave, cases, {})


RUNS = {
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


@pytest.mark.parametrize(("task", "given"), RUNS.values(), ids=RUNS)
def test_time_varying_run_is_lawful(task, given):
    derivation = symctrl.solve(task, **given)
    assert_lawful(derivation)
    for name, value in derivation.results.items():
        assert value is None or not replace(derivation, results=derivation.results | {name: spoiled(value)}).verify()
    for form in ("text", "latex"):
        verdict = symctrl.check(task, answer=printed_answer(derivation, form), **given)
        assert verdict.correct is True, str(verdict)


def test_response_agrees_with_scipy():
    y = symctrl.response(A="[-1 t; 0 -2]", B="[0; e^-t]", C="[1 t]", u="sin(t)", x0="[1; -1]", t0=1).result

    def rate(time, x):
        return [-x[0] + time * x[1], -2 * x[1] + np.exp(-time) * np.sin(time)]

    end = solve_ivp(rate, (1, 3), [1, -1], rtol=1e-11, atol=1e-13).y[:, -1]
    assert float(y.subs(t, 3)) == pytest.approx(end[0] + 3 * end[1], abs=1e-8)


def test_impulse_response_and_change_of_state_of_a_textbook():
    assert_same(symctrl.weighting(A="2t", B="e^(t^2)", C="e^(-t^2) t").result, "t")
    assert_same(symctrl.weighting(A="[0 t; 0 0]", B="[0; 1]", C="[1 0]").result, "(t**2 - tau**2)/2")
    assert symctrl.change_basis(**RUNS["turning states"][1]).results["A"] == sp.diag(sp.S.Half, -1)


def test_responses_end_with_their_figure_and_do_not_repeat_a_signal():
    derivation = symctrl.response(A="[0 1; -2 -3]", C="[1 0]", x0="[1; 0]")
    assert [len(step.blocks) for step in derivation.steps if step.title == "Sketch the result."] == [2]
    assert "So:" not in derivation.text() + symctrl.weighting("1/(s + 1)^2").text()


@pytest.mark.parametrize(
    ("words", "task", "given"),
    [
        ("no closed form.*peano_baker", "transition_matrix", {"A": "[0 1; t 0]"}),
        ("no closed form for the integral.*peano_baker", "transition_matrix", {"A": "e^(sin(t))"}),
        ("do not commute", "transition_matrix", {"A": "[0 1; 0 t]", "method": "commuting"}),
        ("Give another t0", "transition_matrix", {"A": "1/t"}),
        ("Give a later t0", "transition_matrix", {"A": "1/(k - 2)"}),
        ("whole number", "transition_matrix", {"A": "k", "t0": "1/2"}),
        ("without a formula", "transition_matrix", {"A": "[0 a(t); 0 0]"}),
        ("is missing", "transition_matrix", {"t0": "1"}),
        ("no period", "floquet", {"A": "cos(t)", "period": "pi"}),
        ("period is missing", "floquet", {"A": "t"}),
        ("singular", "floquet", {"A": "tan(t)", "period": "pi"}),
        ("With a value for a", "floquet", {"A": "[0 1; a + cos(t), 0]"}),
        ("no closed form", "response", {"A": "[0 1; t 0]", "x0": "[1; 0]"}),
        ("without derivatives", "response", {"equation": "y' + t y = u'", "u": "step"}),
        ("transition_matrix or response", "transfer_function", {"equation": "y' + t y = u"}),
        ("use response", "solve_ode", {"equation": "y' + t y = 0"}),
    ],
)
def test_refusal_names_its_cause(words, task, given):
    with pytest.raises(symctrl.SymctrlError, match=words):
        symctrl.solve(task, **given)


def test_reduction_of_order_gives_legendres_second_solution():
    Phi = symctrl.transition_matrix(equation="(1 - t^2) y'' - 2t y' + 2y = 0").result
    assert float(Phi[0, 0].subs("t", 0.3)) == pytest.approx(1 - 0.3 * np.arctanh(0.3))


def test_triangular_system_has_exact_multipliers_without_a_formula_for_phi():
    results, a = symctrl.floquet("[a + cos(t), 1; 0, -1]").results, sp.Symbol("a")
    assert set(results["multipliers"]) == {sp.exp(2 * sp.pi * a), sp.exp(-2 * sp.pi)}
    assert results["stable"] == (a < 0)


def test_discrete_floquet_factors():
    results = symctrl.floquet("[1, 2 + (-1)^k; 0, 1]").results
    assert results["R"] == sp.Matrix([[1, 2], [0, 1]])
    assert results["P"].subs("k", 1) == sp.Matrix([[1, 1], [0, 1]])
