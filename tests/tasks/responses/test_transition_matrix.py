"""Transition matrices of time-varying systems."""

import numpy as np
import pytest
import sympy as sp

import symctrl
from symctrl.algebra.numeric import Point
from tests.problems.responses import MARKUS_YAMABE
from tests.tasks.helpers import assert_refused, assert_same, reads_back, value_at

t = sp.Symbol("t")
TRIANGULAR = ("transition_matrix", {"A": "[-1 0; e^t -2]"})
SCALAR = ("transition_matrix", {"A": "-2t", "t0": "1"})
GENERAL = ("transition_matrix", {"A": "[0 t; 0 0]", "t0": "t0"})
SWITCHED = ("transition_matrix", {"A": "[-1] for t < 1; [-2] otherwise"})
SEQUENCE = ("transition_matrix", {"A": "(k + 1)/(k + 2)"})
EULER = ("transition_matrix", {"A": "[0 1; -2/t^2 2/t]", "t0": "1"})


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
def test_the_method_and_the_matrix_are_those_of_the_books(given, method, expected):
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


def test_reduction_of_order_gives_legendres_second_solution():
    Phi = symctrl.transition_matrix(equation="(1 - t^2) y'' - 2t y' + 2y = 0").result
    assert float(Phi[0, 0].subs("t", 0.3)) == pytest.approx(1 - 0.3 * np.arctanh(0.3))


def test_intervals_from_a_named_start_read_back_in_latex():
    assert reads_back("transition_matrix", "latex", A="[0 1; 0 0] for t < 2; [-1 0; 0 0] otherwise", t0="t0")


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("transition_matrix", {"A": "[0 1; t 0]"}, "no closed form.*peano_baker"),
        ("transition_matrix", {"A": "e^(sin(t))"}, "no closed form for the integral.*peano_baker"),
        ("transition_matrix", {"A": "[0 1; 0 t]", "method": "commuting"}, "do not commute"),
        ("transition_matrix", {"A": "1/t"}, "Give another t0"),
        ("transition_matrix", {"A": "1/(k - 2)"}, "Give a later t0"),
        ("transition_matrix", {"A": "k", "t0": "1/2"}, "whole number"),
        ("transition_matrix", {"A": "[0 a(t); 0 0]"}, "without a formula"),
        ("transition_matrix", {"t0": "1"}, "is missing"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


def test_the_adjoint_of_one_interval_is_not_wrong():
    A = "[0 1; 0 0] for t < 2; [-1 0; 0 0] otherwise"
    assert symctrl.check("transition_matrix", A=A, work=["Psi(t, 0) = [1 0; -t 1]"]).correct is None
    assert symctrl.check("transition_matrix", A=A, work=["Psi(t, 0) = [1 0; t 1]"]).correct is False


def test_intervals_may_be_rounded():
    work = ["For t < 1: Phi(t, 0) = e^(-t)", "For t >= 1: Phi(t, 0) ≈ 2.718 e^(-2t)"]
    assert symctrl.check("transition_matrix", A="-1 for t < 1; -2 otherwise", work=work).correct is True
    work[1] = work[1].replace("2.718", "2.918")
    assert symctrl.check("transition_matrix", A="-1 for t < 1; -2 otherwise", work=work).correct is False


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (TRIANGULAR, ["phi_11 = e^-t", "phi_21 = (1 - e^(-2t))/2", "Φ(t,0) = [e^-t, 0; e^-t*sinh(t), e^-2t]"]),
        (SCALAR, ["Phi(t,1) = e^(1 - t^2)"]),
        (SCALAR, ["Phi(t, t0) = e*exp(-t^2) for t >= 1"]),
        (GENERAL, [r"\Phi(t,t_0) = \begin{bmatrix} 1 & \frac{t^2 - t_0^2}{2} \\ 0 & 1 \end{bmatrix}"]),
        (SWITCHED, ["Phi(t,0) = e^-t for 0 <= t < 1", "Phi(t,0) = e^-1 e^(-2(t-1)) for t >= 1"]),
        (SWITCHED, ["For t <= 1:", "Phi(t) = e^-t", "For t > 1:", "Phi(t) = e^(1-2t)"]),
        (("transition_matrix", {"A": "t", "terms": 3}), ["Phi(t,0) = 1 + t^2/2 + t^4/8 + ..."]),
        (SEQUENCE, ["Phi(k,0) = k!/(k+1)!"]),
        (("transition_matrix", {"A": "-1", "t0": "k0", "discrete": True}), ["Phi[k,k0] = (-1)^(k-k0)"]),
        (EULER, ["Psi(t) = [t t^2; 1 2t]", "Psi(1) = [1 1; 1 2]", "Phi(t,1) = [2t - t^2, t^2 - t; 2 - 2t, 2t - 1]"]),
        (EULER, ["Phi(t) = [t t^2; 1 2t]", "Phi(t,1) = [2t - t^2, t^2 - t; 2 - 2t, 2t - 1]"]),
    ],
)
def test_right_work_is_right(problem, work):
    verdict = symctrl.check(problem[0], work=work, **problem[1])
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (SCALAR, ["Phi(t,t0) = e^(t0^2 - t^2)", "Phi(t,1) = e^(1 - t^2)"]),
        (SCALAR, ["Phi(t,tau) = e^(tau^2 - t^2)", "X(t) = e^(-t^2)"]),
        (SWITCHED, ["Phi(t,0) = e^-t for 0 <= t < 1"]),
        (("transition_matrix", {"A": "[0 1; t 0]", "terms": 3}), ["Phi = [1 + t^3/6, t + t^4/12; t^2/2, 1 + t^3/3]"]),
    ],
)
def test_other_right_work_is_never_wrong(problem, work):
    verdict = symctrl.check(problem[0], work=work, **problem[1])
    assert verdict.first_error is None, str(verdict)


