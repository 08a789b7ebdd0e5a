"""Time-varying and periodic systems."""

MARKUS_YAMABE = "[-1 + 1.5 cos^2(t), 1 - 1.5 sin(t) cos(t); -1 - 1.5 sin(t) cos(t), -1 + 1.5 sin^2(t)]"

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
    "transition_matrix": {
        name: given for method, own in BY_METHOD.items() if method != "peano_baker" for name, given in own.items()
    },
    "floquet": PERIODIC,
}
SPECIAL = {("transition_matrix", method): list(own.values()) for method, own in BY_METHOD.items()}
