"""Generated problems on controllability, Gramians and realizations, against SciPy and python-control."""

import control
import numpy as np
import scipy.linalg as la
import sympy as sp
from scipy.integrate import quad_vec, solve_ivp

from tests.campaign import typed
from tests.campaign.floats import assert_close, assert_same_roots, found, gain, given, is_discrete, matrices, truth
from tests.campaign.typed import R, T, Typed, k, t

_FUNCTIONS = [typed.written(value) for value in (t, -t, t**2, sp.exp(-t), sp.cos(t), sp.sin(t), typed.a * t)]


def with_hidden_parts(rng, sizes, inputs=1, outputs=1, shift=0):
    """A model in Kalman's form with at most these sizes, in other states; `shift` is added to its eigenvalues."""
    parts = [part for part, size in enumerate(sizes) for _ in range(size)]
    n, zeros = len(parts), {(0, 1), (0, 3), (2, 0), (2, 1), (2, 3), (3, 0), (3, 1)}
    A = sp.Matrix(n, n, lambda i, j: 0 if (parts[i], parts[j]) in zeros else rng.randint(-2, 2)) + shift * sp.eye(n)
    B = sp.Matrix(n, inputs, lambda i, _: rng.randint(-2, 2) if parts[i] < 2 else 0)
    C = sp.Matrix(outputs, n, lambda _, j: 0 if parts[j] % 2 else rng.randint(-2, 2))
    change = typed.unimodular(rng, n)
    moved = {"A": change * A * change.inv(), "B": change * B, "C": C * change.inv()}
    return {letter: typed.from_matrix(matrix) for letter, matrix in moved.items()}


def _model(rng):
    if rng.random() < 0.6:
        return typed.model(rng, 4)
    sizes = [rng.randint(1, 2), *(rng.randint(0, 1) for _ in range(3))]
    return with_hidden_parts(rng, sizes, rng.randint(1, 2), rng.randint(1, 2)) | {"discrete": rng.random() < 0.3}


def _varying(rng):
    A = typed.entries(rng, 3, _FUNCTIONS[:1])
    rows = [[A[0], rng.choice(_FUNCTIONS)], [typed.WHOLE[0], A[2]]]
    return {"A": typed.from_rows(rows), "B": typed.matrix(rng, 2, 1, _FUNCTIONS), "C": typed.matrix(rng, 1, 2)}


def _any_system(rng):
    return _model(rng) if rng.random() < 0.7 else typed.system(rng)


def _rank_test(rng):
    return _varying(rng) | {"method": "rank"} if rng.random() < 0.15 else _any_system(rng)


def _stable(rng):
    givens = typed.model(rng)
    A = givens["A"].value
    size = sp.ceiling(
        max(sum(abs(entry.subs(dict.fromkeys(A.free_symbols, 2))) for entry in row) for row in A.tolist())
    )
    return givens | {"A": typed.from_matrix(A / (size + 1) if is_discrete(givens) else A - (size + 1) * sp.eye(A.rows))}


def _horizon(rng, discrete):
    return typed.written(rng.choice([sp.Integer(n) for n in (1, 2, 3, 5)] if discrete else [R(1), R(2), R(1, 2), T]))


def _gramian(rng):
    kind = {"kind": rng.choice(["controllability", "observability"])}
    if rng.random() < 0.4:
        return _stable(rng) | kind
    givens = _varying(rng) | {"method": "integral"} if rng.random() < 0.2 else typed.model(rng)
    return givens | kind | {"horizon": _horizon(rng, is_discrete(givens))}


def _steer(rng):
    givens = _varying(rng) if rng.random() < 0.1 else typed.model(rng, discrete=0.5)
    ends = {key: typed.matrix(rng, givens["A"].value.rows, 1) for key in ("x0", "x1")}
    return givens | ends | {"horizon": _horizon(rng, is_discrete(givens))}


def _reconstruct(rng):
    """The output for a constant input, as samples or as derivatives at 0."""
    givens = typed.model(rng, discrete=0.5)
    A, B, C = (givens[key].value for key in "ABC")
    x0, u = typed.matrix(rng, A.rows, 1).value, sp.ones(B.cols, 1) * rng.randint(0, 2)
    direct = givens["D"].value * u if "D" in givens else sp.zeros(C.rows, 1)
    state, lines = x0, []
    for n in range(A.rows + rng.randint(0, 1)):
        lasts = is_discrete(givens) or not n
        label = f"y[{n}]" if is_discrete(givens) else "y" + "'" * n + "(0)"
        lines.append(f"{label} = {typed.from_matrix((C * state + int(lasts) * direct).expand())}")
        state = A * state + int(lasts) * B * u
    return givens | {"y": Typed(", ".join(lines), x0), "u": typed.from_matrix(u)}


def _rank(matrix):
    return np.linalg.matrix_rank(matrix, 1e-9 * max(1, np.abs(matrix).max()))


def _is_constant_model(givens):
    return "A" in givens and not any(givens[key].value.has(t) for key in "ABC")


