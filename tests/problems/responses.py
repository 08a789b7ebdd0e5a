"""Problems for transition matrices and responses, of constant and of time-varying systems."""

from tests.problems.linalg import MASS_SPRING, MATRICES
from tests.problems.models import MASS, PLANT, SAMPLED, SERVO, TWO_BY_TWO

MARKUS_YAMABE = "[-1 + 1.5 cos^2(t), 1 - 1.5 sin(t) cos(t); -1 - 1.5 sin(t) cos(t), -1 + 1.5 sin^2(t)]"

RESPONSES = {
    "function": {"G": "(s+2)/(s^2+2s+3)", "u": "sin t"},
    "sampled": {**SAMPLED, "u": "step", "x0": "[1 2]"},
    "resonance": {"G": "1/(s^2+4)", "u": "cos 2t"},
    "impulse": {**PLANT, "D": "3", "u": "impulse", "x0": "[1; -1]"},
    "two inputs": {**TWO_BY_TWO, "u": ["step", "e^-t"], "x0": "[1 0 0]"},
    "free": {"A": "[0 1; -5 -2]", "x0": "[1; 0]"},
    "pulse": {**PLANT, "u": "u(t) - u(t-2)"},
    "pieces": {"G": "1/(s+1)", "u": "Piecewise((t, t < 1), (1, True))"},
    "delay": {"G": "e^(-2s)/(s+1)", "u": "ramp"},
    "long column, later start": {**PLANT, "u": "e^-t", "x0": "[1; 0]", "t0": "2"},
    "long column, parameters": {**MASS, "u": "F", "x0": "[a; 0]"},
    "frequency": {"G": "1/(s^2+1)", "u": "sin(w t)", "assume": "w > 0"},
    "equation": {"equation": "y[k+1] - 0.5 y[k] = u[k]", "u": "0.5^k"},
    "samples": {"G": "z/(z-1/2)", "u": "[1, 2, 3]"},
    "sampled wave": {"G": "1/(z-1/2)", "u": "sin(pi k/3)"},
    "cubic": {"G": "1/(s^3+2s^2+3s+1)", "u": "step"},
    "phase": {"G": "1/(s+1)", "u": "t cos(t + 1)"},
    "growing wave": {"G": "1/(z-1/2)", "u": "k^2 sin(pi k/2)"},
    "surd and parameter": {"G": "1/(s^2-s+2)", "u": "e^(-a t) cos(t + pi/4)"},
}
IMPULSES = {
    "two inputs": TWO_BY_TWO,
    "sampled": SAMPLED,
    "function": {"G": "(s^2+1)/(s^2+2s+5)"},
    "matrix": {"G": "[1/(s+1), 0; e^-s/s, 2/(s+2)^2]"},
    "parameters": MASS,
    "equation": {"equation": "y'' + 2y' + y = u'"},
    "cubic": {"A": "[0 1 0; 0 0 1; -1 -3 -2]", "B": "[0; 0; 1]", "C": "[1 0 0]"},
}
BY_METHOD = {
    "commuting": {
        "scalar": {"A": "2t(2 sin(t) - 1)"},
        "one matrix": {"A": "[t 2t; 3t 2t]", "t0": "2"},
        "rotation from t0": {"A": "[a e^-t; -e^-t a]", "t0": "t0"},
        "two matrices": {"A": "[0 t 1; 0 0 t; 0 0 0]"},
        "constant": {"A": "[0 1; -2 -3]", "t0": "1"},
        "factorial": {"A": "a/(k + 1)"},
        "discrete multiple": {"A": "(k + 1)/(k + 2) [0 1; -1/8 3/4]"},
    },
    "triangular": {
        "error function": {"A": "[0 1; 0 t]"},
        "decimals": {"A": "[-0.5 e^(2t); 0 -1]", "t0": "t0"},
        "blocks": {"A": "[0 1 0; -1 0 t; 0 0 -1]"},
        "after a change": {"A": "[t - 1, 0, 2 - t; -t - 2, 1, t + 2; t, 0, 1 - t]"},
        "discrete from k0": {"A": "[1/2 k; 0 -1]", "t0": "k0"},
        "zero on the diagonal": {"A": "[0 k+1; 0 1/2]"},
    },
    "piecewise": {
        "switched": {"A": "[0 1; -1 0] for t < 1; [0 1; 0 0] otherwise"},
        "step": {"A": "-1 + t u(t - 2)"},
        "singular sample": {"A": "[k 1; 0 0]"},
        "discrete switch": {"A": "Piecewise((2, k < 2), (1/2, True))"},
    },
    "euler": {
        "M over t": {"A": "[0 1/t; -1/t 0]", "t0": "1"},
        "equation": {"equation": "t^2 y'' - 2t y' + 2y = 0", "t0": "t0"},
        "shifted": {"A": "[0 1; -1/(t + 1)^2, 1/(t + 1)]"},
    },
    "rotating": {
        "Markus and Yamabe": {"A": MARKUS_YAMABE},
        "with a drift": {"A": "[t + cos(2t), sin(2t) - 1; sin(2t) + 1, t - cos(2t)]", "t0": "1"},
    },
    "reduction": {
        "Legendre": {"equation": "(1 - t^2) y'' - 2t y' + 2y = 0"},
        "exponential": {"A": "[0 1; -(t + 2)/t^2, (t + 2)/t]", "t0": "1"},
        "Gaussian": {"A": "[0 1; -1 -t]"},
    },
    "periodic": {"period 2": {"A": "[0, 2 + (-1)^k; 1/3, 0]"}, "period 4": {"A": "1 + cos(pi k/2)/2"}},
    "peano_baker": {
        "Airy": {"A": "[0 1; t 0]"},
        "ends": {"A": "[0 t; 0 0]"},
        "Taylor": {"A": "[0 1; e^(sin(t)) 0]", "terms": 3},
        "discrete": {"A": "[1 1; k 1]", "terms": 3},
    },
}
PERIODIC = {
    "Markus and Yamabe": {"A": MARKUS_YAMABE, "period": "2 pi"},
    "parameter": {"A": "[a + cos(t), 1/3; -1/3, a + cos(t)]"},
    "negative multipliers": {"A": MARKUS_YAMABE, "period": "pi"},
    "Jordan block": {"A": "[0, 1 + cos(t); 0, 0]"},
    "Meissner": {"A": "[0 1; -1 0] for t < 1; [0 1; -1/4 0] otherwise", "period": "2"},
    "rectified": {"A": "-1 + abs(sin(t))", "period": "pi"},
    "Mathieu": {"equation": "y'' + 0.2 y' + (1 + cos(2t)) y = 0"},
    "discrete": {"A": "[0, 2 + (-1)^k; 1/4, 0]"},
    "multipliers alone": {"A": "[a + cos(t), 1; 0, -1]"},
    "exact multipliers": {"A": "[cos(t), 1; 0, -1/2]"},
    "cubic": {"A": "[0 1 0; 0 0 1; 1/2, (-1)^k/3, 1/5]"},
}

