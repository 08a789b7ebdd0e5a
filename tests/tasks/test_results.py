"""Results that books give, and the conventions that they follow."""

import control
import numpy as np
import pytest
import sympy as sp
from scipy import linalg, signal
from sympy import DiracDelta, Heaviside, KroneckerDelta, Matrix, Rational, cos, exp, sin, sqrt

import symctrl
from symctrl.algebra.facts import Facts

s, z, t, k = sp.symbols("s z t k")
K, a, b, c, m, zeta = sp.symbols("K a b c m zeta")


@pytest.mark.parametrize(
    ("F", "f"),
    [
        ("768/(s^2+6s+25)^2", 6 * exp(-3 * t) * (sin(4 * t) - 4 * t * cos(4 * t))),
        ("(s^2+3s+3)/(s+1)", DiracDelta(t, 1) + 2 * DiracDelta(t) + exp(-t)),
        ("(1-e^-2s)/(s(s+1))", 1 - exp(-t) - (1 - exp(2 - t)) * Heaviside(t - 2)),
        ("1/sqrt(s)", 1 / sqrt(sp.pi * t)),
        ("1/((s+1)(s+1.000001))", 10**6 * (exp(-t) - exp(-Rational(1000001, 10**6) * t))),
    ],
)
def test_inverse_laplace(F, f):
    assert sp.expand(symctrl.inverse_laplace(F).result - f) == 0


def test_a_singular_matrix_needs_impulses_in_its_powers():
    assert symctrl.matrix_power("[1 -1; -1 1]").result[0, 0] == 2**k / 2 + KroneckerDelta(k, 0) / 2


@pytest.mark.parametrize("damping", [Rational(1, 2), 4, 9])
def test_mass_spring_damper_has_three_cases(damping):
    Phi = symctrl.expm("[0 1; -k/m -c/m]", assume="m > 0, c > 0, k > 0").result
    assert len(Phi[0, 0].args) == 3
    ours = np.array(Phi.subs({m: 2, k: 2, c: damping, t: Rational(3, 2)}), dtype=float)
    assert np.allclose(ours, linalg.expm(1.5 * np.array([[0, 1], [-1, -float(damping) / 2]])))


@pytest.mark.parametrize("assume", ["0 < zeta < 1", "zeta > 1", "zeta = 1"])
def test_assume_narrows_the_cases(assume):
    assert not symctrl.expm("[0 1; -1 -2zeta]", assume=assume).result.has(sp.Piecewise)


def test_what_is_taken_for_granted_is_recorded():
    assert symctrl.jordan("[1 a; 0 1]").assumptions == (sp.Ne(a, 0),)
    assert symctrl.realize("1/(m s + 1)").assumptions == (sp.Ne(m, 0),)
    assert symctrl.realize("1/(m s + 1)", assume="m > 0").assumptions == ()


def test_a_zero_hidden_in_an_identity_is_not_divided_by():
    with pytest.raises(symctrl.SymctrlError, match="divide by"):
        symctrl.inverse_laplace("1/((s + sin(a)^2)(s + 1 - cos(a)^2))")


def test_diagonalizable_is_an_exact_condition():
    assert symctrl.eigen("[1 a; 0 1]").results["diagonalizable"] == sp.Eq(a, 0)
    assert symctrl.eigen("[a 1; 0 b]").results["diagonalizable"] == sp.Ne(a, b)


def test_named_roots_are_exact_and_can_be_plotted():
    f = symctrl.inverse_laplace("10/(s^4+6s^3+8s^2+10s)").result
    assert f.has(sp.CRootOf)
    assert not f.has(sp.I, sp.Float)
    times, wanted = signal.impulse(([10], [1, 6, 8, 10, 0]), T=np.linspace(0, 5, 11))
    assert np.allclose(sp.lambdify(t, f)(times), wanted)


def test_a_cubic_with_a_parameter_becomes_numbers():
    Phi = symctrl.expm("[0 1 0; 0 0 1; -K -2 -3]").result
    assert Phi.subs(t, 0) == sp.eye(3)
    wanted = linalg.expm(np.array([[0, 1, 0], [0, 0, 1], [-1, -2, -3]]))
    assert np.allclose(np.array(Phi.subs({K: 1, t: 1}).evalf(), dtype=complex), wanted)


@pytest.mark.parametrize(
    ("p", "stable"),
    [
        ("s^4+3s^3+3s^2+2s+K", (K > 0) & (Rational(14, 9) > K)),
        ("s^3+(K+2)s^2+(K+2)s+9K", ((K > 0) & (K < 1)) | (K > 4)),
        ("z^2 + (K/2-3/2)z + 1/2 + K/4", (K > 0) & (K < 2)),
        ("s^4+52s^3+100s^2+K s+3K", sp.false),
    ],
)
def test_ranges_of_a_gain(p, stable):
    assert sp.S(symctrl.routh(p).result).as_set() == stable.as_set()


