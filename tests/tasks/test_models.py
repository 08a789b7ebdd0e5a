"""Models and responses against books, SciPy and python-control; their refusals, steps and typical mistakes."""

import sys

import control
import numpy as np
import pytest
import sympy as sp
from scipy import signal

import symctrl
from symctrl.algebra.numeric import Point
from tests.problems.models import CART, PLANT, SAMPLED, TWO_BY_TWO

t, k, z = sp.symbols("t k z")
NUMBERS = {
    "A": [[-1, 1, 0], [0, -2, 1], [-1, 0, -3]],
    "B": [[1, 0], [0, 0], [1, 1]],
    "C": [[1, 0, 0], [0, 1, 1]],
    "D": [[0, 1], [0, 0]],
}


def numeric(value, **at):
    point = Point({sp.Symbol(name): number for name, number in at.items()}, 30)
    return np.array(point(sp.Matrix([value]) if not value.is_Matrix else value).tolist(), dtype=complex)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [("zoh", "zoh"), ("tustin", "bilinear"), ("euler", "euler"), ("backward_euler", "backward_diff")],
)
def test_sampled_matrices_agree_with_scipy(ours, theirs):
    expected = signal.cont2discrete(tuple(np.array(m, float) for m in NUMBERS.values()), 0.25, theirs)
    found = symctrl.discretize(**NUMBERS, T="0.25", method=ours).results
    for letter, matrix in zip("ABCD", expected, strict=False):
        np.testing.assert_allclose(numeric(found[letter]), matrix, atol=1e-12)


def test_hold_of_a_double_integrator_with_half_a_sample_of_delay():
    G = symctrl.discretize("e^(-s/2)/s^2", T=1).results["G"]
    assert sp.cancel(G - (z**2 + 6 * z + 1) / (8 * z * (z - 1) ** 2)) == 0


def test_matched_lead_keeps_its_static_gain():
    expected = control.sample_system(control.tf([1, 1], [1, 5]), 0.1, "matched")
    G = symctrl.discretize("(s+1)/(s+5)", T="0.1", method="matched").results["G"]
    assert numeric(G, z=3)[0, 0] == pytest.approx(expected(3))


@pytest.mark.parametrize("method", ["transform", "convolution"])
def test_response_agrees_with_scipy(method):
    times = np.linspace(0, 2, 4001)
    u = np.column_stack([np.sin(2 * times), times])
    _, y, x = signal.lsim(tuple(np.array(m, float) for m in NUMBERS.values()), u, times, X0=[1, 0, -1])
    found = symctrl.response(**NUMBERS, u=["sin 2t", "ramp"], x0="[1 0 -1]", method=method).results
    np.testing.assert_allclose(numeric(found["y"], t=2).ravel(), y[-1], atol=1e-6)
    np.testing.assert_allclose(numeric(found["x"], t=2).ravel(), x[-1], atol=1e-6)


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


def test_invariant_zeros_agree_with_python_control():
    theirs = control.ss(*NUMBERS.values())
    found = symctrl.poles_zeros(theirs).results
    for key, expected in (("poles", theirs.poles()), ("zeros", theirs.zeros())):
        np.testing.assert_allclose(np.poly(numeric(sp.Matrix(found[key])).ravel()), np.poly(expected), atol=1e-9)
    np.testing.assert_allclose(numeric(found["dc_gain"]), theirs.dcgain())


def test_a_matrix_has_a_zero_that_no_entry_has():
    found = symctrl.poles_zeros("[1/(s+1), 2/(s+3); 1/(s+1), 1/(s+1)]").results
    assert (found["poles"], found["zeros"]) == ((-1, -1, -3), (1,))


def test_a_rotating_frame_stops_a_rotation():
    found = symctrl.change_basis(A="[0 1; -1 0]", T="[cos t, sin t; -sin t, cos t]").results
    assert found["A"] == sp.zeros(2)


def test_similarity_gives_its_condition():
    assert symctrl.similarity("[0 1; -2 -3]", A2="[-1 0; 0 a]").results["similar"] == sp.Eq(sp.Symbol("a"), -2)


def test_cart_and_pendulum():
    M, m, length, g = sp.symbols("M m l g")
    found = symctrl.linearize(**CART, at="x=0, theta=0").results
    assert found["A"][2:, 1] == sp.Matrix([-m * g / M, (M + m) * g / (M * length)])
    assert found["B"] == sp.Matrix([0, 0, 1 / M, -1 / (M * length)])


