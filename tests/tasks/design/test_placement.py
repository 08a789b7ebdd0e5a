"""Pole placement for gains, observers and the compensators made of both."""

import control
import numpy as np
import pytest
import sympy as sp

import symctrl
from tests.problems.design import DOUBLE
from tests.tasks.helpers import assert_reads, assert_refused, float_array, random_pair

s = sp.Symbol("s")
PLACE = "place", {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]", "poles": "-2, -4"}
INPUTS = "place", {"A": "[0 1; 0 0]", "B": "[1 0; 0 1]", "poles": "-1, -2"}
INTEGRAL = "place", PLACE[1] | {"poles": "-2, -3, -4", "integral": True}
FUNCTION = "place", {"G": "1/(s^2 + 3s + 2)", "poles": "-2, -4"}
OBSERVER = "observer", DOUBLE | {"poles": "-4, -4"}
REDUCED = "observer", DOUBLE | {"C": "[1 1]", "poles": "-5", "kind": "reduced"}
CONTROLLER = "compensator", DOUBLE | {"poles": "-1±j", "observer_poles": "-4, -4"}


@pytest.mark.parametrize("method", ["ackermann", "canonical", "coefficients"])
@pytest.mark.parametrize("seed", range(6))
def test_gains_give_the_poles(seed, method):
    A, B = random_pair(seed, 4, 1 + seed // 3)
    poles = [-0.5, -3, -1 + 2j, -1 - 2j]
    K = float_array(symctrl.place(A=A, B=B, poles=poles, method=method).result)
    assert np.poly(float_array(A) - float_array(B) @ K) == pytest.approx(np.poly(poles))
    assert float_array(symctrl.observer(A=A.T, C=B.T, poles=poles, method=method).result) == pytest.approx(K.T)
    if seed < 2:
        assert K.ravel() == pytest.approx(np.ravel(control.acker(float_array(A), float_array(B), poles)))


def test_a_compensator_has_the_expected_transfer_function():
    reduced = symctrl.compensator(**DOUBLE, poles="-1±j", observer_poles="-5", kind="reduced")
    assert sp.cancel(reduced.result - (12 * s + 10) / (s + 7)) == 0
    loop = symctrl.compensator(**DOUBLE, poles="-1±j", observer_poles="-4, -4").results["closed_loop"]
    assert sp.cancel(symctrl.transfer_function(loop).result - 2 / (s**2 + 2 * s + 2)) == 0


def test_integral_action_has_its_gain_last():
    assert symctrl.place(A=-1, B=1, C=1, poles="-2, -3", integral=True).result == sp.Matrix([[4, 6]])


@pytest.mark.parametrize(
    "poles",
    [
        "-1±2j",
        "-1 + 2i, -1 - 2i",
        "[-1+2j -1-2j]",
        "s1,2 = -1 ± j2",
        "s_1 = -1+2j, s_2 = -1-2j",
        "-1+2j and -1-2j",
        "-1 ± j sqrt(4)",
        r"-1 \pm 2j",
        "s^2 + 2s + 5",
        "2s^2 + 4s + 10 = 0",
        "(s + 1 - 2j)(s + 1 + 2j)",
        "λ^2 + 2λ + 5",
        "[1 2 5]",
        ["-1+2j", "-1-2j"],
        np.array([-1 + 2j, -1 - 2j]),
        s**2 + 2 * s + 5,
    ],
    ids=str,
)
def test_poles_may_be_typed_in_many_ways(poles):
    assert symctrl.place(**DOUBLE, poles=poles).result == sp.Matrix([[5, 2]])


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("place", DOUBLE | {"poles": "-1"}, "gives 1 pole, but the design has 2"),
        ("place", DOUBLE | {"poles": "-1+j, -2"}, "conjugate"),
        ("place", DOUBLE | {"poles": "deadbeat"}, "discrete-time"),
        ("place", DOUBLE | {"poles": "z^2"}, "polynomial in s"),
        ("place", {"A": "[1 0; 0 2]", "B": "[1; 0]", "poles": "-1, -2"}, "not controllable.*s = 2"),
        ("place", {"A": "[1 0; 0 2]", "poles": "-1, -2"}, "B is missing"),
        ("observer", DOUBLE | {"C": "[0 1]", "poles": "-1, -2"}, "not observable"),
        ("observer", DOUBLE | {"poles": "-1, -2", "kind": "current"}, "discrete-time"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (PLACE, ["K = [k1 k2]", "det(sI - A + BK) = s^2 + (3 + k2)s + 2 + k1", "3 + k2 = 6", "k1 = 6, k2 = 3"]),
        (PLACE, ["K = [k0 k1]", "k0 = 6", "k1 = 3"]),
        (PLACE, ["k0 = 6, k1 = 3"]),
        (PLACE, ["L = [l1 l2]", "l1 = 6, l2 = 3", "l0 = 8"]),
        (INPUTS, ["K = [2 7; 0 1]"]),
        (INTEGRAL, ["K = [24 6 -24]"]),
        (FUNCTION, ["A = [-3 -2; 1 0]", "B = [1; 0]", "C = [0 1]", "K = [3 6]"]),
        (OBSERVER, ["det(sI - A + LC) = s^2 + l1 s + l2", "l1 = 8, l2 = 16"]),
        (OBSERVER, ["K = [8 16]^T"]),
        (REDUCED, ["T = [1 1; 0 -1]", "L = -5"]),
        (CONTROLLER, ["G(s) = 1/s^2", "K = [2 2]", "L = [8; 16]", "Gc(s) = (48s + 32)/(s^2 + 10s + 34)"]),
        (CONTROLLER, ["D(s) = -(48s + 32)/(s^2 + 10s + 34)"]),
        (PLACE, ["u = -6x1 - 3x2"]),
        (PLACE, ["The control law is u = -Kx + Nr = -(6x_1 + 3x_2) + 8r."]),
        (PLACE, ["u = r - 6x₁ - 3x₂"]),
        (PLACE, ["u = -k1 x1 - k2 x2", "k1 = 6, k2 = 3"]),
        (PLACE, ["u = -Kx and y = x1", "k = [6 3]"]),
        (PLACE, ["C = [B AB] = [0 1; 1 -3]", "rank C = 2", "If it were not controllable, no K would do.", "K = [6 3]"]),
        (INPUTS, ["u = -[2 7; 0 1]x"]),
    ],
)
def test_right_work_is_right(problem, work):
    verdict = symctrl.check(problem[0], work=work, **problem[1])
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("problem", "work", "words"),
    [
        (PLACE, ["K = [3 6]"], "reverse order"),
        (PLACE, ["K = [-6 -3]"], "sign is reversed"),
        (PLACE, ["K = [8 6]"], "were not subtracted"),
        (PLACE, ["alpha(s) = s^2 - 6s + 8", "K = [6 -9]"], "wrong sign"),
        (INPUTS, ["K = [2 7; 0 2]"], "does not give the poles"),
        (CONTROLLER, ["G(s) = (48s + 32)/(s^2 + 8s + 16)"], "feedback was left out"),
        (PLACE, ["u = 6x1 + 3x2"], "sign is reversed"),
        (PLACE, ["u = -[6 3]x + 6r"], "should be 8"),
        (PLACE, ["W_c = [0 1; 1 3]"], "entry (2,2)"),
    ],
)
def test_a_slip_is_named_once(problem, work, words):
    verdict = symctrl.check(problem[0], work=work, **problem[1])
    assert [line.status for line in verdict.lines] == ["wrong", "follows"][: len(work)], str(verdict)
    assert words in verdict.lines[0].message


