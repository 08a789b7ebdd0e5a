"""Givens and results as NumPy numbers, at parameter values where nothing special happens."""

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.linalg import block_diag
from scipy.signal import tf2ss

from symctrl.algebra.numeric import Point
from tests.campaign.typed import R, T, a, b, c, k, s, t, w, z

VALUES = {a: R(731, 1000), b: R(1377, 1000), c: R(-419, 1000), w: R(1213, 1000), T: R(287, 1000)}
PLACE = R(431, 100) + sp.I * R(127, 100)
AT_PLACE = {s: PLACE, z: PLACE}
LATER = R(173, 100)


def given(typed, at=None):
    """The meaning of a generated text, by sympy alone."""
    value = sp.S(getattr(typed, "value", typed).xreplace(VALUES | (at or {})))
    return _plain(np.array(value.evalf(30).tolist() if value.is_Matrix else value.evalf(30), dtype=complex))


def found(result, at=None):
    """A result; None where it is that, or is NaN in this case. Digits of roots come from `Point`, which is quick."""
    result = in_this_case(result)
    if isinstance(result, (tuple, sp.Tuple)):
        return np.array([found(item, at) for item in result])
    if isinstance(result, sp.MatrixBase):
        return np.array([found(entry, at) for entry in result]).reshape(result.shape)
    if result is None or result is sp.nan:
        return None
    return _plain(np.array(complex(result if result.is_infinite else Point(VALUES | (at or {}), 40)(result))))


def in_this_case(result):
    while isinstance(result, sp.Piecewise) and _by_parameters(result):
        result = next((value for value, condition in result.args if condition.subs(VALUES)), None)
    return sp.S(result) if isinstance(result, int) else result


def _by_parameters(cases):
    return all(condition.free_symbols <= set(VALUES) for _, condition in cases.args)


def label(result):
    return str(in_this_case(result))


def truth(result):
    return bool(sp.S(result).subs(VALUES))


def _plain(array):
    return (array if array.imag.any() else array.real)[()]


def assert_close(ours, theirs, tolerance=1e-7):
    assert ours is not None, f"None against {theirs}"
    ours, theirs = np.squeeze(ours), np.squeeze(theirs)
    assert ours.shape == theirs.shape, f"{ours} against {theirs}"
    scale = max(1, np.abs(theirs).max(initial=0))
    assert np.allclose(ours, theirs, rtol=0, atol=tolerance * scale), f"{ours} against {theirs}"


def assert_same_roots(ours, theirs):
    """By their polynomials, since a repeated root has few digits in floating point."""
    assert_close(np.poly(ours), np.poly(theirs), 1e-6)


def coefficients(expr, variable):
    return np.array([given(one) for one in sp.Poly(expr.xreplace(VALUES), variable).all_coeffs()])


def fraction(expr, variable):
    """The coefficients above and below, in lowest terms."""
    above, below = sp.fraction(sp.cancel(expr.xreplace(VALUES), extension=True))
    return coefficients(above, variable), coefficients(below, variable)


def samples(typed, count):
    return np.array([given(typed, {k: n}) for n in range(count)])


def signal_of(typed):
    """A signal in t as a function without its impulses, and the times of those, which have the weight 1."""
    impulses = typed.value.atoms(sp.DiracDelta)
    smooth = typed.value.xreplace(dict.fromkeys(impulses, sp.S.Zero) | VALUES)
    return sp.lambdify(t, smooth, "numpy"), [float(t - impulse.args[0]) for impulse in impulses]


def simulated(A, B, C, D, u, x0, end):
    """The output and the state at `end` > 1, with the signal u at every input."""
    (f, impulses), x, column = signal_of(u), np.ravel(x0), B.sum(axis=1)
    for span in [(0, 1), (1, end)]:
        x = x + column * impulses.count(span[0])
        x = solve_ivp(lambda time, x: A @ x + column * f(time), span, x, "DOP853", rtol=1e-11, atol=1e-12).y[:, -1]
    return C @ x + D.sum(axis=1) * f(end), x


def matrices(givens):
    """A, B, C and D of a generated model or transfer function; a matrix of functions is realized entry by entry."""
    if "A" in givens:
        A, B, C = (given(givens[key]) for key in "ABC")
        return A, B, C, given(givens["D"]) if "D" in givens else np.zeros((len(C), B.shape[1]))
    G = givens["G"].value if givens["G"].value.is_Matrix else sp.Matrix([givens["G"].value])
    parts, rows, columns = [], np.eye(G.rows), np.eye(G.cols)
    for (i, j), entry in np.ndenumerate(np.array(G)):
        A, B, C, D = tf2ss(*fraction(entry, z if G.has(z) else s))
        parts.append((A, B @ columns[[j]], rows[:, [i]] @ C, rows[:, [i]] @ D @ columns[[j]]))
    A, B, C, D = zip(*parts, strict=True)
    return block_diag(*A), np.vstack(B), np.hstack(C), sum(D)


def is_discrete(givens):
    return givens.get("discrete", False) or ("G" in givens and "z" in givens["G"])


def gain(A, B, C, D, place=PLACE):
    return C @ np.linalg.solve(complex(place) * np.eye(len(A)) - A, B) + D