def test_circular_orbit():
    found = symctrl.linearize(
        equation="r'' = r q'^2 - 1/r^2; r q'' + 2 r' q' = 0", states="r, r', q, q'", at="r=1, q=t"
    )
    assert found.results["A"] == sp.Matrix([[0, 1, 0, 0], [3, 0, 0, 2], [0, 0, 0, 1], [0, -2, 0, 0]])


@pytest.mark.parametrize(
    ("f", "points"),
    [
        ("x1(3 - x1 - 2x2), x2(2 - x1 - x2)", {(0, 0), (3, 0), (0, 2), (1, 1)}),
        ("x2, -sin(x1)", {(0, 0), (sp.pi, 0)}),
        ("x1^2 + x2^2 - 2, x1 x2 - 1", {(1, 1), (-1, -1)}),
        ("sin(x) - cos(x)", {(sp.pi / 4,), (5 * sp.pi / 4,)}),
    ],
)
def test_all_equilibria_are_found(f, points):
    assert {tuple(point) for point in symctrl.linearize(f).results["equilibria"]} == points


def test_conversions():
    sampled = symctrl.discretize(**PLANT, T="0.1").result
    expected = control.sample_system(control.ss([[0, 1], [-2, -3]], [[0], [1]], [[1, 0]], 0), 0.1)
    np.testing.assert_allclose(sampled.to_control().A, expected.A)
    assert symctrl.change_basis(sampled, T="[1 1; 0 1]").result.to_control().dt == 0.1
    assert symctrl.realize(expected).result.to_control().dt == 0.1
    assert symctrl.realize("1/(z - 2)").result.to_control().dt is True
    model = symctrl.realize("(s+3)/(s^2+3s+2)").result
    assert model.to_control().dt == 0
    assert symctrl.transfer_function(model.to_sympy()).result == symctrl.transfer_function(model).result


def test_conversions_say_why_they_cannot(monkeypatch):
    model = symctrl.discretize(**PLANT, T="h").result
    with pytest.raises(symctrl.SymctrlError, match="holds h"):
        model.to_control()
    with pytest.raises(symctrl.SymctrlError, match="continuous time"):
        model.to_sympy()
    monkeypatch.setitem(sys.modules, "control", None)
    with pytest.raises(symctrl.SymctrlError, match="pip install control"):
        model.to_control()


REFUSALS = [
    ("singular", "change_basis", {**PLANT, "T": "[1 2; 2 4]"}),
    ("2 by 2", "change_basis", {**PLANT, "T": "1"}),
    ("realize", "change_basis", {"G": "1/s", "T": "1"}),
    ("go together", "similarity", {**PLANT, "A2": "[1 0; 0 1]"}),
    ("not an equilibrium", "linearize", {"f": "x2, -sin(x1)", "at": "x1=1, x2=0"}),
    ("does not solve", "linearize", {"f": "x2, -x1", "at": "x1=t, x2=1"}),
    ("not differentiable", "linearize", {"f": "-abs(x)"}),
    ("no real equilibrium", "linearize", {"f": "x^2 + 1"}),
    ("closed form", "linearize", {"f": "x - cos(x)"}),
    ("no equation of its own", "linearize", {"f": "[x2 -x1]"}),
    ("positive", "discretize", {"G": "1/s", "T": "-1"}),
    ("already", "discretize", {"G": "1/z", "T": "1"}),
    ("Use zoh", "discretize", {"G": "e^(-s/2)/s", "T": "1", "method": "tustin"}),
    ("how many samples", "discretize", {"G": "e^(-L s)/s", "T": "T"}),
    ("not proper", "discretize", {"G": "s", "T": "1"}),
    ("one input", "discretize", {**TWO_BY_TWO, "T": "1", "method": "matched"}),
    ("time-varying", "response", {"A": "-t", "x0": "1", "method": "transform"}),
    ("solve_ode", "response", {"G": "1/s", "x0": "1"}),
    ("2 entries", "response", {**PLANT, "x0": "[1 2 3]"}),
    ("cannot transform", "response", {**PLANT, "u": "1/t"}),
    ("Did you mean step", "response", {**PLANT, "u": "stpe"}),
    ("future inputs", "weighting", {"G": "z^2/(z - 1)"}),
]


@pytest.mark.parametrize(("words", "task", "given"), REFUSALS)
def test_refusal_names_its_cause(words, task, given):
    with pytest.raises(symctrl.SymctrlError, match=words):
        symctrl.solve(task, **given)