@pytest.mark.parametrize(
    ("problem", "answer", "words"),
    [
        (SCALAR, "e^(-t^2)", "not I at the start"),
        (SCALAR, "e^(-(t - 1)^2)", "time since the start"),
        (SCALAR, "e^(-2t(t - 1))", "treated as constant"),
        (GENERAL, "[1, e^((t^2 - t0^2)/2); 1, 1]", "entry by entry"),
        (("transition_matrix", {"A": "[0 1; 0 t]"}), "[1, 2(e^(t^2/2) - 1)/t; 0, e^(t^2/2)]", "commute"),
        (SEQUENCE, "1/(k + 2)", "one factor too many"),
        (SWITCHED, "Phi(t) = e^-t for t < 1\nPhi(t) = e^(-2(t-1)) for t >= 1", ""),
        (EULER, "Psi(t) = [t t^2; 1 t]", "do not solve"),
        (EULER, "Phi(t) = [t t^2; 1 2t]", "not I at the start"),
    ],
)
def test_typical_mistake_is_named(problem, answer, words):
    verdict = symctrl.check(problem[0], answer=answer, **problem[1])
    assert verdict.correct is False, str(verdict)
    assert words in " ".join(line.message for line in verdict.lines)


def test_a_matrix_that_switches_is_not_taken_for_a_rotating_one():
    given = {"A": "[1 2; -2 1] for t < 2; [2 1; 2 1] otherwise", "method": "rotating"}
    assert_refused("transition_matrix", given, "switches")


def test_a_series_with_a_surd_and_a_general_start():
    found = symctrl.transition_matrix("[sqrt(2), t; 0, sqrt(2)]", t0="t0", terms=3).result
    assert_same(found[0, 1], "(t**2 - t0**2)/2*(1 + sqrt(2)*(t - t0))")


