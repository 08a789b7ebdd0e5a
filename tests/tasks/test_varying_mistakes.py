"""Hand calculations on time-varying systems, as students write them."""

import pytest

import symctrl
from tests.problems.varying import MARKUS_YAMABE

TRIANGULAR = ("transition_matrix", {"A": "[-1 0; e^t -2]"})
SCALAR = ("transition_matrix", {"A": "-2t", "t0": "1"})
GENERAL = ("transition_matrix", {"A": "[0 t; 0 0]", "t0": "t0"})
SWITCHED = ("transition_matrix", {"A": "[-1] for t < 1; [-2] otherwise"})
SEQUENCE = ("transition_matrix", {"A": "(k + 1)/(k + 2)"})
EULER = ("transition_matrix", {"A": "[0 1; -2/t^2 2/t]", "t0": "1"})
GROWING = ("floquet", {"A": MARKUS_YAMABE, "period": "2 pi"})
NEUTRAL = ("floquet", {"A": "cos(t)"})
DECAYING = ("floquet", {"A": "-1 + cos(t)"})
IMPULSE = ("weighting", {"A": "-2t", "B": "t", "C": "1"})
RESPONSE = ("response", {"A": "-1/t", "B": "1", "C": "1", "u": "step", "x0": "1", "t0": "1"})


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
        (GROWING, ["M = [e^pi 0; 0 e^(-2pi)]", "mu1 = 23.14, mu2 = 0.00187", "So the system is unstable."]),
        (GROWING, ["R = [1/2 0; 0 -1]", "P(t) = [cos t, sin t; -sin t, cos t]"]),
        (NEUTRAL, ["mu = 1", "The system is not asymptotically stable."]),
        (NEUTRAL, ["It is marginally stable."]),
        (DECAYING, ["Phi(t,0) = e^(sin t - t)", "Phi(2pi,0) = e^(-2pi)", "The system is asymptotically stable."]),
        (DECAYING, ["The Floquet exponent is mu = -1", "C = Phi(2pi,0) = e^(-2pi)", "rho = e^(-2pi)"]),
        (EULER, ["Psi(t) = [t t^2; 1 2t]", "Psi(1) = [1 1; 1 2]", "Phi(t,1) = [2t - t^2, t^2 - t; 2 - 2t, 2t - 1]"]),
        (EULER, ["Phi(t) = [t t^2; 1 2t]", "Phi(t,1) = [2t - t^2, t^2 - t; 2 - 2t, 2t - 1]"]),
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
        (SCALAR, ["Phi(t,t0) = e^(t0^2 - t^2)", "Phi(t,1) = e^(1 - t^2)"]),
        (SCALAR, ["Phi(t,tau) = e^(tau^2 - t^2)", "X(t) = e^(-t^2)"]),
        (SWITCHED, ["Phi(t,0) = e^-t for 0 <= t < 1"]),
        (GROWING, ["lambda = -1/4 ± j sqrt(7)/4", "R = [1/2 + j, 0; 0, -1]"]),
        (IMPULSE, ["h(t,sigma) = sigma e^(sigma^2 - t^2)"]),
        (IMPULSE, ["Phi(t,0) = e^(-t^2)", "h(t,tau) = tau e^(tau^2 - t^2) for t >= tau"]),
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
        (DECAYING, "The Floquet exponent is mu = 1", "no multiplier"),
        (RESPONSE, "Phi(t,tau) = t/tau", ""),
        (GROWING, "mu = 1/2, -1", "exponents"),
        (GROWING, "The system is asymptotically stable.", ""),
        (GROWING, "marginally stable", ""),
        (NEUTRAL, "unstable", ""),
        (IMPULSE, "t e^(tau^2 - t^2)", "B belongs to the time tau"),
        (RESPONSE, "y = (t^2 - 1)/(2t)", "free response"),
    ],
)
def test_typical_mistake_is_named(problem, answer, words):
    verdict = symctrl.check(problem[0], answer=answer, **problem[1])
    assert verdict.correct is False, str(verdict)
    assert words in " ".join(line.message for line in verdict.lines)
