"""Generated problems of the transforms, against quadrature, recursion and SciPy."""

import numpy as np
import scipy.linalg
import scipy.signal
import sympy as sp
from scipy.integrate import quad

from tests.campaign import typed
from tests.campaign.floats import LATER, PLACE, assert_close, found, fraction, given, samples, signal_of, simulated
from tests.campaign.typed import R, Typed, k, s, t, z


def _in_s(rng):
    F = typed.rational(rng, s, excess=rng.choice([-1, -1, -1, 0, 1]))
    if rng.random() < 0.15:
        return {"F": Typed(f"e^(-s/2) {F}", sp.exp(-s / 2) * F.value)}
    return {"F": F}


def _with_step(rng):
    """The transform of a step response, or of any signal."""
    variable, top, bottom = rng.choice([(s, s**0, s), (z, z, z - 1)])
    F = typed.rational(rng, variable, 3)
    return {"F": rng.choice([F, Typed(f"{top}/({bottom}) * {F}", top / bottom * F.value)])}


def _convolve(rng):
    variable = rng.choice([t, k])
    return {"f": typed.signal(rng, variable, 2), "g": typed.signal(rng, variable, 2, 1)}


def _equation(rng, variable):
    """Its value is the coefficients of y and of u, in falling order."""
    left = sp.Poly(typed.product(typed.factors(rng, s, rng.randint(1, 3), typed.flavour(rng))).value, s).all_coeffs()
    right = [entry.value for entry in typed.entries(rng, rng.randint(0, 1))] + [sp.S.One]

    def side(name, coefficients):
        names = (name + "'" * n if variable == t else f"{name}[k+{n}]" for n in reversed(range(len(coefficients))))
        return " + ".join(f"({typed.written(c)}) {one}" for c, one in zip(coefficients, names, strict=True) if c)

    start = typed.entries(rng, len(left) - 1, rng.choice([(), typed.DECIMALS]))
    names = ["y" + "'" * n + "(0)" if variable == t else f"y[{n}]" for n in range(len(start))]
    initial = ", ".join(f"{name} = {value}" for name, value in zip(names, start, strict=True))
    return {
        "equation": Typed(f"{side('y', left)} = {side('u', right)}", (sp.Matrix(left), sp.Matrix(right))),
        "initial": Typed(initial, sp.Matrix([value.value for value in start])),
        "u": typed.signal(rng, variable, 2),
    }


GENERATORS = {
    "partial_fractions": lambda rng: {"F": typed.rational(rng, s, 5, excess=rng.choice([-1, 1]))},
    "laplace": lambda rng: {"f": typed.signal(rng, t)},
    "z_transform": lambda rng: {"f": typed.signal(rng, k)},
    "inverse_laplace": _in_s,
    "inverse_z": lambda rng: {"F": typed.rational(rng, z)},
    "initial_value": _with_step,
    "final_value": _with_step,
    "convolve": _convolve,
    "solve_ode": lambda rng: _equation(rng, t),
    "solve_difference": lambda rng: _equation(rng, k),
}


def impulse_samples(expr, count):
    above, below = fraction(expr, z)
    return scipy.signal.lfilter(np.pad(above, (len(below) - len(above), 0)), below, np.eye(count)[0])


def partial_fractions(givens, results):
    assert_close(found(results["expansion"], {s: PLACE}), given(givens["F"], {s: PLACE}))


def laplace(givens, results):
    f, impulses = signal_of(givens["f"])
    theirs = quad(lambda time: f(time) * np.exp(-4 * time), 0, 25, points=[1], limit=200)[0]
    assert_close(found(results["F"], {s: 4}), theirs + sum(np.exp(-4 * time) for time in impulses))


def z_transform(givens, results):
    assert_close(found(results["F"], {z: 7}), samples(givens["f"], 30) @ 7.0 ** -np.arange(30))


def inverse_laplace(givens, results):
    delay = R(1, 2) * int(givens["F"].value.has(sp.exp))
    above, below = fraction(givens["F"].value * sp.exp(delay * s), s)
    proper = np.polydiv(above, below)[1]
    if len(below) > 1 and proper.any():
        theirs = scipy.signal.impulse((proper, below), T=[0, float(LATER - delay)])[1][-1]
        assert_close(found(results["f"], {t: LATER}), theirs)


def inverse_z(givens, results):
    theirs = impulse_samples(givens["F"].value, 8)
    assert_close([found(results["f"], {k: n}) for n in range(8)], theirs)
    assert_close(found(results["samples"]), theirs[:6])


def initial_value(givens, results):
    F = givens["F"].value
    if F.has(z):
        assert_close(found(results["value"]), impulse_samples(F, 1))
    elif F.has(s):
        above, below = fraction(F * s, s)
        assert_close(found(results["value"]), np.polydiv(above, below)[0][-1])


def final_value(givens, results):
    """With parameters, the result may rest on an assumption that the values here do not meet."""
    F = givens["F"].value
    variable, place = (z, 1) if F.has(z) else (s, 0)
    above, below = fraction(F * (variable - place), variable)
    poles = np.roots(below)
    if all((abs(poles) - 1 if place else poles.real) < -1e-4):
        assert_close(found(results["value"]), np.polyval(above, place) / np.polyval(below, place))
    elif F.free_symbols == {variable}:
        assert results["value"] is None


def convolve(givens, results):
    if givens["f"].value.has(k):
        theirs = np.convolve(samples(givens["f"], 7), samples(givens["g"], 7))[:7]
        assert_close([found(results["h"], {k: n}) for n in range(7)], theirs)
        return
    (f, in_f), (g, in_g), end = signal_of(givens["f"]), signal_of(givens["g"]), float(LATER + 1)
    theirs = quad(lambda time: f(time) * g(end - time), 0, end, points=[1, end - 1])[0]
    theirs += sum(g(end - time) for time in in_f) + sum(f(end - time) for time in in_g)
    assert_close(found(results["h"], {t: LATER + 1}), theirs)


def solve_ode(givens, results):
    """The free part starts from the derivatives as states; the forced part from rest."""
    left, right = (given(side).ravel() for side in givens["equation"].value)
    A, B, C, D = scipy.signal.tf2ss(right, left)
    forced = simulated(A, B, C, D, givens["u"], np.zeros(len(A)), float(LATER))[0]
    free = (scipy.linalg.expm(A * float(LATER)) @ given(givens["initial"])[::-1])[-1]
    assert_close(found(results["free"], {t: LATER}), free)
    assert_close(found(results["y"], {t: LATER}), free + forced, 1e-6)


def solve_difference(givens, results):
    left, right = (given(side).ravel()[::-1] for side in givens["equation"].value)
    y, u = list(given(givens["initial"]).ravel()), samples(givens["u"], 9)
    for n in range(6):
        y.append(right @ u[n : n + len(right)] - left[:-1] @ y[n:])
    assert_close([found(results["y"], {k: n}) for n in range(len(y))], y)


ORACLES = {task: globals()[task] for task in GENERATORS}
