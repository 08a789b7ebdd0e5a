"""Problems of controllability, observability, Gramians and realizations."""


def _dual(given):
    """The same problem for the other side."""
    swapped = {"A": "A", "B": "C", "C": "B"}
    return {swapped.get(key, key): f"({value})'" if key in swapped else value for key, value in given.items()}


_PAIRS = {
    "controllable": {"A": "[0 1 0; 0 0 1; -6 -11 -6]", "B": "[0; 0; 1]"},
    "two inputs": {"A": "[1 1 0; 0 1 0; 0 0 1]", "B": "[0 1; 1 0; 1 0]"},
    "discrete": {"A": "[0.5 1; 0 2]", "B": "[1; 0]", "discrete": True},
    "hidden pair": {"A": "[0 1 0; -2 -2 0; 0 0 1]", "B": "[0; 0; 1]"},
    "with outputs": {"A": "[1 -1 2; 1 3 -4; 0 0 1]", "B": "[0; 1; 0]", "C": "[1 1 -1]"},
    "special values": {"A": "[0 1; -2 -3]", "B": "[1; b]"},
    "hidden parameter": {"A": "[a 0; 0 -1]", "B": "[0; 1]"},
    "no input": {"A": "[-1 0; 0 -2]", "B": "[0; 0]"},
    "scalar": {"A": "2", "B": "3"},
    "surds": {"A": "[0 sqrt(2); sqrt(2) 0]", "B": "[1; 1]"},
    "unstable cubic": {"A": "[0 1 0; 0 0 1; 1 1 0]", "B": "[0; 0; 1]"},
    "any damping": {"A": "[0 1; -k/m -c/m]", "B": "[0; 1/m]", "assume": "m > 0, k > 0, c > 0"},
    "physical": {"A": "[0 1; -k/m -c/m]", "B": "[0; 1/m]", "assume": "m > 0, k > 0, c > 0, c^2 < 4 k m"},
}
_BY_RANK = {
    "long output condition": {"A": "[a 0; 0 b]", "B": "[c 1; d f]", "C": "[g h]"},
    "many parameters": {"A": "[a 0 0; 0 b 0; 0 0 c]", "B": "[1; d; f]"},
    "hidden cubic": {"A": "[0 1 0 0; 0 0 1 0; -1 -2 -1 0; 1 0 0 -1]", "B": "[0; 0; 0; 1]"},
    "two inputs with parameters": {"A": "[1 0; 0 1]", "B": "[a 1; 1 a]"},
    "sampled oscillator": {"A": "[cos(T), sin(T); -sin(T), cos(T)]", "B": "[0; 1]", "discrete": True},
    "time-varying": {"A": "[t 0; -1 0]", "B": "[e^t; 2]"},
    "time-varying, deficient": {"A": "[0 1; -1 0]", "B": "[cos(t); -sin(t)]"},
    "time-varying, parameter": {"A": "[0 a; 0 t]", "B": "[0; 1]"},
    "changing with k": {"A": "[1 k; 0 1]", "B": "[0; 1]", "discrete": True},
}
_FUNCTIONS = {"common factor": {"G": "(s+1)/(s^2+3s+2)"}, "equation": {"equation": "y'' + 3y' + 2y = u' + 3u"}}
_BY_GRAMIAN = [
    _PAIRS["controllable"],
    _PAIRS["discrete"],
    _PAIRS["unstable cubic"],
    _BY_RANK["time-varying, deficient"],
]
_OSCILLATOR = {"A": "[0 1; -1 0]", "B": "[0; 1]"}
_CUBIC = {"A": "[0 1 0; 0 0 1; -1 -2 -1]", "B": "[0; 0; 1]"}
_GRAMIANS = {
    "observability": {"A": "[-1 1; 0 -2]", "C": "[1 0]", "kind": "observability"},
    "discrete": {"A": "[0.5 1; 0 0.25]", "B": "[0; 1]", "discrete": True},
    "horizon": {"A": "[-1 0; 0 -2]", "B": "[1; 1]", "horizon": "1"},
    "symbolic horizon": {"A": "[1 1; 0 1]", "B": "[0; 1]", "horizon": "T"},
    "parameters": {"A": "[0 1; -a -b]", "B": "[0; 1]", "assume": "a > 0, b > 0, b^2 < 4a"},
    "any damping": {"A": "[0 1; -a -b]", "B": "[0; 1]", "assume": "a > 0, b > 0"},
    "stable by assumption": {"A": "[-a 1; 0 -b]", "B": "[0; 1]"},
    "only an output": {"A": "[-1 1; 0 -2]", "C": "[1 1]"},
    "any number of samples": {"A": "[1/2 0; 0 1/3]", "B": "[1; 1]", "discrete": True, "horizon": "N"},
    "three samples": {"A": "[0 1; 2 0]", "C": "[1 0]", "kind": "observability", "discrete": True, "horizon": "3"},
    "cubic": _CUBIC,
    "cubic, horizon": _CUBIC | {"horizon": "2"},
    "function": {"G": "1/(s^2 + 2s + 2)"},
}
_ONLY_INTEGRAL = [
    _OSCILLATOR | {"horizon": "pi"},
    {"A": "[0 t; 0 0]", "B": "[0; 1]", "horizon": "[1, 2]"},
    {"A": "[0 0; t 0]", "C": "[0, e^-t]", "kind": "observability", "horizon": "T"},
    {"A": "[1 k; 0 1]", "B": "[0; 1]", "discrete": True, "horizon": "3"},
    {"A": "[0 1 0 0; 0 0 1 0; 0 0 0 1; 0 -1 -2 -1]", "B": "[0; 0; 0; 1]", "horizon": "1"},
]
_FOUR_PARTS = {"A": "[-1 0 1 0; 1 -2 1 1; 0 0 -3 0; 0 0 1 -4]", "B": "[1; 2; 0; 0]", "C": "[1 0 1 0]"}
_SPRINGS = {"A": "[-1 -1 -1; k1 0 0; k2 0 0]", "B": "[1; 0; 0]", "C": "[1 0 0]", "assume": "k1 > 0, k2 > 0"}