@pytest.mark.parametrize(
    "work",
    [
        ["For t < 1:", "Phi(t, 0) = e^(-t)", "For t >= 1:", "Phi(t, 0) = e^(-1) e^(-2(t - 1))", "= e^(1 - 2t)"],
        ["For t < 1: Phi(t, 0) = 1/e^t", "= e^(-t)", "For t >= 1: Phi(t, 0) = e^(1 - 2t)", "≈ 2.718 e^(-2t)"],
        ["Phi(t, 0) = e^(-t) for t < 1", "Phi(t, 0) = e^(-1) e^(-2(t - 1))", "= e^(1 - 2t) for t >= 1"],
    ],
)
def test_a_chain_may_go_on_within_an_interval(work):
    A = "-1 for t < 1; -2 otherwise"
    assert symctrl.check("transition_matrix", A=A, work=work).correct is True
    spoiled = [*work[:-1], work[-1].replace("2t", "3t")]
    assert symctrl.check("transition_matrix", A=A, work=spoiled).correct is False


@pytest.mark.parametrize(("step", "correct"), [("1/e^t", True), ("e^(At)", True), ("e^(-3t)", False)])
def test_a_step_within_an_interval_is_tested_if_it_is_a_plain_formula(step, correct):
    work = [f"Phi(t, 0) = {step} = e^(-t) for t < 1", "Phi(t, 0) = e^(1 - 2t) for t >= 1"]
    assert symctrl.check("transition_matrix", A="-1 for t < 1; -2 otherwise", work=work).correct is correct


@pytest.mark.parametrize("A", ["k - 100", "sqrt(k)"])
def test_a_product_with_a_zero_factor_is_not_zero_from_the_start(A):
    assert_refused("transition_matrix", {"A": A}, "no closed form for the product")


@pytest.mark.parametrize(
    ("A", "factors"),
    [
        ("2 + sign(k - 2)", [1, 1, 2, 3, 3]),
        ("2 + u(k - 2.5)", [2, 2, 2, 3, 3]),
        ("2 + u(3 - 2k)", [3, 3, 2, 2, 2]),
        ("2 + delta(2k - 3)", [2, 2, 2, 2, 2]),
    ],
)
def test_a_switch_acts_at_whole_samples(A, factors):
    Phi = symctrl.transition_matrix(A).result[0]
    assert [Phi.subs("k", n) for n in range(1, 6)] == list(np.cumprod(factors))


def test_a_singular_time_counts_only_within_its_interval():
    assert any("t = 2" in note for note in symctrl.transition_matrix("1/(t - 2) for t < 3; -1 otherwise").notes)
    assert not symctrl.transition_matrix("1/(t - 2) for t < 1; -1 otherwise").notes


def test_a_complex_pole_is_no_singular_time():
    derivation = symctrl.transition_matrix("1/(t + 2j)")
    assert_same(derivation.result[0], "(t + 2*I)/(2*I)")
    assert not derivation.assumptions


@pytest.mark.parametrize(("A", "primitive"), [("1/sqrt(t^2 + a^2)", np.arcsinh), ("1/sqrt(a^2 - t^2)", np.arcsin)])
@pytest.mark.parametrize("a", [2, -2])
def test_the_root_of_a_square_has_no_silent_sign(A, primitive, a):
    Phi = symctrl.transition_matrix(A, assume="a != 0").result[0]
    assert float(Phi.subs({"a": a, "t": 1})) == pytest.approx(np.exp(primitive(0.5)))


def test_a_complex_square_gives_no_hyperbolic_series():
    assert "cosh" not in symctrl.transition_matrix("t*[0 2j; 1 0]").text()


