"""Final answers: every right one is accepted, however written, and no wrong one."""

import pytest
import sympy as sp

import symctrl

SECOND_ORDER = {"A": "[0 1; -2 -3]"}
DAMPED = {"F": "(s+3)/(s^2+2s+5)"}
DOUBLE_POLE = {"F": "2/((s+1)(s+2)^2)"}
GAIN = {"p": "s^3+3s^2+2s+K"}
ZERO_PIVOT = {"p": "s^5+2s^4+2s^3+4s^2+11s+10"}
MODEL = {"A": "[0 1;-2 -3]", "B": "[0;1]", "C": "[3 1]"}

WITH_A_CUBIC = {"F": "1/(s^3 + a s + 1)"}
NILPOTENT = {"A": "[a, -a; a, -a]"}

RIGHT = [
    ("stability", {"A": "[-1 1; b 0]", "B": "[1; 0]", "C": "[0 1]"}, "b < 0"),
    ("stability", {"A": "[-1 1; b 0]", "B": "[1; 0]", "C": "[0 1]"}, "b ≤ 0"),
    ("eigen", {"A": "[4, 0; -b, a]"}, r"\text{diagonalizable}: b = 0\text{ or }a \neq 4"),
    ("inverse_z", {"F": "1/(z-0.5)"}, "f(0) = 0, f(k) = 0.5^(k-1) for k = 1, 2, 3, ..."),
    ("inverse_z", {"F": "1/(z-0.5)"}, "0.5^(k-1) for k ≥ 1"),
    ("inverse_laplace", {"F": "e^(-2s)/(s+1)"}, "f(t) = e^(-(t-2)) for t > 2"),
    ("inverse_laplace", {"F": "s/(s^2 + w^2)"}, "cos ωt"),
    ("poles_zeros", {"G": "(s+1)/(s^2+4s+13)"}, "z1 = -1, p1,2 = -2 ± j3"),
    ("poles_zeros", {"G": "(s+1)/(s^2+4s+13)"}, "poles at -2+3j and -2-3j"),
    ("inverse_laplace", DAMPED, "c(t) = 2 Re((1/2 - j/2) e^((-1+2j)t))"),
    ("inverse_laplace", DAMPED, "ans = e^-t (cos 2t + sin 2t)"),
    ("charpoly", SECOND_ORDER, "[1 3 2]"),
    ("controllability", {"A": "[1 1; 0 2]", "B": "[1; 0]"}, "Not controllable (rank = 1 < 2)"),
    ("place", {"A": "[0 1; 0 0]", "B": "[0; 1]", "poles": "-1±j"}, "K^T = [2; 2]"),
    ("inverse_laplace", WITH_A_CUBIC, "Σ[p^3 + a p + 1 = 0] e^(pt)/(3p^2 + a)"),
    ("inverse_laplace", WITH_A_CUBIC, "Σ[2p^3 + 2a p + 2 = 0] (-p e^(pt)/(2a p + 3))"),
    ("inverse_laplace", {"F": "1/(s^3 + √2 s + 1)"}, "Σ[p^3 + √2 p + 1 = 0] e^(pt)/(3p^2 + √2)"),
    ("eigen", NILPOTENT, "diagonalizable only if a = 0"),
    ("eigen", NILPOTENT, "not diagonalizable for a ≠ 0"),
    ("svd", {"A": "[-a, -a, a]"}, "singular values = √3 |a|; S = [√3 |a|  0  0]"),
    ("eigen", SECOND_ORDER, "λ = -1 and λ = -2"),
    ("eigen", SECOND_ORDER, "-1 -2"),
    ("eigen", {"A": "[0 0; 0 2]"}, "0,2"),
    ("jordan", {"A": "[3 1; -1 1]"}, "J = [2 0; 1 2], T = [1 1; 0 -1]"),
    ("routh", {"p": "s^3+(K+2)s^2+(K+2)s+9K"}, "0 < K < 1, K > 4"),
    ("expm", SECOND_ORDER, "Φ(t) = [2e^-t - e^-2t, e^-t - e^-2t; -2e^-t + 2e^-2t, -e^-t + 2e^-2t]"),
    ("expm", SECOND_ORDER, "e^{At} = [2e^-t - e^-2t, e^-t - e^-2t; -2e^-t + 2e^-2t, -e^-t + 2e^-2t] u(t)"),
    ("expm", SECOND_ORDER, "(2I + [0 1;-2 -3]) e^-t - (I + [0 1;-2 -3]) e^-2t"),
    ("inverse_laplace", DAMPED, "(1/2 - j/2) e^((-1+2j)t) + (1/2 + j/2) e^((-1-2j)t)"),
    ("inverse_laplace", DAMPED, "y(t) = √2 e^-t sin(2t + 45°), t ≥ 0"),
    ("inverse_laplace", DAMPED, "1.41 e^(-t) cos(2t - 0.785)"),
    ("inverse_laplace", {"F": "(s+2)/(s+1)"}, "δ(t) + e^-t u(t)"),
    ("inverse_laplace", {"F": "1/(s^2+9)"}, "0,333 sin 3t"),
    ("inverse_laplace", {"F": "e^-2s/(s+1)"}, "e^(2-t) u(t-2)"),
    ("inverse_laplace", {"F": "1/(s(s^2+4))"}, "sin^2(t)/2"),
    ("inverse_laplace", {"F": "1/sqrt(s)"}, "1/sqrt(pi t)"),
    (
        "inverse_laplace",
        {"F": "a/((s^2+a^2)(s+b))", "assume": "a>0,b>0"},
        "(sin(a t - atan(a/b)) + exp(-b t) sin(atan(a/b)))/sqrt(a^2+b^2)",
    ),
    (
        "inverse_laplace",
        {"F": "w^2/(s(s^2+2 zeta w s+w^2))", "assume": "w>0,0<zeta<1"},
        "1 - e^(-zeta w t) sin(w sqrt(1-zeta^2) t + acos(zeta))/sqrt(1-zeta^2)",
    ),
    (
        "inverse_laplace",
        {"F": "1/(s^2+2 zeta w s+w^2)", "assume": "w>0,0<zeta<1"},
        "f(t) = e^(-zeta w t) sin(wd t)/wd, where wd = w sqrt(1-zeta^2)",
    ),
    ("inverse_laplace", {"F": "1/(s+a)^(n+1)", "assume": "n>0"}, "t^n e^(-at)/n!"),
    (
        "inverse_laplace",
        {"F": "10/(s^4+6s^3+8s^2+10s)"},
        "1 - 0.111 e^(-4.76t) - e^(-0.62t)(0.889 cos(1.31t) + 0.825 sin(1.31t))",
    ),
    ("partial_fractions", {"F": "1/(s(s^2+1))"}, "1/s - (1/2)/(s+j) - (1/2)/(s-j)"),
    ("partial_fractions", {"F": "1/(s(s+2))"}, "1/2 (1/s - 1/(s+2))"),
    ("partial_fractions", {"F": "1/(s(2s+1))"}, "1/s - 2/(2s+1)"),
    ("partial_fractions", {"F": "1/(s(s+3))"}, "0.333/s - 0.333/(s+3)"),
    ("inverse_z", {"F": "1/(z-1/2)"}, "x[n] = 2(0.5)^n - 2δ[n]"),
    ("inverse_z", {"F": "z/(z^2+2z+5)"}, "((-1+2j)^k - (-1-2j)^k)/(4j)"),
    ("inverse_z", {"F": "z/(z^2+2z+5)"}, "5^(k/2) sin(k(pi - atan(2)))/2"),
    ("inverse_z", {"F": "z/(z^2+2z+5)"}, "0.5 (2.236)^k sin(2.034k)"),
    ("inverse_z", {"F": "z/(z+1)"}, "cos(pi k)"),
    ("inverse_z", {"F": "z/(z^2-z-1)"}, "(((1+√5)/2)^k - ((1-√5)/2)^k)/√5"),
    ("inverse_z", {"F": "z/(z^2-z-1)"}, "0.447(1.618)^k - 0.447(-0.618)^k"),
    ("routh", GAIN, "K > 0 and K < 6"),
    ("routh", GAIN, "K>0, K<6"),
    ("routh", GAIN, "stable for 6 > K > 0"),
    ("routh", GAIN, "$K \\in (0, 6)$"),
    ("routh", GAIN, "(K > 0) & (K < 6)"),
    ("routh", {"p": "s^3+3s^2+2s+K", "assume": "K>0"}, "K<6"),
    ("routh", {"p": "s^4+3s^3+3s^2+2s+K"}, "0<K<1.556"),
    ("routh", {"p": "s^3+a1 s^2+a2 s+a3"}, "a1 > 0, a3 > 0, a1 a2 > a3"),
    ("routh", ZERO_PIVOT, "rhp = 2"),
    ("routh", ZERO_PIVOT, "unstable"),
    ("routh", ZERO_PIVOT, "rhp = 2, axis = 0, lhp = 3"),
    ("eigen", {"A": "[0 1; -5 -2]"}, "-1±2j"),
    ("eigen", {"A": "[0 1; -5 -2]"}, "λ_{1,2} = -1 ± 2i"),
    ("eigen", {"A": "[3 1;-1 1]"}, "λ1 = λ2 = 2"),
    ("eigen", {"A": "[3 1;-1 1]"}, "2 (double)"),
    ("eigen", {"A": "[1 1;1 0]"}, "1.618, -0.618"),
    ("eigen", SECOND_ORDER, "eigenvalues = [-2, -1], vectors = [2 1; -4 -1]"),
    ("eigen", {"A": "[0 1; -5 -2]"}, "vectors = [1 1; -1+2j -1-2j]"),
    ("eigen", SECOND_ORDER, "eigenvalues = -1, -2; V = [0.707 -0.447; -0.707 0.894]"),
    ("jordan", {"A": "[0 1; -5 -2]"}, "J = [-1 2; -2 -1], T = [1 0; -1 2]"),
    ("jordan", {"A": "[0 1; -5 -2]"}, "[-1+2j 0; 0 -1-2j]"),
    ("jordan", {"A": "[1 1;1 0]"}, "J = [1.618 0; 0 -0.618], T = [1.618 -0.618; 1 1]"),
    ("realize", {"G": "(s+3)/(s^2+3s+2)"}, "A = [0 1; -2 -3]; B = [0; 1]; C = [3 1]"),
    ("transfer_function", MODEL, "2/(s+1) - 1/(s+2)"),
    ("transfer_function", MODEL, "y'' + 3y' + 2y = u' + 3u"),
    ("charpoly", SECOND_ORDER, "λ^2+3λ+2"),
    ("charpoly", SECOND_ORDER, "x^2+3x+2"),
    ("resolvent", SECOND_ORDER, "1/(s^2+3s+2) [s+3 1; -2 s]"),
    ("matrix_power", {"A": "[1 1;0 1]"}, "A^n = [1 n; 0 1]"),
    ("matrix_power", {"A": "[1 1;0 1]", "n": 5}, "[1 5; 0 1]"),
]
WRONG = [
    ("inverse_z", {"F": "1/(z-0.5)"}, "f(k) = 0.5^k for k ≥ 1"),
    ("inverse_laplace", DAMPED, "c(t) = √2 e^(-t) sin(2t - π/4)"),
    ("charpoly", SECOND_ORDER, "[2 3 1]"),
    ("inverse_laplace", WITH_A_CUBIC, "Σ[p^3 + a p + 1 = 0] e^(pt)/(3p^2 - a)"),
    ("inverse_laplace", WITH_A_CUBIC, "Σ[p^3 + a p + 2 = 0] e^(pt)/(3p^2 + a)"),
    ("eigen", NILPOTENT, "diagonalizable iff a = 1"),
    ("inverse_laplace", {"F": "5/(s+1) - 4/(s+1.04)"}, "1.0 e^(-1.0t)"),
    ("inverse_laplace", {"F": "1/(s+1)"}, "e^-t + |t - 100| - (100 - t)"),
    ("expm", SECOND_ORDER, "[1 e^t; e^-2t e^-3t]"),
    ("expm", SECOND_ORDER, "[2e^-t - e^-2t, e^-t - e^-2t; -2e^-t + 2e^-2t, e^-t + 2e^-2t]"),
    ("inverse_laplace", DAMPED, "1.414 e^(-t) cos(2t - 0.785) + t/10^30"),
    ("inverse_laplace", DAMPED, "1.414 e^(-t) cos(2t - 0.785) + e^(-1000t)"),
    ("inverse_laplace", DAMPED, "e^-t (cos 2t + sin 2t) (1 - u(t - 10^6))"),
    ("inverse_laplace", DAMPED, "e^-t (cos 2t + sin 2t) + t e^(-10^6 t)/10^200"),
    ("inverse_laplace", {"F": "(s+2)/(s+1)"}, "e^-t"),
    ("inverse_laplace", {"F": "1/(s^2+9)"}, "sin 3t"),
    ("inverse_laplace", {"F": "1/(s+1)^3"}, "t^2 e^-t"),
    ("inverse_laplace", {"F": "1/(s^2+9)"}, "0.34 sin 3t"),
    ("inverse_laplace", {"F": "e^-2s/(s+1)"}, "e^(2-t)"),
    (
        "inverse_laplace",
        {"F": "10/(s^4+6s^3+8s^2+10s)"},
        "1 - 0.111 e^(-4.76t) - e^(-0.62t)(0.889 cos(1.31t) + 0.835 sin(1.31t))",
    ),
    ("partial_fractions", DOUBLE_POLE, "2/(s+1) - (2s+6)/(s+2)^2"),
    ("inverse_z", {"F": "1/(z-1/2)"}, "(1/2)^(k-1)"),
    ("inverse_z", {"F": "1/(z-1/2)"}, "(1/2)^k"),
    ("inverse_z", {"F": "z/(z-1)"}, "1 - δ[k-1000]"),
    ("inverse_z", {"F": "z/(z-1)"}, "u[k] - u[k-5000]"),
    ("routh", GAIN, "0 <= K < 6"),
    ("routh", GAIN, "0 < K <= 6"),
    ("routh", GAIN, "K in (0, 6]"),
    ("routh", GAIN, "0 < K < 6 + 1/10^30"),
    ("routh", {"p": "s^4+3s^3+3s^2+2s+K"}, "0<K<1.5"),
    ("routh", {"p": "s^3+a1 s^2+a2 s+a3"}, "a1 > 0, a2 > 0, a1 a2 > a3"),
    ("routh", {"p": "s^3+a1 s^2+a2 s+a3"}, "a1 > 0, a3 > 0, a1 a2 >= a3"),
    ("routh", ZERO_PIVOT, "stable"),
    ("routh", ZERO_PIVOT, "rhp = 2, lhp = 2"),
    ("eigen", SECOND_ORDER, "-1"),
    ("eigen", SECOND_ORDER, "-1,-1"),
    ("eigen", SECOND_ORDER, "λ1 = -1, λ2 = -2, v1 = [1; -2], v2 = [1; -1]"),
    ("eigen", SECOND_ORDER, "V = [1 2; -1 -2]"),
    ("eigen", {"A": "[3 1;-1 1]"}, "diagonalizable = true"),
    ("jordan", {"A": "[0 1; -5 -2]", "real": True}, "[-1+2j 0; 0 -1-2j]"),
    ("jordan", SECOND_ORDER, "J = [0 1; -2 -3], T = [1 0; 0 1]"),
    ("jordan", SECOND_ORDER, "J = [-1 0; 0 -2], T = [2 1; -1 -1]"),
    ("jordan", SECOND_ORDER, "J = [-1 0; 0 -2], T = [0 0; 0 0]"),
    ("realize", {"G": "(s+3)/(s^2+3s+2)", "form": "controllable"}, "A = [-1 0; 0 -2], B = [2; -1], C = [1 1], D = 0"),
    (
        "realize",
        {"G": "(s+3)/(s^2+3s+2)", "form": "controllable", "layout": "last"},
        "A = [-3 -2; 1 0], B = [1; 0], C = [1 3]",
    ),
    ("realize", {"G": "(s^2+3)/(s^2+3s+2)"}, "A = [0 1; -2 -3], B = [0; 1], C = [1 -3]"),
    ("realize", {"G": "(s+3)/(s^2+3s+2)"}, "A = [0 1; 2 3], B = [0;1], C = [3 1], D = 0"),
    ("transfer_function", MODEL, "y'' + 3y' + 2y = u' + u"),
    ("charpoly", SECOND_ORDER, "s^2-3s+2"),
    ("resolvent", SECOND_ORDER, "1/(s^2+3s+2) [s+3 -2; 1 s]"),
    ("inverse_laplace", {"F": "1/(s^2+2 zeta s+1)", "assume": "zeta>0"}, "t e^-t"),
]
UNDECIDED = [
    ("expm", SECOND_ORDER, "e^(At)"),
    ("expm", SECOND_ORDER, "Phi(t) = L^-1{(sI-A)^-1}"),
    ("inverse_laplace", {"F": "1/(s+1)"}, "e^(-b t)"),
    ("inverse_laplace", {"F": "1/(s+1)"}, "c e^-t"),
    ("realize", {"G": "(s+3)/(s^2+3s+2)"}, "A = [0 1; -2 -3]"),
    ("transfer_function", MODEL, "C(sI-A)^-1 B"),
]


