"""Generated designs, against NumPy's eigenvalues and SciPy's Riccati solvers."""

import numpy as np
import scipy.linalg as la
import sympy as sp
from scipy.integrate import solve_ivp

from tests.campaign import typed
from tests.campaign.floats import PLACE, VALUES, assert_close, assert_same_roots, found, gain, given, is_discrete
from tests.campaign.typed import R, Typed, b, k, s, t, w, z


def poles(rng, count, discrete):
    values, scale = [], R(1, 5) if discrete else 1
    while len(values) < count:
        real = -rng.choice([1, 2, 2, 3, R(1, 2), *[w] * (count < 3)]) * scale
        pair = count - len(values) > 1 and rng.random() < 0.4
        values += [real + sign * scale * sp.I for sign in (1, -1)] if pair else [real]
    text = ", ".join(str(value).replace("*I", "j").replace("I", "j") for value in values)
    return Typed(text, sp.Matrix(values))


def _order(givens):
    return givens["A"].value.rows


def _kind(rng, givens):
    kind = rng.choice(["full", "full", "reduced", "current" if is_discrete(givens) else "full"])
    return kind, max(_order(givens) - givens["C"].value.rows * (kind == "reduced"), 1)


def _place(rng):
    givens = typed.model(rng, 4)
    integral = rng.random() < 0.15
    count = _order(givens) + givens["C"].value.rows * integral
    return givens | {"poles": poles(rng, count, is_discrete(givens)), "integral": integral}


def _observer(rng):
    givens = typed.model(rng, 4)
    kind, count = _kind(rng, givens)
    return givens | {"poles": poles(rng, count, is_discrete(givens)), "kind": kind}


def _compensator(rng):
    givens = typed.model(rng, 3)
    (kind, count), discrete = _kind(rng, givens), is_discrete(givens)
    own = {"poles": poles(rng, _order(givens), discrete), "observer_poles": poles(rng, count, discrete)}
    return givens | own | {"kind": kind}


def _output_feedback(rng):
    givens = typed.model(rng, 3, several=0.4)
    return givens | ({"poles": poles(rng, _order(givens), is_discrete(givens))} if rng.random() < 0.6 else {})


def _weight(rng, size, least):
    diagonal = sp.diag(*(rng.choice([least, 1, 1, 2, 4, R(1, 4), R(1, 10)]) for _ in range(size)))
    if size <= 2 and rng.random() < 0.1:
        diagonal[0, 0] = b
    column = typed.matrix(rng, size, 1).value * int(rng.random() < 0.2)
    return typed.from_matrix(diagonal + column * column.T)


def _weighted(rng, inputs):
    givens = {key: value for key, value in typed.model(rng, 4).items() if key != "D"}
    width = givens["B"].value.cols if inputs else givens["C"].value.rows
    return givens | {"Q": _weight(rng, _order(givens), 0), "R": _weight(rng, width, 1)}


def _lqr(rng):
    givens = _weighted(rng, inputs=True)
    givens |= {"x0": typed.matrix(rng, _order(givens), 1)} if rng.random() < 0.3 else {}
    if rng.random() < 0.25:
        givens |= {"horizon": rng.randint(1, 4), "S": _weight(rng, _order(givens), 0)}
    if rng.random() < 0.15:
        givens |= {"r": typed.matrix(rng, _order(givens), 1)}
    return givens


GENERATORS = {
    "place": _place,
    "observer": _observer,
    "output_feedback": _output_feedback,
    "compensator": _compensator,
    "lqr": _lqr,
    "kalman_filter": lambda rng: _weighted(rng, inputs=False),
}


def _matrices(givens):
    A, B, C = (np.atleast_2d(given(givens[key])) for key in "ABC")
    return A, B, C, np.atleast_2d(given(givens["D"])) if "D" in givens else np.zeros((len(C), B.shape[1]))


def _has_poles(matrix, *lists):
    """Hidden modes may come on top of those that were asked for."""
    wanted = np.poly(np.concatenate([np.ravel(given(one)) for one in lists]))
    ours = np.poly(matrix)
    assert_close(np.polymul(np.polydiv(ours, wanted)[0], wanted), ours, 1e-5)