CHANGE = {**PLANT, "T": "[1 1; -1 -2]"}
PAIR = {"A": PLANT["A"], "A2": "[-1 0; 0 -2]"}
BLOCKS = {"A": "[1 1; 0 1]", "A2": "[1 0; 0 1]"}
INTEGRATORS = {"A": "[0 1; 0 0]", "B": "[0; 1]", "C": "[1 0]", "T": "h"}
UPRIGHT = {"f": "x2, -sin(x1) + u", "at": "x1=pi"}
MISTAKES = [
    ("swapped", "change_basis", CHANGE, ["B_z = [1; -2]"]),
    ("changes with time", "change_basis", {"A": "1", "T": "e^(2t)"}, ["A_z = 1"]),
    ("swapped", "similarity", PAIR, ["T = [2 1; -1 -1]"]),
    ("not enough", "similarity", BLOCKS, ["similar: yes"]),
    ("sign is reversed", "poles_zeros", {"G": "(s+3)/(s+1)"}, ["zeros = 3"]),
    ("at z = 1", "poles_zeros", {"G": "1/(z-3)"}, ["dc gain = -1/3"]),
    ("not put in", "linearize", UPRIGHT, ["A = [0 1; -cos(x1) 0]"]),
    ("origin", "linearize", UPRIGHT, ["A = [0 1; -1 0]"]),
    ("Euler", "discretize", INTEGRATORS, ["Phi = [1 h; 0 1]", "Gamma = [0; h]"]),
    ("hold is missing", "discretize", {"G": "1/s", "T": "1"}, ["G(z) = z/(z-1)^2"]),
    ("method euler", "discretize", {"G": "1/s", "T": "1", "method": "tustin"}, ["G(z) = 1/(z-1)"]),
    ("free response", "response", {"A": "-1", "B": "1", "C": "1", "u": "step", "x0": "3"}, ["y = 1 - e^-t"]),
    ("impulse response", "response", {"G": "1/(s+1)", "u": "step"}, ["y = e^-t"]),
    ("D passes on", "weighting", {"A": "-1", "B": "1", "C": "1", "D": "2"}, ["h(t) = e^-t"]),
    ("one step early", "weighting", {"A": "2", "B": "1", "C": "1", "discrete": True}, ["h[k] = 2^k"]),
]


@pytest.mark.parametrize(("words", "task", "given", "work"), MISTAKES)
def test_mistake_is_named(words, task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.first_error == len(work)
    assert words in verdict.lines[-1].message


ANSWERS = [
    ("change_basis", CHANGE, "[-1 0; 0 -2]", True),
    ("change_basis", CHANGE, "A = [-1 0; 0 -2]", True),
    ("change_basis", CHANGE, "T^-1 A T = [-1 0; 0 -2]", True),
    ("change_basis", CHANGE, "A = [0 1; -2 -3]", None),
    ("change_basis", CHANGE, "A = [-2 0; 0 -1]", False),
    ("similarity", PAIR, "yes", True),
    ("similarity", PAIR, "no", False),
    ("similarity", PAIR, "[2 1; -2 -2]", True),
    ("similarity", BLOCKS, "no", True),
    ("similarity", BLOCKS, "T = [1 0; 0 1]", False),
    ("linearize", UPRIGHT, "[0 1; 1 0]", True),
    ("linearize", UPRIGHT, "A = [0 1; -cos(x1) 0]\nA = [0 1; 1 0]", True),
    ("linearize", {"f": "x2, -sin(x1)"}, "A = [0 1; 1 0]", True),
    ("discretize", {"G": "1/(s+1)", "T": "1"}, "0.632/(z - 0.368)", True),
    ("discretize", {"G": "1/(s+1)", "T": "1"}, "G = 1/(z - e^-1)", False),
    ("discretize", INTEGRATORS, "G = [h^2/2; h]", None),
    ("discretize", INTEGRATORS, "G = h^2 (z+1)/(2(z-1)^2)", True),
]


@pytest.mark.parametrize(("task", "given", "answer", "correct"), ANSWERS)
def test_answers_as_people_write_them(task, given, answer, correct):
    assert symctrl.check(task, answer=answer, **given).correct is correct


def test_a_slip_in_the_partial_fractions_is_blamed_once():
    work = ["Y(s) = 1/(s(s+1))", "Y(s) = 1/s + 1/(s+1)", "y(t) = 1 + e^-t"]
    verdict = symctrl.check("response", G="1/(s+1)", u="step", work=work)
    assert [line.status for line in verdict.lines] == ["correct", "wrong", "follows"]