@pytest.mark.parametrize(
    ("verdict", "task", "given", "answer"),
    [(verdict, *row) for verdict, rows in ((True, RIGHT), (False, WRONG), (None, UNDECIDED)) for row in rows],
)
def test_verdict(verdict, task, given, answer):
    assert symctrl.check(task, answer=answer, **given).correct is verdict


def test_a_wrong_entry_is_named_with_a_witness():
    answer = "[2e^-t - e^-2t, e^-t - e^-2t; -2e^-t + 2e^-2t, e^-t + 2e^-2t]"
    message = symctrl.check("expm", answer=answer, **SECOND_ORDER).lines[0].message
    assert "entry (2,2)" in message
    assert "At t = 0 yours is 3, but it should be 1. Φ(0) must be I." in message


def test_a_hint_does_not_give_the_value_away():
    plain, hinted = (symctrl.check("charpoly", A="[37]", work=["λ = 5"], hint=hint) for hint in (False, True))
    assert "37" in plain.lines[0].message
    assert "37" not in hinted.lines[0].message
    assert "Put each value into" in hinted.lines[0].message


def test_rounding_is_reported_with_its_digits():
    assert symctrl.check("inverse_laplace", F="1/(s^2+9)", answer="0.333 sin 3t").message == "Right to 3 digits."


