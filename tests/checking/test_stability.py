"""Hand solutions of stability problems, as students write them."""

import pytest

import symctrl

JURY = {"p": "z^4 - 1.2z^3 + 0.07z^2 + 0.3z - 0.08"}
GAIN = {"p": "z^2 + (K - 1)z + 1/4"}
A = {"A": "[0 1; -1 -2]"}
HIDDEN = {"A": "[0 1; 2 -1]", "B": "[0; 1]", "C": "[-1 1]"}
ROTATION = {"A": "[0 1; -1 0]"}
LOOP = {"G": "1/(s^3 + 3s^2 + 2s + K)"}
PENDULUM = {"f": "x2, -sin(x1) - x2", "V": "1 - cos(x1) + x2^2/2"}
CUBIC = {"f": "x2 - x1^3, -x1 - x2^3", "V": "x1^2 + x2^2"}
HALVING = {"f": "x2/2, x1/2", "V": "x1^2 + x2^2", "discrete": True}

RIGHT = [
    ("jury", JURY, ["P(1) = 0.09 > 0", "P(-1) = 1.89 > 0", "|-0.08| < 1", "The system is stable."]),
    ("jury", JURY, ["b3 = -0.994", "b0 = -0.204", "|b3| > |b0|", "c2 = 0.946", "c0 = 0.315", "so it is stable"]),
    ("jury", JURY, ["b0 = -0.9936, b3 = -0.204", "|b0| > |b3|", "All roots lie inside the unit circle."]),
    ("jury", {"p": "z^3 + z^2/2 + 2z + 1/4"}, ["Two roots lie outside the unit circle, one root inside", "unstable"]),
    ("jury", GAIN, ["p(1) = K + 1/4 > 0", "K > -1/4", "p(-1) = 9/4 - K", "K < 9/4", "stable for -0.25 < K < 2.25"]),
    ("jury", JURY, ["P(-1) = 1.89 > 0, n = 4 is even", "|a4| = 0.08 < 1", "so it is stable"]),
    ("jury", {"p": "z^2 + (K/2 - 1)z + K/4"}, ["P(1) = 0.75K > 0", "P(-1) = 2 - 0.25K > 0", "stable for 0 < K < 4"]),
    (
        "lyapunov_function",
        PENDULUM,
        ["V' = sin(x1) x2 - x2 (sin(x1) + x2)", "= -x2^2 ≤ 0", "V' = 0 implies x2 = 0, hence x1 = 0", "stable"],
    ),
    ("lyapunov", A, ["-2p12 = -1", "p11 - 2p12 - p22 = 0", "p12 = 1/2, p22 = 1/2, p11 = 3/2"]),
    ("lyapunov", A, ["A^T P + P A = -I", "P = [1.5 0.5; 0.5 0.5]", "det(P) = 0.5 > 0", "P > 0, so A is stable"]),
    ("lyapunov", A, ["Q is positive definite.", "P = 1/2 [3 1; 1 1]", "The system is asymptotically stable."]),
    ("lyapunov", A, ["P = [a b; b c]", "a = 3/2, b = 1/2, c = 1/2"]),
    ("lyapunov", ROTATION, ["There is no unique solution."]),
    (
        "stability",
        HIDDEN,
        ["eigenvalues: 1, -2", "The mode at -2 is stable.", "The system is unstable, but BIBO stable."],
    ),
    ("stability", HIDDEN, ["G(s) = 1/(s+2)", "G(s) is stable", "It is internally unstable"]),
    ("stability", HIDDEN, ["It is asymptotically stable if all eigenvalues have negative real parts.", "unstable"]),
    ("stability", ROTATION, ["λ = ±j", "stable in the sense of Lyapunov, but not asymptotically stable"]),
    ("stability", ROTATION, ["kind = marginal"]),
    ("stability", {"G": "1/(s^2 + 4)"}, ["poles: ±2j", "marginally stable, not BIBO stable"]),
    ("stability", LOOP, ["stable for 0 < K < 6", "For K = 6, the system is marginally stable.", "unstable for K > 6"]),
    ("stability", LOOP, [r"asymptotically stable if $0 < K < 6$"]),
    ("stability", {"A": "-1/(1 + t)"}, ["Phi(t, 0) = 1/(1 + t)", "so it is asymptotically stable"]),
    ("lyapunov_function", PENDULUM, ["V' = sin(x1) x1' + x2 x2' = -x2^2 <= 0", "The origin is asymptotically stable."]),
    ("lyapunov_function", PENDULUM, [r"\dot{V}(x) = \sin(x_1)\dot{x}_1 + x_2\dot{x}_2 = -x_2^2 \le 0", "stable"]),
    (
        "lyapunov_function",
        PENDULUM,
        ["V(0) = 0", "V is positive definite", "dV/dt = -x2^2", "dV/dt is negative semidefinite"],
    ),
    ("lyapunov_function", CUBIC, ["Vdot = -2(x1^4 + x2^4) < 0 for x != 0", "globally asymptotically stable"]),
    ("lyapunov_function", HALVING, ["ΔV = V(k+1) - V(k) = -3/4 (x1^2 + x2^2)", "asymptotically stable"]),
]
WRONG = [
    ("odd powers", "jury", JURY, ["p(-1) = -1.89"]),
    ("products of the determinant", "jury", {"p": "2z^3 + z^2 + 4z + 1/2"}, ["b0 = 15/4"]),
    ("ends do not belong", "jury", GAIN, ["stable for -1/4 <= K <= 9/4"]),
    ("are not enough", "jury", {"p": "z^3 - z^2 + K"}, ["stable: 0 < K < 2"]),
    ("", "jury", {"p": "z^2 + 3z - 1"}, ["2 roots outside"]),
    ("transpose are swapped", "lyapunov", A, ["P = [3/2 -1/2; -1/2 1/2]"]),
    ("sign was lost", "lyapunov", A, ["p22 = -1/2"]),
    ("", "lyapunov", A, ["-2p12 = -1", "p11 + 2p12 - p22 = 0"]),
    ("", "lyapunov", {"A": "[1 2; 0 -3]"}, ["P is positive definite"]),
    ("still counts", "stability", HIDDEN, ["The system is asymptotically stable."]),
    ("after cancelling", "stability", HIDDEN, ["unstable", "not BIBO stable"]),
    ("Jordan blocks", "stability", {"A": "[0 1; 0 0]"}, ["eigenvalues = 0, 0", "marginally stable"]),
    ("Jordan blocks", "stability", {"A": "[0 0; 0 0]"}, ["so the system is unstable"]),
    ("can excite it", "stability", {"G": "1/s"}, ["BIBO stable"]),
    ("say nothing", "stability", {"A": "[-1 e^(2t); 0 -1]"}, ["asymptotically stable"]),
    ("", "stability", LOOP, ["unstable for K > 5"]),
    ("", "lyapunov_function", PENDULUM, ["V' = sin(x1) x2 - x2 (sin(x1) + x2)", "= -2x2^2 ≤ 0"]),
    ("", "lyapunov_function", PENDULUM, ["V' = 0"]),
    ("factor 2", "lyapunov_function", CUBIC, ["V' = -x1^4 - x2^4"]),
    ("in t is missing", "lyapunov_function", {"f": "-x", "V": "(1 + e^(-t)) x^2"}, ["V' = -2(1 + e^(-t)) x^2"]),
    ("must be subtracted", "lyapunov_function", HALVING, ["ΔV = (x1^2 + x2^2)/4"]),
    ("also zero", "lyapunov_function", PENDULUM, ["V' = -x2^2", "V' is negative definite"]),
    ("only semidefinite", "lyapunov_function", {**PENDULUM, "f": "x2, -sin(x1)"}, ["V' = 0", "asymptotically stable"]),
]


@pytest.mark.parametrize(("task", "given", "work"), RIGHT, ids=[f"{row[0]}-{n}" for n, row in enumerate(RIGHT)])
def test_right_work_is_right(task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(("words", "task", "given", "work"), WRONG, ids=[f"{w[1]}-{n}" for n, w in enumerate(WRONG)])
def test_slip_is_found_and_named(words, task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.first_error == len(work), str(verdict)
    assert words in verdict.lines[-1].message, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "claim"),
    [
        ("stability", ROTATION, "The system is stable."),
        ("lyapunov_function", PENDULUM, "globally asymptotically stable"),
        ("lyapunov_function", {"f": "x2, -2x1 - 3x2", "V": "x1^2 + x2^2"}, "asymptotically stable"),
    ],
)
def test_what_is_ambiguous_or_unproved_stays_undecided(task, given, claim):
    assert symctrl.check(task, answer=claim, **given).correct is None
