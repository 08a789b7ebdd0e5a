"""Problems in the frequency domain, and compensator designs."""

_MODEL = {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[10 0]"}
_SAMPLED = "(0.368z + 0.264)/((z - 1)(z - 0.368))"


def _loops(**functions):
    return {name: {"G": G} for name, G in functions.items()}


PROBLEMS = {
    "frequency_response": {
        "past half a turn": {"G": "8/(s+1)^3", "omega": "3 rad/s"},
        "function of omega": {"G": "5(1-s)/((s+1)(s^2+s+4))"},
        "delay": {"G": "2e^(-s)/(s+2)", "omega": "2"},
        "sampled": {"G": "1/(z-0.5)", "omega": "pi/2"},
        "sampled pair": {"G": "(z+0.5)/(z^2-z+0.5)", "omega": "1"},
        "sampled function": {"G": "z/(z-1/2)"},
        "unstable": {"G": "2/(s-1)", "omega": "1"},
        "parameters": {"G": "K/(T s+1)", "omega": "1/T"},
        "oscillator": {"G": "1/(m s^2+c s+k)", "omega": "w"},
        "resonance": {"G": "1/(s^2+4)", "omega": "2"},
        "notch": {"G": "(s^2+4)/(s+1)^2", "omega": "2"},
        "cubic": {"G": "1/(s^3+2s^2+3s+1)", "omega": "2"},
        "hertz": {"G": "1/(0.01s+1)", "omega": "50 Hz"},
        "static": {"G": "-3/(s+1)", "omega": "0"},
        "model": _MODEL | {"omega": "1"},
        "at its corner": {"G": "wn^2/(s^2+2 zeta wn s+wn^2)", "omega": "wn"},
        "matrix": {"G": "[1/(s+1), 0; e^(-s)/(s+2), 2]", "omega": "1"},
        "two outputs": _MODEL | {"C": "[1 0; 0 1]"},
        "unstable entry": {"G": "[1/s, 1/(s+1)]", "omega": "2"},
        "equation": {"equation": "y'' + 2y' + 5y = u' + u", "omega": "sqrt(5)"},
    },
    "bode": _loops(
        integrator="100(s+1)/(s(s+10)(s+100))",
        second_order="4/(s^2+s+4)",
        right_zero="(1-2s)/((5s+1)(s/10+1))",
        lightly_damped="1/((s+1)(s^2+0.02s+4))",
        undamped="1/((s+1)(s^2+4))",
        unstable="10/((s-1)(s+5))",
        lead="(s+1)/(s+10)",
        band_pass="s/(s^2+s+1)",
        all_pass="(1-s)/(1+s)",
        surds="1/(s^2+3s+1)",
        cubic="1/(s^3+2s^2+3s+1)",
        delay="e^(-0.5s)/(s+1)^2",
        improper="s+1",
        sampled="0.2/(z^2-1.2z+0.6)",
        parameters="K/(T s+1)",
    )
    | {
        "standard": {"G": "wn^2/(s^2+2 zeta wn s+wn^2)", "assume": "wn > 0, 0 < zeta < 1/2"},
        "model": _MODEL,
    },
    "margins": _loops(
        negative="27/(s+1)^3",
        conditional="100(s+1)^2/(s^3(s+6)^2)",
        delay="2e^(-s)/(s+1)",
        two_crossovers="1/(2s^2+s+2)",
        delayed_integrator="e^(-s)/s",
        sampled=_SAMPLED,
        nyquist_frequency="0.5/(z-1)",
        unstable_plant="2/(s-1)",
        no_crossing="1/(s+2)",
        edge="6/(s(s+1)(s+2))",
        double_integrator="1/s^2",
        undamped="(s+1)/(s(s^2+4))",
        right_zero="(1-s)/(2(1+s))",
        decimals="50/(5s^3+10.25s^2+6.25s+1)",
        gain="K/(s(s+1))",
        surd="sqrt(2)/(s(s+1))",
        flat_crossover="(s+1)/(s(s^2-s+2))",
        all_pass="(1-s)/(1+s)",
        pure_delay="e^(-s)",
        gain_and_delay="K e^(-L s)/s",
        unwieldy="((1 - e^(-1/4) cos(1/2)) z + e^(-1/2) sin(1/2)/3)/((z - 1)(z^2 - 2 e^(-1/4) cos(1/2) z + e^(-1/2)))",
    )
    | {"model": _MODEL, "named crossover": {"G": "K/(s(s+1)(s+2))", "assume": "K > 0"}},
    "nyquist": _loops(
        unstable_plant="2/(s-1)",
        conditional="100(s+1)^2/(s^3(s+6)^2)",
        double_integrator="1/(s^2(s+1))",
        unstable_with_integrator="2(s+3)/(s(s-1))",
        undamped="(s+1)/(s(s^2+4))",
        through="6/(s(s+1)(s+2))",
        real="1/(s^2-2)",
        delay="3e^(-s)/(s+1)",
        sampled=_SAMPLED,
        gain="K/(s(s+1)(s+2))",
        two_sided_gain="K/(s+1)^3",
        hidden="(s-1)/((s-1)(s+2))",
        improper="(s-2)^2/(s+1)",
        parameters="K/(s(T s+1))",
        gain_with_delay="K e^(-0.8s)/(s+1)",
        delayed_integrator="K e^(-s)/s",
        open_delay="2e^(-L s)/(s-1)",
    )
    | {"model": _MODEL},
    "lead": {
        "surds": {"G": "1/s^2", "crossover": "1", "phase_margin": "60°"},
        "whole": {"G": "1/(s(s+1))", "crossover": "sqrt(3)", "phase_margin": "60"},
        "delay": {"G": "e^(-0.1s)/(s(s+1))", "crossover": "2 rad/s", "phase_margin": "45 deg"},
        "unstable": {"G": "1/(s^2-1)", "crossover": "3", "phase_margin": "45"},
        "needless": {"G": "1/(s(s+1))", "crossover": "0.5", "phase_margin": "45"},
        "parameters": {"G": "k/s^2", "crossover": "w", "phase_margin": "30"},
        "model": _MODEL | {"crossover": "10", "phase_margin": "50"},
    },
    "lag": {
        "given crossover": {"G": "1/(s(s+1)(s+2))", "factor": "10", "crossover": "0.5"},
        "surd": {"G": "10/(s+1)", "factor": "20 dB"},
        "parameter": {"G": "8/(s+1)^2", "factor": "M", "assume": "M > 1"},
        "cubic": {"G": "1/(s(s+1)(s+2))", "factor": "4"},
        "delay": {"G": "2e^(-0.2s)/(s+1)", "factor": "4"},
    },
    "ziegler_nichols": {
        "dead time": {"G": "2e^(-s)/(5s+1)"},
        "measured": {"K0": "8", "T0": "3.6 s", "controller": "PI"},
        "symbols": {"a": "a", "b": "b"},
        "two lags": {"G": "1/((s+1)(s+2))", "controller": "P"},
        "delayed lags": {"G": "e^(-s)/(s+1)^2"},
    },
}
SPECIAL = {
    ("ziegler_nichols", "step"): [
        {"G": "2e^(-s)/(5s+1)"},
        {"G": "K e^(-L s)/(T s+1)", "controller": "PI"},
        {"G": "1/(s+1)^3"},
        {"G": "1/((s+1)(s+2))", "controller": "P"},
        {"G": "6/((s+1)(s+2)(s+3))"},
        {"G": "1/(s(s+1)(s+5))"},
        {"G": "e^(-s)/s"},
        {"G": "(1-s)/(s^2+s+1)"},
        {"a": "0.2", "b": "0.8"},
    ],
    ("ziegler_nichols", "frequency"): [
        {"G": "1/(s(s+1)(s+5))"},
        {"G": "1/(s+1)^3", "controller": "PI"},
        {"G": "e^(-s)/(s+1)", "controller": "P"},
        {"G": "(s+1)^2/(s^3(s+6)^2)"},
        {"G": "k/(s(s+a)(s+b))"},
        {"K0": "K0", "T0": "T0"},
    ],
}
TOO_LONG_TO_READ_BACK = {"named crossover"}
