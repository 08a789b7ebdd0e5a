"""Random loops for the tasks in the frequency domain, judged by python-control and NumPy."""

import control
import numpy as np
import sympy as sp

from symctrl.tasks import catalog
from symctrl.tasks.problem import read_problem

_LAGS = ["(s+1)", "(s+2)", "(s+5)", "(2s+1)", "(s+0.3)", "(s^2+s+4)", "(s^2+0.1s+9)", "(s^2+3s+1)", "(s^3+2s^2+3s+1)"]
_AWKWARD = ["s", "s", "s", "(s-1)", "(s^2+4)", "(s^2-s+2)", "(s+sqrt(2))", "(s^2-2)"]
_SAMPLED = [
    "(z-1)",
    "z",
    "(z-0.5)",
    "(z+0.2)",
    "(z-0.9)",
    "(z^2-z+0.5)",
    "(z-1.5)",
    "(z+1)",
    "(z^2+1)",
    "(z^3-0.2z+0.1)",
]
_GAINS = ["1", "2", "5", "10", "40", "0.5", "0.1", "300", "-2"]


def loop(rng, sampled=0.2, delayed=0.15, parameters=0.1):
    discrete = rng.random() < sampled
    factors = _SAMPLED if discrete else _LAGS + _AWKWARD
    below = rng.choices(factors, k=rng.randint(1, 3))
    linear = [factor for factor in factors if "^" not in factor or rng.random() < 0.3 * (len(below) > 2)]
    above = [factor for factor in rng.choices(linear, k=rng.randint(0, min(len(below), 2))) if factor not in below]
    gain = rng.choice(_GAINS)
    if rng.random() < parameters:
        gain, below = rng.choice([("K", below), (gain, [*below[:1], "(z-a)" if discrete else "(T s+1)"])])
    delay = [f"e^(-{rng.choice(['1', '0.2', '0.05'])}s)"] * (not discrete and rng.random() < delayed)
    return {"G": f"{'*'.join([gain, *above, *delay])}/({'*'.join(below)})"}


def _plant(rng):
    """Mostly a stable process, perhaps with an integrator or a delay, since the designs are made for those."""
    if rng.random() < 0.25:
        return loop(rng, sampled=0, parameters=0.03)
    below = [*rng.choices(_LAGS, k=rng.randint(1, 2)), rng.choice(["s", *_LAGS[:5]])]
    above = [rng.choice([*_GAINS[:-1], "K"]), *[f"e^(-{rng.choice(['0.2', '0.05'])}s)"] * (rng.random() < 0.4)]
    return {"G": f"{'*'.join(above)}/({'*'.join(below)})"}


GENERATORS = {
    "frequency_response": lambda rng: loop(rng) | rng.choice([{}, *({"omega": w} for w in ("1", "2", "0.3", "pi/3"))]),
    "bode": loop,
    "margins": loop,
    "nyquist": loop,
    "lead": lambda rng: (
        _plant(rng) | {"crossover": rng.choice(["1", "3", "0.5"]), "phase_margin": rng.choice(["45", "60"])}
    ),
    "lag": lambda rng: _plant(rng) | {"factor": rng.choice(["3", "10"])} | rng.choice([{}, {"crossover": "0.7"}]),
    "ziegler_nichols": lambda rng: _plant(rng) | {"controller": rng.choice(["P", "PI", "PID"])},
}


def _function(expr):
    """As python-control's transfer function; None with a delay or a parameter."""
    (x, *others) = sorted(expr.free_symbols, key=lambda symbol: symbol.name not in "sz") or [sp.Symbol("s")]
    if others or expr.has(sp.exp):
        return None
    top, bottom = ([float(c) for c in sp.Poly(part, x).all_coeffs()] for part in sp.fraction(sp.together(expr)))
    return control.tf(top, bottom, 1 if x.name == "z" else 0)


def _given(givens):
    return _function(read_problem(catalog.load("bode"), (), {"G": givens["G"]}).givens["system"].G[0].doit())


def _value(G, frequency):
    return complex(G(np.exp(1j * frequency) if G.isdtime() else 1j * frequency))


def _distances(G, roots):
    """Positive for an unstable root."""
    return np.abs(roots) - 1 if G.isdtime() else np.real(roots)


def frequency_response(givens, results):
    G = _given(givens)
    if G is not None and "omega" in givens and results["phase"] is not None:
        value = _value(G, float(sp.sympify(givens["omega"])))
        assert np.isclose(float(results["magnitude"]) * np.exp(1j * np.radians(float(results["phase"]))), value)


def bode(givens, results):
    G = _given(givens)
    if G is not None and results["peak"] is not sp.oo and _distances(G, G.poles()).max() < -1e-6:
        grid = np.linspace(0, np.pi, 20001) if G.isdtime() else np.logspace(-4, 6, 100001)
        gains = np.abs(G(np.exp(1j * grid) if G.isdtime() else 1j * grid))
        assert np.isclose(float(results["peak"]), gains.max(), rtol=1e-3)
        if results["bandwidth"] not in (None, sp.oo):
            assert np.isclose(float(results["bandwidth"]), grid[np.argmax(gains < gains[0] / 2**0.5)], 1e-3, 2e-4)


def margins(givens, results):
    """python-control is not asked about roots on the axis, where it takes a jump of the phase for a crossing."""
    G = _given(givens)
    if G is None or G.isdtime() or any(abs(p.real) < 1e-4 < abs(p.imag) for p in (*G.poles(), *G.zeros())):
        return
    gains, phases, _, _, at_gain, _ = control.stability_margins(G, returnall=True)
    phases = [abs(margin) for margin, frequency in zip(phases, at_gain, strict=True) if frequency > 1e-4]
    if phases and results["gain_crossover"] != 0:
        assert np.isclose(abs(float(results["phase_margin"])), min(phases), atol=1e-3)
    gains = [abs(np.log(gain)) for gain in gains if 1e-9 < gain < 1e9]
    if gains and results["phase_crossover"] is not sp.oo and results["gain_margin"] != 1:
        assert abs(np.log(float(results["gain_margin"]))) <= min(gains) + 1e-6
        assert np.isclose(float(results["gain_margin"]) * _value(G, float(results["phase_crossover"])), -1)


def nyquist(givens, results):
    G = _given(givens)
    if G is not None and results["encirclements"] is not None:
        distances = _distances(G, control.feedback(G).poles())
        assert results["closed_loop_rhp"] == np.sum(distances > 1e-7)
        assert results["stable"] == bool(np.all(distances < -1e-7))


def lead(givens, results):
    G = _given(givens)
    if G is not None and results["N"] != 1:
        K, N, b, frequency = (float(x) for x in (results["K"], results["N"], results["b"], givens["crossover"]))
        value = _value(G * control.tf([K * N, K * N * b], [1, b * N]), frequency)
        assert np.isclose(value, -np.exp(1j * np.radians(float(givens["phase_margin"]))))


def lag(givens, results):
    G = _given(givens)
    if G is not None and "crossover" not in givens:
        assert np.isclose(abs(_value(G, 10 * float(results["a"]))), 1)


ORACLES = {function.__name__: function for function in (frequency_response, bode, margins, nyquist, lead, lag)}