def _placed(givens, results):
    A, B, C, D = _matrices(givens)
    K, rest = found(results["K"]), np.eye(len(C)) * is_discrete(givens)
    if givens["integral"]:
        A, B = np.block([[A, np.zeros(C.T.shape)], [C, rest]]), np.vstack([B, D])
    _has_poles(A - B @ K, givens["poles"])
    if results["N"] is not None:
        static = gain(A - B @ K, B, C - D @ K, D, is_discrete(givens))
        assert_close(static @ np.atleast_2d(found(results["N"])), np.eye(len(C)))


def _observed(givens, results):
    A, _, C, _ = _matrices(givens)
    L, p = found(results["L"]), len(C)
    if givens["kind"] == "reduced":
        T = np.eye(len(A)) if results["T"] is None else found(results["T"])
        A = la.solve(T, A @ T)
        A, C = A[p:, p:], A[:p, p:]
    _has_poles(A - L @ C @ (A if givens["kind"] == "current" else np.eye(len(A))), givens["poles"])


def _compensated(givens, results):
    A, B, C, D = _matrices(givens)
    F, G, H, J = (found(matrix) for matrix in results["system"].matrices.values())
    u = -la.solve(np.eye(len(J)) + J @ D, np.hstack([J @ C, H]))
    y = np.hstack([C, np.zeros((len(C), len(F)))]) + D @ u
    _has_poles(la.block_diag(A, F) + np.vstack([B @ u, G @ y]), givens["poles"], givens["observer_poles"])
    assert_close(found(results["G"], {s: PLACE, z: PLACE}), gain(F, G, H, J))


def _fed_back(givens, results):
    A, B, C, D = _matrices(givens)
    if results["F"] is None:
        return
    trial = {x: R(13 * n + 7, 17) for n, x in enumerate(sorted(results["F"].free_symbols - set(VALUES), key=str))}
    F = found(results["F"], trial)
    closed = A - B @ la.solve(np.eye(len(F)) + F @ D, F @ C)
    if "poles" in givens:
        _has_poles(closed, givens["poles"])
    margin = 1 - np.abs(la.eigvals(closed)).max() if is_discrete(givens) else -la.eigvals(closed).real.max()
    assert abs(margin) < 1e-4 or bool(sp.S(results["stable"]).subs(VALUES | trial)) == (margin > 0)


def _stationary(A, B, givens, results):
    solver = la.solve_discrete_are if is_discrete(givens) else la.solve_continuous_are
    Q, weight = (np.atleast_2d(given(givens[key])) for key in "QR")
    try:
        P = solver(A, B, Q, weight)
    except la.LinAlgError:  # the values of the parameters go against what was taken for granted
        assert results["P"].free_symbols
        return None
    if results["P"].free_symbols and np.abs(P).max() > 1e12:  # likewise, where SciPy does not notice
        return None
    assert_close(found(results["P"]), P, 1e-6)
    K = la.solve(weight + B.T @ P @ B, B.T @ P @ A) if is_discrete(givens) else la.solve(weight, B.T @ P)
    assert_same_roots(found(results["poles"]), la.eigvals(A - B @ K))
    return K


def _regulated(givens, results):
    A, B, _, _ = _matrices(givens)
    if "horizon" not in givens:
        if (K := _stationary(A, B, givens, results)) is not None:
            assert_close(found(results["K"]), K, 1e-6)
        return
    Q, weight, P = (np.atleast_2d(given(givens[key])) for key in "QRS")

    def slope(_, flat):
        P = flat.reshape(A.shape)
        return (A.T @ P + P @ A - P @ B @ la.solve(weight, B.T @ P) + Q).ravel()

    for _ in range(givens["horizon"] * is_discrete(givens)):
        P = Q + A.T @ P @ (A - B @ la.solve(weight + B.T @ P @ B, B.T @ P @ A))
    if not is_discrete(givens):
        P = solve_ivp(slope, (0, givens["horizon"]), P.ravel(), "DOP853", rtol=1e-11, atol=1e-12).y[:, -1]
    assert_close(found(results["P"], {t: 0, k: 0}), P.reshape(A.shape), 1e-6)


def _filtered(givens, results):
    A, _, C, _ = _matrices(givens)
    if (K := _stationary(A.T, C.T, givens, results)) is not None:
        assert_close(found(results["L"]), K.T, 1e-6)


ORACLES = {
    "place": _placed,
    "observer": _observed,
    "output_feedback": _fed_back,
    "compensator": _compensated,
    "lqr": _regulated,
    "kalman_filter": _filtered,
}
