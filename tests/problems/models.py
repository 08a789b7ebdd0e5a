"""Problems for the tasks on models, and the ways between them."""

PLANT = {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]"}
TWO_BY_TWO = {"A": "[-1 1 0; 0 -2 1; 0 0 -3]", "B": "[1 0; 0 0; 1 1]", "C": "[1 0 0; 0 1 1]", "D": "[0 1; 0 0]"}
SAMPLED = {"A": "[0 1; -1/8 3/4]", "B": "[0; 1]", "C": "[1 0]", "D": "2", "discrete": True}
MASS = {"A": "[0 1; -k/m 0]", "B": "[0; 1/m]", "C": "[1 0]", "assume": "m > 0, k > 0"}
SERVO = {"A": "[0 1; 0 -2]", "B": "[0; 1]", "C": "[4 0]"}
SAMPLED_SERVO = "(0.368z + 0.264)/((z - 1)(z - 0.368))"

SYSTEMS = {
    "direct term": {"G": "(2s^2+1)/(s^2+2s+10)"},
    "repeated pole": {"G": "2/((s+1)(s+2)^2)"},
    "common factor": {"G": "(s+1)/((s+1)(s+2))"},
    "repeated pair": {"G": "1/(s^2+2s+5)^2"},
    "cubic": {"G": "1/(s^3+2s^2+3s+1)"},
    "in z": {"G": "(z^-1 - z^-3)/(1 + 3z^-1 + 2z^-2)"},
    "matrix": {"G": "[1/(s+1), 2/(s+2); s/(s+1), 1/(s^2+1)]"},
    "equation": {"equation": "m y'' + c y' + k y = u", "assume": "m > 0, c > 0, k > 0"},
    "two equations": {"equation": ["y1' + 2y1 - y2 = u1", "y2' + 3y2 = u1 + u2"]},
    "states": {"A": "[1 1 -2; 0 -1 1; 0 -2 -3]", "B": "[1; 0; 1]", "C": "[2 0 1]", "D": "1"},
    "two inputs": {"A": "[1 1 0; 0 2 1; 1 0 -1]", "B": "[1 0; 0 0; 1 1]", "C": "[1 0 0; 0 1 1]", "discrete": True},
}
FORMS = ("controllable", "observable", "markov", "jordan", "modal")
CHANGES = {
    "two inputs": {**TWO_BY_TWO, "T": "[1 1 0; 0 1 2; 1 0 1]"},
    "sampled": {**SAMPLED, "T": "[0.5 1; 0 2]"},
    "parameters": {**MASS, "T": "[1 0; a b]"},
    "rotating": {"A": "[0 1; -1 -1]", "B": "[0; 1]", "T": "[cos t, sin t; -sin t, cos t]"},
    "growing": {**SAMPLED, "T": "[2^k 0; k 1]"},
    "only A": {"A": "[1 2; 3 4]", "T": "[e^-t te^-t; 0 e^-t]"},
}
PAIRS = {
    "models": {**PLANT, "A2": "[-1 0; 0 -2]", "B2": "[1; 1]", "C2": "[1 -1]"},
    "other blocks": {"A": "[1 1; 0 1]", "A2": "[1 0; 0 1]"},
    "other output": {**PLANT, "A2": "[-1 0; 0 -2]", "B2": "[1; 1]", "C2": "[1 1]"},
    "complex": {"A": "[0 1; -5 -2]", "A2": "[-1 2; -2 -1]"},
    "cubic": {"A": "[0 1 0; 0 0 1; -1 -1 0]", "A2": "[0 0 -1; 1 0 -1; 0 1 0]"},
    "chains": {"A": "[2 0 0; 0 2 0; 3 1 2]", "A2": "[2 1 0; 0 2 0; 0 0 2]"},
    "observed": {"A": "[0 1; -2 -3]", "C": "[1 0]", "A2": "[-3 1; -2 0]", "C2": "[1 0]"},
    "hidden mode": {"A": "[-1 0; 0 -2]", "B": "[1; 0]", "A2": "[-1 1; 0 -2]", "B2": "[2; 0]"},
    "singular solutions": {"A": "[1 0; 0 1]", "B": "[0; 0]", "A2": "[1 0; 0 1]", "B2": "[1; 0]"},
    "other polynomial": {"A": "[1 2; 3 4]", "A2": "[1 0; 0 4]"},
    "other size": {"A": "[1 2; 3 4]", "A2": "5"},
    "parameters": {"A": "[0 1; -k -c]", "A2": "[-c 1; -k 0]"},
    "for one value": {"A": "[0 1; -2 -3]", "A2": "[-1 0; 0 a]"},
}
POLES = {
    "model": {**PLANT, "C": "[3 1]"},
    "in z": {"G": "(z+1)/(z^2 - z + 0.5)"},
    "hidden mode": {**PLANT, "C": "[1 1]"},
    "two inputs": TWO_BY_TWO,
    "tall": {"A": "[-1 0; 0 -2]", "B": "[1; 1]", "C": "[1 1; 2 2]"},
    "matrix": {"G": "[1/(s+1), 2/(s+3); 1/(s+1), 1/(s+1)]"},
    "wide matrix": {"G": "[(s-1)/(s+1), (s-1)/(s+2)]"},
    "common factor": {"G": "(s+1)/((s+1)(s+2)^2)"},
    "cubic": {"G": "(s^2+2)/(s^3+2s^2+3s+1)"},
    "parameters": {"G": "K(s+a)/((Ts+1)(s+2))"},
    "delay": {"G": "e^(-2s)(s-1)/(s+2)"},
    "equation": {"equation": "y'' + 3y' + 2y = u' + 4u"},
    "only A": {"A": "[0 1; -1 0]"},
    "integrator": {"G": "(s+1)/(s(s+2))"},
    "damping": {"G": "1/(s^2 + 2 zeta s + 1)", "assume": "zeta > 0"},
}
CART = {
    "equation": [
        "(M + m) x'' + m l theta'' cos(theta) - m l theta'^2 sin(theta) = F",
        "l theta'' + x'' cos(theta) = g sin(theta)",
    ],
    "inputs": "F",
    "g": "x, theta",
    "assume": "M > 0, m > 0, l > 0, g > 0",
}
NONLINEAR = {
    "pendulum": {"f": ["x2", "-g/l sin(x1) + u"], "states": ["x1", "x2"], "assume": "g > 0, l > 0"},
    "predators": {"f": "x(2 - y), y(x - 3)", "states": "x, y"},
    "tank": {"f": "(q - a sqrt(h))/S", "states": "h", "inputs": "q", "at": "q=q0", "assume": "a > 0, q0 > 0, S > 0"},
    "cart": {**CART, "at": "x=0, theta=0"},
    "cart anywhere": CART,
    "trajectory": {"f": ["x2", "2x1^3 - u x2"], "at": "x1=1/t"},
    "turning": {"equation": "r'' = r theta'^2 - 1/r^2 + u1; r theta'' + 2 r' theta' = u2", "at": "r=1, theta=t"},
    "map": {"f": "x[k+1] = 3x[k](1 - x[k]) + u[k]"},
    "circle": {"f": "x1^2 + x2^2 - 5, x1^2 - x2^2 + 3"},
    "drag": {"equation": "m v' = u - c v abs(v)", "at": "v=2"},
    "Van der Pol": {"equation": "y'' - mu (1 - y^2) y' + y = u", "g": "y + u^2"},
    "cubic": {"f": "1 - x - x^3"},
    "levitation": {"f": "v, g - i^2/x^2, u - i", "states": "x, v, i", "at": "x=1", "assume": "g > 0"},
}
SAMPLINGS = {
    "lag": {"G": "a/(s+a)", "T": "T", "assume": "a > 0, T > 0"},
    "model": {**PLANT, "T": "0.1"},
    "double integrator": {"G": "1/s^2", "T": "h"},
    "whole delay": {"G": "e^(-0.2s)(s+3)/(s+1)^2", "T": "0.1"},
    "equation": {"equation": "y'' + 4y = u", "T": "1/4"},
    "parameters": {**MASS, "T": "h"},
}
SEVERAL = {
    "two inputs": {**TWO_BY_TWO, "T": "1"},
    "matrix": {"G": "[1/(s+1), 0; 2, 1/s]", "T": "1/3"},
}
HELD = {
    "fractional delay": {"G": "e^(-9s/4)/(s+1)", "T": "1"},
    "delayed wave": {"G": "e^(-s/3)/(s^2+2s+5)^2", "T": "1"},
    "half period": {"G": "1/(s^2+1)", "T": "pi"},
    "cubic": {"G": "1/(s^3+2s^2+3s+1)", "T": "0.5"},
    "two delays": {"G": "(1 - e^(-1.5s))/s", "T": "1"},
    "symbolic delay": {"G": "e^(-L s)/(s+1)", "T": "T", "assume": "T > 0, 2T < L < 3T"},
    "long column, complex": {"A": "[0 1; -5 -2]", "B": "[0; 1]", "C": "[1 0]", "T": "0.1"},
    "static": {"G": "2", "T": "1"},
    "long coefficients": {"G": "2.5/((s+a)(s^2+4))", "T": "0.1"},
}
IMPROPER = {"G": "Kp + Ki/s + Kd s", "T": "h"}


