"""Designs as students write them: right in their own letters, or with one slip."""

import pytest

import symctrl as sc

DOUBLE = {"A": "[0 1; 0 0]", "B": "[0; 1]", "C": "[1 0]"}
PLACE = "place", {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]", "poles": "-2, -4"}
INPUTS = "place", {"A": "[0 1; 0 0]", "B": "[1 0; 0 1]", "poles": "-1, -2"}
INTEGRAL = "place", PLACE[1] | {"poles": "-2, -3, -4", "integral": True}
FUNCTION = "place", {"G": "1/(s^2 + 3s + 2)", "poles": "-2, -4"}
OBSERVER = "observer", DOUBLE | {"poles": "-4, -4"}
REDUCED = "observer", DOUBLE | {"C": "[1 1]", "poles": "-5", "kind": "reduced"}
CONTROLLER = "compensator", DOUBLE | {"poles": "-1±j", "observer_poles": "-4, -4"}
LQR = "lqr", DOUBLE | {"Q": "[1 0; 0 0]", "R": "1"}
SCALAR = "lqr", {"A": "1", "B": "1", "Q": "6", "R": "2"}
FILTER = "kalman_filter", {"A": "2", "C": "1", "Q": "0", "R": "1", "discrete": True}
STATIC = "output_feedback", {"G": "1/(s (s + 1)(s + 2))"}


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
        (LQR, ["1 - p12^2 = 0", "p12 = ±1", "p12 = 1", "p22 = √2, p11 = √2", "K = R^-1 B^T P = [1 1.414]"]),
        (LQR, ["P = [a b; b c]", "b = 1", "c = √2", "a = bc = √2", "K = [b c] = [1 √2]"]),
        (SCALAR, ["2p - p^2/2 + 6 = 0", "p = 6 or p = -2", "p > 0, so p = 6", "K = 3"]),
        (FILTER, ["P = 3", "K = 3/4", "L = 3/2"]),
        (STATIC, ["p(s) = s^3 + 3s^2 + 2s + F", "stable for 0 < F < 6"]),
        (STATIC, ["0 < K < 6"]),
        (STATIC, ["u = -ky", "s^3 + 3s^2 + 2s + k = 0", "stable for 0 < k < 6"]),
        (PLACE, ["u = -6x1 - 3x2"]),
        (PLACE, ["The control law is u = -Kx + Nr = -(6x_1 + 3x_2) + 8r."]),
        (PLACE, ["u = r - 6x₁ - 3x₂"]),
        (PLACE, ["u = -k1 x1 - k2 x2", "k1 = 6, k2 = 3"]),
        (PLACE, ["u = -Kx and y = x1", "k = [6 3]"]),
        (PLACE, ["C = [B AB] = [0 1; 1 -3]", "rank C = 2", "If it were not controllable, no K would do.", "K = [6 3]"]),
        (INPUTS, ["u = -[2 7; 0 1]x"]),
        (LQR, ["u* = -x1 - 1.414 x2"]),
        (SCALAR, ["u(t) = -3x(t)"]),
        (FILTER, ["P- = 3", "K = 3/4", "P+ = 3/4"]),
    ],
)
def test_right_work_is_right(problem, work):
    verdict = sc.check(problem[0], work=work, **problem[1])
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
        (LQR, ["p12 = -1", "K = [-1 1.414]"], "not the stabilizing one"),
        (SCALAR, ["P = -2", "K = -1"], "not the stabilizing one"),
        (SCALAR, ["K = 6"], "R^-1 is missing"),
        (FILTER, ["L = 3/4"], "gain of the update"),
        (STATIC, ["stable for 0 < F < 5"], "leaves out"),
        (STATIC, ["0 < K < 5"], "leaves out"),
        (PLACE, ["u = 6x1 + 3x2"], "sign is reversed"),
        (PLACE, ["u = -[6 3]x + 6r"], "should be 8"),
        (PLACE, ["W_c = [0 1; 1 3]"], "entry (2,2)"),
        (LQR, ["u = -x1 + 1.414 x2"], "entry (1,2)"),
    ],
)
def test_a_slip_is_named_once(problem, work, words):
    verdict = sc.check(problem[0], work=work, **problem[1])
    assert [line.status for line in verdict.lines] == ["wrong", "follows"][: len(work)], str(verdict)
    assert words in verdict.lines[0].message