def test_form_is_judged_apart_from_value():
    assert "equal, but not in partial fractions" in str(
        symctrl.check("partial_fractions", F="1/(s(s+1))", answer="1/(s^2+s)")
    )
    verdict = symctrl.check(
        "realize", G="(s+3)/(s^2+3s+2)", form="controllable", answer="A = [-1 0; 0 -2], B = [2; -1], C = [1 1]"
    )
    assert "realizes G, but is not the controllable form" in verdict.lines[0].message


def test_answers_as_python_objects():
    t = sp.Symbol("t")
    assert symctrl.check("expm", A=[[0, 1], [0, 0]], answer=sp.Matrix([[1, t], [0, 1]])).correct is True
    assert symctrl.check("eigen", A=[[0, 1], [-1, 0]], answer=[1j, -1j]).correct is True
    assert (
        symctrl.check("jordan", answer={"J": [[-2, 0], [0, -1]], "T": [[1, 1], [-2, 1]]}, **SECOND_ORDER).correct
        is False
    )


def test_an_answer_by_cases_in_time():
    answer = r"f(t) = \begin{cases} 0 & t < 2 \\ e^{2-t} & \text{otherwise} \end{cases}"
    assert symctrl.check("inverse_laplace", F="e^(-2s)/(s+1)", answer=answer).correct is True