PROBLEMS = {
    "controllability": _PAIRS | _FUNCTIONS,
    "observability": {name: _dual(given) for name, given in _PAIRS.items()} | _FUNCTIONS,
    "gramian": _GRAMIANS,
    "steer": {
        "discrete": {"A": "[1 1; 0 1]", "B": "[0; 1]", "x0": "[1; 0]", "x1": "0", "horizon": "3", "discrete": True},
        "decaying": {"A": "[-0.5 0; 0 -1]", "B": "[0.5; 1]", "x0": "[10; -1]", "x1": "[0; 0]", "horizon": "2"},
        "deadbeat": {"A": "[-3 1; -2 0]", "B": "[1; -1]", "x0": "[a; b]", "x1": "0", "horizon": "2", "discrete": True},
        "oscillator": _OSCILLATOR | {"x0": "[1; 0]", "x1": "[0; 0]", "horizon": "pi"},
        "any horizon": {"A": "[0 1; 0 0]", "B": "[0; 1]", "x0": "[1; 0]", "x1": "0", "horizon": "T"},
        "two inputs": {"A": "[0 1; 0 0]", "B": "[1 0; 0 1]", "x0": "0", "x1": "[1; 1]", "horizon": "1"},
        "two samples of two": {
            "A": "[0 1; 0 0]",
            "B": "[1 0; 0 1]",
            "x0": "0",
            "x1": "[1; 1]",
            "horizon": "2",
            "discrete": True,
        },
        "within reach": {"A": "[-1 0; 0 -1]", "B": "[1; 1]", "x0": "0", "x1": "[2; 2]", "horizon": "1"},
        "one step": {"A": "[0 1; 0 0]", "B": "[0; 1]", "x0": "0", "x1": "[0; 3]", "horizon": "1", "discrete": True},
        "scalar": {"A": "a", "B": "1", "x0": "1", "x1": "0", "horizon": "T"},
        "in numbers": _CUBIC | {"x0": "[1; 0; 0]", "x1": "0", "horizon": "2"},
        "time-varying": {"A": "[0 t; 0 0]", "B": "[0; 1]", "x0": "0", "x1": "[1; 0]", "horizon": "1"},
    },
    "reconstruct": {
        "samples": {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 2]", "y": "1, 2", "u": "1, 0", "discrete": True},
        "step": {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]", "y": "1/2 + e^-t", "u": "step"},
        "derivatives": {"A": "[0 1; -2 -3]", "C": "[1 3]", "y": "y(0) = 1, y'(0) = a"},
        "two times": {"A": "[0 1; 0 0]", "B": "[0; 1]", "C": "[1 0]", "y": "y(1) = 1, y(2) = 4", "u": "1"},
        "sequence": {"A": "[1/2 0; 0 2]", "C": "[1 1]", "y": "3 (1/2)^k - 2^k", "discrete": True},
        "two outputs": {"A": "[0 1 0; 0 0 1; 0 0 0]", "C": "[1 0 0; 0 0 1]", "y": "[1 + t^2; 2]"},
        "table": {"A": "[0 1 0; 0 0 1; 0 0 0]", "C": "[1 0 0; 0 0 1]", "y": "[1 3; 2 0; 3 0]", "discrete": True},
        "direct term": {"A": "-1", "B": "1", "C": "2", "D": "3", "y": "5 + 4e^-t", "u": "1"},
        "time-varying": {"A": "[0 t; 0 0]", "C": "[1 0]", "y": "2 + 3t^2"},
        "function": {"G": "1/(s^2 + 1)", "y": "cos(t) + 2 sin(t)"},
    },
    "kalman_decomposition": {
        "four parts": _FOUR_PARTS,
        "no outputs": {"A": "[1 1 0; 0 1 0; 0 1 1]", "B": "[0 1; 1 0; 0 1]"},
        "parameters": _SPRINGS,
        "minimal": {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]"},
        "function": {"G": "(z - 0.5)/(z^2 - 0.25)"},
        "nothing": {"A": "[0 1; 0 0]", "B": "[0; 0]", "C": "[0 0]"},
    },
    "minimal": {
        "common factor": {"G": "(s+1)/(s^2+3s+2)"},
        "Gilbert": {"G": "[1/(s+1), 1/(s+2); 2/(s+1), 3/(s+1)]"},
        "four parts": _FOUR_PARTS,
        "repeated pole": {"G": "[(4s-10)/(2s+1), 3/(s+2); 1/((2s+1)(s+2)), (s+1)/(s+2)^2]"},
        "row": {"G": "[1/(z-0.5), z/(z^2+1)]"},
        "parameters": _SPRINGS,
        "zero with a parameter": {"G": "(s+a)/((s+1)(s+2))"},
        "equation": {"equation": "y'' + 3y' + 2y = u' + u"},
    },
    "balance": {
        "discrete": {"A": "1/2", "B": "1", "C": "3", "discrete": True},
        "surds": {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]"},
        "two inputs": {"A": "[-1 0; 0 -2]", "B": "[1 0; 0 1]", "C": "[3 0; 0 1]"},
        "cubic": _CUBIC | {"C": "[1 0 0]"},
        "parameters": {"A": "-a", "B": "b", "C": "c", "assume": "a > 0, b > 0, c > 0"},
        "all-pass": {"G": "(s-1)(s-2)/((s+1)(s+2))"},
        "two lags": {"G": "1/((s+a)(s+b))", "assume": "a > 0, b > 0"},
        "modes": {"A": "[-1 0; 0 -a]", "B": "[1; 1]", "C": "[1 1]", "assume": "a > 1"},
        "sampled": {"G": "1/(z(z-a))", "assume": "0 < a < 1"},
        "damping": {"G": "1/(s^2 + 2 zeta s + 1)", "assume": "zeta > 0"},
    },
}
SPECIAL = {
    ("controllability", "gramian"): _BY_GRAMIAN,
    ("observability", "gramian"): list(map(_dual, _BY_GRAMIAN)),
    ("gramian", "integral"): [*_GRAMIANS.values(), *_ONLY_INTEGRAL],
}
# Only the rank test takes these, so the tests of this family run the laws on them.
BY_RANK = {"controllability": _BY_RANK, "observability": {name: _dual(given) for name, given in _BY_RANK.items()}}
