"""State-space design. Methods may give different gains for several inputs, so those problems come late."""

DOUBLE = {"A": "[0 1; 0 0]", "B": "[0; 1]", "C": "[1 0]"}
SAMPLED = {"A": "[1 1; 0 1]", "B": "[0.5; 1]", "C": "[1 0]", "discrete": True}
THIRD = {"A": "[1 2 0; 0 -1 1; 1 0 -2]", "B": "[1; 0; 1]", "C": "[1 0 0]"}
SPRING = {"A": "[0 1; -k/m -b/m]", "B": "[0; 1/m]", "C": "[1 0]", "assume": "m > 0, k > 0, b > 0"}
CART = {"A": "[0 1 0 0; 0 0 -1 0; 0 0 0 1; 0 0 5 0]", "B": "[0; 1; 0; -2]", "C": "[1 0 0 0]"}
MIMO = {"A": "[1 2 -1; 0 1 0; 1 -4 3]", "B": "[0 1; 0 1; 1 1]", "C": "[1 0 0; 0 1 1]"}

PROBLEMS = {
    "place": {
        "third order": THIRD | {"poles": "-1, -2 ± j"},
        "deadbeat": SAMPLED | {"poles": "deadbeat"},
        "parameters": SPRING | {"poles": "s^2 + 2 zeta w s + w^2"},
        "decimals and surds": DOUBLE | {"D": "0.5", "poles": "-0.5 ± j sqrt(3)/2"},
        "a fixed mode": {"A": "[1 1; 0 -2]", "B": "[1; 0]", "C": "[1 1]", "poles": "-2, -3"},
        "cart": CART | {"poles": "-1±j, -1.5±0.5j"},
        "two inputs": MIMO | {"poles": "-1, -2, -3"},
        "no single input": {"A": "[2 0; 0 2]", "B": "[1 0; 0 1]", "poles": "-1±j"},
        "integral": {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]", "poles": "-2, -3, -4", "integral": True},
        "transfer function": {"G": "(s + 3)/(s^2 + 3s + 2)", "poles": "-4, -5"},
        "a zero at the origin": {"G": "s/(s^2 + 1)", "poles": "-1, -1"},
        "sampled poles": SAMPLED | {"poles": "exp(-1 + j), exp(-1 - j)"},
    },
    "observer": {
        "third order": THIRD | {"poles": "-4, -4, -4"},
        "reduced": THIRD | {"poles": "-3±j", "kind": "reduced"},
        "current": SAMPLED | {"poles": "0.2, 0.3", "kind": "current", "D": "1"},
        "parameters": SPRING | {"poles": "-g, -g"},
        "reduced, another C": THIRD | {"C": "[1 1 0]", "D": "2", "poles": "-5, -6", "kind": "reduced"},
        "no input": {"A": "[0 1; -1 0]", "C": "[1 0]", "poles": "-2, -2"},
        "a fixed mode": {"A": "[1 0; 1 -2]", "B": "[1; 1]", "C": "[1 0]", "poles": "-5"},
        "two outputs": MIMO | {"poles": "-4, -5, -6"},
        "equation": {"equation": "y'' + y = u", "poles": "-3, -4"},
    },
    "output_feedback": {
        "a range": {"G": "1/(s (s + 1)(s + 2))"},
        "two gains": {"A": "[0 1; 0 0]", "B": "[0; 1]", "C": "[1 0; 1 1]", "poles": "-1, -2"},
        "out of reach": {"A": "[0 1; 2 -3]", "B": "[0; 1]", "C": "[1 0]", "poles": "-2, -2"},
        "never stable": DOUBLE,
        "discrete": {"G": "1/(z (z - 0.5))"},
        "feedthrough": {"G": "(s + 3)/(s - 1)", "poles": "-1"},
        "parameters": SPRING,
        "two by two": MIMO | {"poles": "-1, -2, -3"},
        "fifth order": {"G": "(s + 2)/(s (s + 1)^4)"},
        "fifth order, discrete": {"G": "1/(z^4 (z - 0.5))"},
    },
    "compensator": {
        "reduced": DOUBLE | {"poles": "-1±j", "observer_poles": "-5", "kind": "reduced"},
        "current": SAMPLED | {"poles": "0.5, 0.5", "observer_poles": "deadbeat", "kind": "current"},
        "third order": THIRD | {"D": "1", "poles": "-1, -2, -3", "observer_poles": "-5, -5, -5"},
        "parameters": DOUBLE | {"poles": "-a, -a", "observer_poles": "-b, -b"},
        "transfer function": {"G": "1/(s^2 - 1)", "poles": "-1, -2", "observer_poles": "-5, -6"},
        "two by two": MIMO | {"poles": "-1, -2, -3", "observer_poles": "-4", "kind": "reduced"},
    },
    "lqr": {
        "surds": DOUBLE | {"Q": "I", "R": "1"},
        "discrete": {"A": "2", "B": "1", "Q": "1", "R": "1", "discrete": True, "x0": "1"},
        "symbolic R": DOUBLE | {"Q": "[1 0; 0 0]", "R": "R", "x0": "[1; 1]"},
        "coupled": {"A": "[0 0; 1 -a]", "B": "[1; 0]", "Q": "[0 0; 0 1]", "R": "1", "assume": "a > 0"},
        "cart": CART | {"Q": "C'C", "R": "0.1", "x0": "[1 0 0 0]"},
        "sampled": SAMPLED | {"Q": "[1 0; 0 0]", "R": "0.25"},
        "cross weight": DOUBLE | {"Q": "[4 0; 0 2]", "R": "1", "N": "[1; 0]"},
        "two inputs": {"A": "[0 1; 0 0]", "B": "[1 0; 0 1]", "Q": "I", "R": "I"},
        "tracking": {"A": "[0 1; -1 -1]", "B": "[0; 1]", "C": "[1 0]", "Q": "3", "R": "1", "r": "2"},
        "horizon": {"A": "2", "B": "1", "Q": "3", "R": "1/4", "horizon": "1", "S": "2", "x0": "1"},
        "steps": SAMPLED | {"Q": "I", "R": "1", "horizon": "4", "S": "I", "x0": "[1; 0]"},
        "not controllable": {"A": "[1 1; 0 -2]", "B": "[1; 0]", "Q": "I", "R": "1"},
        "least energy": {"A": "[1 0; 0 -2]", "B": "[1; 1]", "Q": "0", "R": "1"},
        "free input": SAMPLED | {"B": "[0; 1]", "Q": "1", "R": "0"},
        "Butterworth": {"G": "1/s^3", "Q": "1", "R": "rho", "assume": "rho > 0"},
        "scalar parameters": {"A": "a", "B": "b", "Q": "q", "R": "r", "assume": "q > 0, r > 0"},
        "rendezvous": DOUBLE | {"Q": "0", "R": "1", "horizon": "T", "S": "[q 0; 0 0]", "assume": "T > 0, q > 0"},
        "oscillating horizon": DOUBLE | {"Q": "[4 0; 0 0]", "R": "1", "horizon": "2"},
        "tracking on a horizon": {"A": "0", "B": "1", "Q": "1", "R": "1", "horizon": "2", "r": "t"},
        "tracking in steps": {"A": "1", "B": "1", "Q": "1", "R": "1", "horizon": "3", "r": "k", "discrete": True},
        "discounted": {"A": "0", "B": "1", "Q": "2 e^(-t)", "R": "e^(-t)", "horizon": "1"},
        "time-varying": {"A": "0", "B": "t", "Q": "0", "R": "1", "horizon": "1", "S": "1"},
    },
    "kalman_filter": {
        "random walk": {"A": "1", "C": "1", "Q": "1", "R": "2", "discrete": True},
        "noise at the input": DOUBLE | {"Q": "1", "R": "0.25"},
        "parameters": {"A": "a", "C": "1", "Q": "q", "R": "r", "assume": "q > 0, r > 0"},
        "sampled": SAMPLED | {"Q": "1", "R": "1"},
        "cart": CART | {"Q": "I", "R": "0.01"},
        "two outputs": MIMO | {"Q": "I", "R": "[2 1; 1 2]", "discrete": True},
        "correlated": {"A": "-1", "C": "1", "Q": "3", "R": "1", "N": "1"},
    },
}