def test_the_frequency_at_each_end_of_the_range():
    assert symctrl.routh("s^3+3s^2+2s+K").results["boundaries"] == ((0, 0), (6, sqrt(2)))


def test_the_gain_margin_of_python_control():
    margin, _, frequency, _ = control.margin(control.tf([1], [1, 6, 11, 6, 0]))
    gain, omega = symctrl.routh("s(s+1)(s+2)(s+3) + K").results["boundaries"][-1]
    assert np.allclose([float(gain), float(omega)], [margin, frequency])


@pytest.mark.parametrize(
    ("form", "layout", "A", "B", "C"),
    [
        ("controllable", None, [[0, 1], [-6, -5]], [0, 1], [7, 1]),
        ("controllable", "first", [[-5, -6], [1, 0]], [1, 0], [1, 7]),
        ("observable", None, [[-5, 1], [-6, 0]], [1, 7], [1, 0]),
        ("observable", "last", [[0, -6], [1, -5]], [7, 1], [0, 1]),
        ("markov", None, [[0, 1], [-6, -5]], [1, 2], [1, 0]),
        ("diagonal", None, [[-2, 0], [0, -3]], [1, 1], [5, -4]),
    ],
)
def test_forms_from_a_function_and_from_a_model(form, layout, A, B, C):
    model = {"A": "[-2 0; 1 -3]", "B": "[1; 0]", "C": "[1 4]"}
    for given in ({"G": "(s+7)/(s^2+5s+6)"}, {"equation": "y'' + 5y' + 6y = u' + 7u"}, model):
        system = symctrl.realize(form=form, layout=layout, **given).result
        assert (Matrix(A), Matrix(B), Matrix([C])) == (system.A, system.B, system.C)


def test_a_common_factor_is_kept_in_a_realization():
    assert symctrl.realize("(s+1)/((s+1)(s+2))").results["A"] == Matrix([[0, 1], [-2, -3]])


def test_the_initial_state_gives_the_initial_values():
    results = symctrl.realize(equation="y'' + 3y' + 2y = u' + 4u", initial="y(0)=1, y'(0)=5").results
    assert [(results["C"] * power * results["x0"])[0] for power in (sp.eye(2), results["A"])] == [1, 5]


@pytest.mark.parametrize("form", ["controllable", "observable", "markov", "modal"])
def test_a_transfer_matrix_against_python_control(form):
    G = control.tf([[[1], [2, 1]], [[1, 0], [3]]], [[[1, 1], [1, 2, 5]], [[1, 2], [1, 2, 1]]])
    matrices = symctrl.realize(G, form=form).result.matrices.values()
    assert np.allclose(control.ss(*(np.array(matrix, dtype=float) for matrix in matrices))(1.5j), G(1.5j))


@pytest.mark.parametrize(
    ("task", "given", "premise"),
    [
        ("realize", {"G": "(s^2+1)/(s+1)"}, "proper"),
        ("realize", {"G": "1/(s+1)^2", "form": "diagonal"}, "jordan"),
        ("realize", {"A": "[1 0; 0 2]", "B": "[1; 0]"}, "not controllable"),
        ("expm", {"A": "[0 1; -2 -3]", "method": "series"}, "nilpotent"),
        ("matrix_power", {"A": "[0 1; 0 0]", "n": -1}, "singular"),
        ("expm", {"A": "a", "assume": "a > 1, a < 0"}, "contradict"),
    ],
)
def test_a_failed_premise_is_named(task, given, premise):
    with pytest.raises(symctrl.SymctrlError, match=premise):
        symctrl.solve(task, **given)


@pytest.mark.parametrize(
    ("relations", "expr", "signs"),
    [
        ([zeta > 0, zeta < 1], zeta**2 - 1, {-1}),
        ([zeta > 0], zeta**2 - 1, {-1, 0, 1}),
        ([a > b, b > c], a - c, {1}),
        ([m > 0, k > 0, c > 0, c < 2 * sqrt(m * k)], 4 * m * k - c**2, {1}),
        ([], a**2 - 2 * a * b + b**2 + c**2, {0, 1}),
        ([a > 0], 1 - exp(-a), {1}),
        ([], sqrt(2) + sqrt(3) - sqrt(5 + 2 * sqrt(6)), {0}),
        ([], sqrt(1 + Rational(1, 10**200)) - 1, {1}),
    ],
)
def test_signs_under_assumptions(relations, expr, signs):
    assert Facts(relations).signs(expr) == signs