@pytest.mark.parametrize(
    ("task", "gain"), [("place", "2 - 3K = -4 K = (2 + 4)/3 = 2"), ("observer", "2 - L = -4 L = 2 + 4 = 6")]
)
def test_a_single_state_takes_one_equation(task, gain):
    derivation = symctrl.solve(task, A="2", B="3", C="1", poles="-4")
    assert_reads(derivation, gain)
    assert "polynomial" not in " ".join(step.title for step in derivation.steps)


def test_gains_that_are_read_off_are_not_solved_for():
    assert "Solve" not in symctrl.observer(**DOUBLE, poles="-4, -4").text()


def test_a_sampled_oscillator_gets_its_gain_without_the_unit_circle():
    T = sp.Symbol("T")
    model = {"A": "[cos(T) sin(T); -sin(T) cos(T)]", "B": "[1 - cos(T); sin(T)]", "discrete": True}
    K = symctrl.place(**model, poles="deadbeat").result
    expected = [(2 * sp.cos(T) - 1) / (2 - 2 * sp.cos(T)), (2 * sp.cos(T) + 1) / (2 * sp.sin(T))]
    assert [sp.cancel(ours - theirs) for ours, theirs in zip(K, expected, strict=True)] == [0, 0]


def test_the_letters_of_other_books_are_understood():
    assert symctrl.check("observer", work=["G = [8; 16]"], **OBSERVER[1]).correct is True
    assert symctrl.check("compensator", work=["N = [C; CA] = [1 0; 0 1]"], **CONTROLLER[1]).first_error is None


def test_an_integrator_that_the_input_cannot_hold_promises_no_tracking():
    """The output is a speed, and the position has to stay bounded."""
    steps = str(symctrl.place(A="[0 1; 0 -1]", B="[0; 1]", C="[0 1]", poles="-1, -2", integral=True))
    assert "need not settle" in steps
    assert "any constant reference" not in steps