def _judge_test(word, weaker):
    def judge(givens, results):
        if not _is_constant_model(givens):
            return
        A, B, C, _ = matrices(givens)
        A, B = (A.T, C.T) if word == "observable" else (A, B)
        matrix = control.ctrb(A, B)
        rank = _rank(matrix)
        assert_close(found(results["matrix"]), matrix.T if word == "observable" else matrix)
        assert (found(results["rank"]), truth(results[word])) == (rank, rank == len(A))
        rest = la.svd(matrix)[0][:, rank:]
        modes = np.linalg.eigvals(rest.T @ A @ rest)
        assert_same_roots(found(results["hidden_modes"]), modes)
        margin = min(1 - abs(modes) if is_discrete(givens) else -modes.real, default=1)
        assert abs(margin) < 1e-4 or truth(results[weaker]) == (margin > 0)

    return judge


def _at(givens, key):
    return lambda time: given(givens[key], {t: time, k: time})


def _judge_gramian(givens, results):
    observing, discrete = givens["kind"] == "observability", is_discrete(givens)
    end = given(givens["horizon"]) if "horizon" in givens else None
    if not _is_constant_model(givens):
        A, B, C = (_at(givens, key) for key in "ABC")

        def flow(time, W):
            W = W.reshape(2, 2)
            a, b = (A(end - time).T, C(end - time).T) if observing else (A(time), B(time))
            return (a @ W + W @ a.T + b @ b.T).ravel()

        theirs = solve_ivp(flow, (0, end), np.zeros(4), "DOP853", rtol=1e-9, atol=1e-11).y[:, -1].reshape(2, 2)
        return assert_close(found(results["W"]), theirs, 1e-6)
    A, B, C, _ = matrices(givens)
    A, Q = (A.T, C.T @ C) if observing else (A, B @ B.T)
    if end is None:
        theirs = la.solve_discrete_lyapunov(A, Q) if discrete else la.solve_continuous_lyapunov(A, -Q)
    elif discrete:
        theirs = sum(np.linalg.matrix_power(A, n) @ Q @ np.linalg.matrix_power(A.T, n) for n in range(int(end)))
    else:
        theirs = quad_vec(lambda time: la.expm(A * time) @ Q @ la.expm(A.T * time), 0, end, epsrel=1e-11)[0]
    return assert_close(found(results["W"]), theirs)


def _judge_steer(givens, results):
    if not _is_constant_model(givens) or found(results["energy"]) is None:  # a case may have been left out
        return
    (A, B, *_), end = matrices(givens), given(givens["horizon"])
    x0, x1 = given(givens["x0"]), given(givens["x1"])
    if is_discrete(givens):
        gains = np.hstack([np.linalg.matrix_power(A, n) @ B for n in reversed(range(int(end)))])
        u = np.linalg.pinv(gains, 1e-11) @ (x1 - np.linalg.matrix_power(A, int(end)) @ x0)
        assert_close(found(results["u"]), u, 1e-6)
        assert_close(found(results["energy"]), u.T @ u, 1e-6)
        return
    W = quad_vec(lambda time: la.expm(A * time) @ B @ B.T @ la.expm(A.T * time), 0, end, epsrel=1e-12)[0]
    if np.linalg.cond(W) < 1e6:
        eta = np.linalg.solve(W, x1 - la.expm(A * end) @ x0)
        assert_close(found(results["u"], {t: R(1, 5)}), B.T @ la.expm(A.T * (end - 0.2)) @ eta, 1e-4)
        assert_close(found(results["energy"]), eta.T @ W @ eta, 1e-4)


def _new_model(results):
    return [found(results[letter]) for letter in "ABCD"]


def _judge_minimal(givens, results):
    A, B, C, D = matrices(givens)
    if "A" in givens:
        assert found(results["order"]) == _rank(control.obsv(A, C) @ control.ctrb(A, B))
    assert_close(gain(*_new_model(results)) if results["order"] else found(results["D"]), gain(A, B, C, D))


def _judge_decomposition(givens, results):
    if "A" in givens:
        A, B, C, D = matrices(givens)
        first, second, third, _ = found(results["sizes"])
        reach, sight = control.ctrb(A, B), control.obsv(A, C)
        assert (first, first + second, first + third) == (_rank(sight @ reach), _rank(reach), _rank(sight))
        assert_close(gain(*_new_model(results)), gain(A, B, C, D))


def _judge_balance(givens, results):
    A, B, C, D = _new_model(results)
    assert_close(gain(A, B, C, D), gain(*matrices(givens)))
    for a, Q in ((A, B @ B.T), (A.T, C.T @ C)):
        W = la.solve_discrete_lyapunov(a, Q) if is_discrete(givens) else la.solve_continuous_lyapunov(a, -Q)
        assert_close(np.diag(found(results["hankel"])), W)


GENERATORS = {
    "controllability": _rank_test,
    "observability": _rank_test,
    "reconstruct": _reconstruct,
    "gramian": _gramian,
    "steer": _steer,
    "kalman_decomposition": _any_system,
    "minimal": _any_system,
    "balance": _stable,
}
ORACLES = {
    "controllability": _judge_test("controllable", "stabilizable"),
    "observability": _judge_test("observable", "detectable"),
    "reconstruct": lambda givens, results: assert_close(found(results["x0"]), given(givens["y"])),
    "gramian": _judge_gramian,
    "steer": _judge_steer,
    "kalman_decomposition": _judge_decomposition,
    "minimal": _judge_minimal,
    "balance": _judge_balance,
}