@pytest.mark.parametrize(
    ("A", "sample"),
    [
        ("(k + 1)*[0 1 0; 0 0 1; 1 1 0]", lambda k: (k + 1) * np.array([[0, 1, 0], [0, 0, 1], [1, 1, 0]])),
        ("[0 1 0; 0 0 1; 1 2 2+(-1)^k]", lambda k: [[0, 1, 0], [0, 0, 1], [1, 2, 2 + (-1) ** k]]),
        (
            "[0 1 0 0; 0 0 1 0; 1 1 0 0; k 0 0 2]",
            lambda k: [[0, 1, 0, 0], [0, 0, 1, 0], [1, 1, 0, 0], [k, 0, 0, 2]],
        ),
    ],
)
def test_the_adjoint_with_named_roots_is_the_transposed_inverse(A, sample):
    adjoint = Point({sp.Symbol("k"): 3})(symctrl.transition_matrix(A).results["adjoint"])
    Phi = np.linalg.multi_dot([sample(k) for k in (2, 1, 0)])
    assert np.array(adjoint.tolist(), complex) == pytest.approx(np.linalg.inv(Phi).T)


def test_a_wrong_matrix_is_refuted_beside_named_roots():
    given = {"A": "[0 1 0; 0 0 1; 1 1 0]/(t + 1) + eye(3)", "t0": 1}
    assert symctrl.check("transition_matrix", answer="[t 0 0; 0 1 0; 0 0 1]", **given).correct is False


@pytest.mark.parametrize(
    ("given", "exponent"),
    [
        ({"A": "abs(t)", "t0": -1}, 8.5),
        ({"A": "abs(t)", "t0": -1, "method": "commuting"}, 8.5),
        ({"A": "1 for t < 0; 2 otherwise", "t0": -1}, 9),
        ({"A": "sqrt((t - 3)^2)"}, 5),
        ({"A": "0 for t < 3; sqrt(t - 3) otherwise"}, 2 / 3),
    ],
)
def test_a_switch_at_zero_or_under_a_root_counts(given, exponent):
    derivation = symctrl.transition_matrix(**given)
    assert value_at(derivation.result[0], t=4) == pytest.approx(np.exp(exponent))
    assert derivation.verify()
    assert not derivation.notes


@pytest.mark.parametrize("B", ["[t - 3; sqrt((t - 3)^2)]", "[sin(t); sqrt(1 - cos(t)^2)]"])
def test_the_root_of_a_square_is_not_smooth(B):
    assert_refused("controllability", {"A": "[0 0; 0 0]", "B": B}, "these switch")


@pytest.mark.parametrize(
    ("given", "factors"),
    [
        ({"A": "1/(k - 2) for k < 2; 3 otherwise"}, [-1 / 2, -1, 3, 3]),
        ({"A": "abs(k) + 1", "t0": -2}, [3, 2, 1, 2, 3, 4]),
        ({"A": "sqrt((k - 2)^2) + 1"}, [3, 2, 1, 2]),
        ({"A": "2 for k < N; 3 otherwise"}, [2, 3, 3, 3]),
    ],
)
def test_each_formula_of_a_sequence_counts_only_in_its_interval(given, factors):
    derivation = symctrl.transition_matrix(**given)
    assert value_at(derivation.result[0], k=4, N=1) == pytest.approx(np.prod(factors))
    assert derivation.verify()


def test_no_solution_starts_where_a_logarithm_is_not_real():
    assert_refused("transition_matrix", {"A": "ln(t - 1)"}, "no real value at t = 0")


def test_taylors_series_takes_the_case_that_follows_the_start():
    assert symctrl.transition_matrix("e^(sin(t)) for t > 0; 0 otherwise", terms=3).result[0] == 1 + t + t**2


@pytest.mark.parametrize(
    ("given", "answer", "correct"),
    [
        ({"A": "[0 1/(t - 1); 0 0]"}, "[1, ln|t - 1|; 0, 1]", True),
        ({"A": "tan(t)"}, "1/abs(cos(t))", True),
        ({"A": "tan(t)"}, "abs(cos(t))", False),
        ({"A": "1/t", "t0": -1}, "abs(t)", True),
        ({"A": "1/(t - 1)", "t0": 2}, "abs(t - 1)", True),
    ],
)
def test_an_answer_counts_only_from_the_start_to_the_first_pole(given, answer, correct):
    assert symctrl.check("transition_matrix", answer=answer, **given).correct is correct