def diagram(equations, source="R", output="Y"):
    return {"equations": equations, "input": source, "output": output}


# The methods of discretize give different models, so each is listed by itself.
SPECIAL = {
    **{
        ("discretize", rule): [*SAMPLINGS.values(), *SEVERAL.values(), IMPROPER]
        for rule in ("tustin", "euler", "backward_euler")
    },
    ("discretize", "matched"): list(SAMPLINGS.values()),
}
PROBLEMS = {
    "transfer_function": SYSTEMS,
    "realize": {f"{name}, {form}": {**given, "form": form} for name, given in SYSTEMS.items() for form in FORMS}
    | {
        "diagonal": {"G": "32/(s(s+4)(s+8))", "form": "diagonal"},
        "other layout": {**SYSTEMS["states"], "form": "observable", "layout": "last"},
        "initial values": {"equation": "y'' + 3y' + 2y = u' + 4u", "initial": "y(0)=1, y'(0)=0"},
        "past values": {"equation": "y[k] - y[k-1]/2 = u[k]", "initial": "y[-1]=2"},
        "initial state": {**SYSTEMS["states"], "initial": "[1 0 2]"},
    },
    "linearize": NONLINEAR,
    "discretize": SAMPLINGS | SEVERAL | HELD,
    "change_basis": CHANGES,
    "similarity": PAIRS,
    "poles_zeros": POLES,
    "feedback": {
        "unity": {"G": "10/(s(s+1))"},
        "rate feedback": {"G": "K/(s(s+1))", "H": "1 + b s"},
        "matrices": {"G": "[1/s, 0; 0, 1/(s+1)]", "H": "[1 2; 0 1]"},
        "positive": {"G": "2/(s+3)", "H": "1/(s+1)", "sign": 1},
        "names": {"G": "G(s)", "H": "H(s)"},
        "time constant": {"G": "K/(T s + 1)", "H": "0.5"},
        "cancelling": {"G": "(s-1)/(s(s+2))", "H": "1/(s-1)"},
        "delay": {"G": "2 e^(-s)/(0.5s + 1)"},
        "sampled": {"G": SAMPLED_SERVO, "H": "z^-1"},
        "constant": {"G": "10", "H": "1/(z - 0.5)"},
        "model": SERVO,
        "equation": {"equation": "y' + 2y = 3u", "H": "sqrt(2)"},
        "wide": {"G": "[1/s, 1/(s+1)]", "H": "[1; 2]"},
        "sum": {"G": "3/(s+1)*3/(s^2+4s) - 3/(s^2+4s)"},
    },
    "block_diagram": {
        "loops apart": diagram(["X1 = R - H1*X2", "X2 = G1*X1", "X3 = X2 - H2*X4", "X4 = G2*X3", "Y = X4 + G3*R"]),
        "numbers": diagram("E = R - Y; V = 10E - 2W; W = V/(s + 1); Y = W/s"),
        "disturbance": diagram("E = R - Y\nU = (Kp + Ki/s)*E\nY = (U + W)/(s + 1)", "W"),
        "error": diagram("E = R - Y, U = K E + F R, Y = U/(s(s + 2))", output="E"),
        "arguments": diagram("E(s) = R(s) - H(s)C(s); C(s) = G(s)E(s)", "R(s)", "C(s)"),
        "motor": diagram("(L s + R) I = V - Kb w; (J s + b) w = Kt I; s theta = w", "V", "theta"),
        "side by side": diagram("E = R - H1 Y - H2 Y; Y = G1 E + G2 E"),
        "self-loop": diagram("X = U + 0.5 X/z; Y = X + X/z", "U"),
        "no loop": diagram("A = G1 R; Y = G2 A - G3 R"),
        "no path": diagram("A = G1 R; Y = D - G2 Y"),
        "delay": diagram("E = R - Y; Y = e^(-2s) E/s"),
    },
}