PROBLEMS = {
    "expm": MATRICES,
    "matrix_power": {name: given for name, given in MATRICES.items() if given is not MASS_SPRING}
    | {"given power": {"A": "[1 1; 1 0]", "n": 30}, "negative power": {"A": "[2 1; 0 2]", "n": -3}},
    "response": RESPONSES,
    "weighting": IMPULSES,
    "step_info": {
        "first order": {"G": "3/(2s + 1)"},
        "overdamped": {"G": "2/((s+1)(s+2))"},
        "zero": {"G": "(s + 1)/(s^2 + 2s + 5)"},
        "double pole": {"G": "(2s + 1)/(s + 1)^2"},
        "lightly damped": {"G": "1/(s^2 + 0.02s + 1)"},
        "non-minimum phase": {"G": "(1 - s) e^(-s)/((s + 2)(s^2 + s + 1))"},
        "cubic": {"G": "10/(s^3 + 6s^2 + 8s + 10)"},
        "negative": {"G": "-4/(s^2 + s + 4)"},
        "jump": {"G": "(3s + 1)/(s + 1)"},
        "sampled": {"G": "(0.368z + 0.264)/(z^2 - z + 0.632)"},
        "time scale": {"G": "K/(T s + 1)"},
        "general": {"G": "wn^2/(s^2 + 2 zeta wn s + wn^2)", "assume": "wn > 0, 0 < zeta < 1"},
        "cases": {"G": "1/(s^2 + 2 zeta s + 1)"},
        "three lags": {"G": "6/((s+1)(s+2)(s+3))"},
        "surd poles": {"G": "(4s + 1)/(s^2 + 3s + 1)"},
        "unstable": {"G": "1/(s^2 - 0.2s + 1)"},
        "integrator": SERVO,
        "washout": {"G": "s/(s^2 + s + 1)"},
        "deadbeat": {"G": "(1.5z - 0.5)/z^2"},
        "gain": {"G": "2"},
        "dead time": {"G": "e^(-L s)/(T s + 1)"},
        "open zero": {"G": "(a s + 1)/(s + 1)^2", "assume": "a > 1"},
    },
    "transition_matrix": {
        name: given for method, own in BY_METHOD.items() if method != "peano_baker" for name, given in own.items()
    },
    "floquet": PERIODIC,
}
SPECIAL = {
    ("expm", "series"): [{"A": "[2 1 0; 0 2 3; 0 0 2]"}, {"A": "[0 1; 0 0]"}, {"A": "[a 0; 0 -1]"}],
    **{("transition_matrix", method): list(own.values()) for method, own in BY_METHOD.items()},
}