def test_a_start_in_discrete_time_is_a_whole_number():
    def verdict(answer):
        return symctrl.check("transition_matrix", A="-1", discrete=True, t0="m", answer=answer).correct

    assert verdict("(-1)^(k + m)") is not False
    assert verdict("(-1)^k") is False


@pytest.mark.parametrize(("second", "correct"), [("-2x1 - 3x2 + u", True), ("-3x1 - 2x2 + u", False)])
def test_a_model_may_be_given_row_by_row(second, correct):
    answer = f"x1' = x2\nx2' = {second}\ny = 3x1 + x2"
    assert symctrl.check("realize", G="(s + 3)/(s^2 + 3s + 2)", answer=answer).correct is correct


def test_alternatives_in_sized_brackets_are_a_condition():
    answer = r"\bigl(a > 0 \text{ and } b > 0\bigr) \text{ or } \bigl(a < 0 \text{ and } b < 0\bigr)"
    assert symctrl.check("routh", p="a s + b", answer=answer).correct is True


def test_the_entries_of_a_borrowed_name_are_judged():
    answer = "T11(s) = 1/(s + 2)\nT12(s) = 0\nT21(s) = 0\nT22(s) = 1/(s + 4)"
    assert symctrl.check("feedback", G="[1/(s + 1), 0; 0, 1/(s + 2)]", answer=answer).first_error == 4


@pytest.mark.parametrize(("bound", "correct"), [(0, True), (2, None), (-2, False)])
def test_part_of_a_marginal_range_is_not_yet_the_answer(bound, correct):
    assert symctrl.check("stability", G="1/(s^2 + a)", answer=f"marginally stable for a > {bound}").correct is correct
