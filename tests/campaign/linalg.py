"""Generated problems of linear algebra, against NumPy and SciPy."""

import numpy as np
import scipy.linalg as la

from tests.campaign import typed
from tests.campaign.floats import PLACE, assert_close, assert_same_roots, coefficients, found, given, label, truth
from tests.campaign.typed import s, z

EXPRESSIONS = {
    "A B - B A": lambda A, B: A @ B - B @ A,
    "(A + B)' A^2": lambda A, B: (A + B).T @ A @ A,
    "tr(A B) + det(A - B)": lambda A, B: np.trace(A @ B) + la.det(A - B),
    "A^-1 B": lambda A, B: la.solve(A, B),
    "inv(A + 2I) B.T": lambda A, B: la.solve(A + 2 * np.eye(len(A)), B.T),
    "kron(A, B)": np.kron,
    "A^5/4 - 0.5B": lambda A, B: np.linalg.matrix_power(A, 5) / 4 - B / 2,
}
FUNCTIONS = {
    "sin(x)": la.sinm,
    "cos(x)": la.cosm,
    "exp(x)": la.expm,
    "cosh(2x)": lambda A: la.coshm(2 * A),
    "x^10": lambda A: np.linalg.matrix_power(A, 10),
    "1/(x + 2)": lambda A: la.inv(A + 2 * np.eye(len(A))),
    "sqrt(x)": la.sqrtm,
    "log(x)": la.logm,
}


def _square(rng):
    return {"A": typed.square(rng)}


def _any_shape(rng):
    return {"A": typed.any_shape(rng)}


def _with_column(rng):
    A = rng.choice([typed.any_shape, typed.square])(rng)
    return {"A": A, "b": typed.matrix(rng, A.value.rows, 1, rng.choice([(), (), typed.DECIMALS]))}


def _evaluate(rng):
    A = typed.square(rng, 3)
    return {"expr": rng.choice(list(EXPRESSIONS)), "A": A, "B": typed.matrix(rng, *A.value.shape)}


GENERATORS = {
    **dict.fromkeys(("det", "inverse", "charpoly", "eigen"), _square),
    **dict.fromkeys(("rank", "gram_schmidt", "svd", "lu"), _any_shape),
    **dict.fromkeys(("solve_linear", "pinv"), _with_column),
    "evaluate": _evaluate,
    "cholesky": lambda rng: {"A": typed.symmetric(rng, shift=6)},
    "spectral": lambda rng: {"A": typed.symmetric(rng)},
    "definiteness": lambda rng: {"Q": typed.symmetric(rng, shift=rng.choice([0, 0, 3, -3]))},
    "norm": lambda rng: _any_shape(rng) | {"p": rng.choice(["1", "2", "inf", "fro"])},
    "jordan": lambda rng: _square(rng) | {"real": rng.random() < 0.3},
    "matrix_function": lambda rng: {"A": typed.square(rng, 3), "f": rng.choice(list(FUNCTIONS))},
    "resolvent": lambda rng: _square(rng) | {"discrete": rng.random() < 0.2},
}


def rank_of(matrix):
    return np.linalg.matrix_rank(matrix, tol=1e-8) if matrix.size else 0


def evaluate(givens, results):
    assert_close(found(results["value"]), EXPRESSIONS[givens["expr"]](given(givens["A"]), given(givens["B"])))


def det(givens, results):
    assert_close(found(results["det"]), la.det(given(givens["A"])))


def inverse(givens, results):
    A = given(givens["A"])
    if rank_of(A) < len(A):
        assert results["inverse"] is None
    else:
        assert_close(found(results["inverse"]), la.inv(A))
    assert_close(found(results["adjugate"]) @ A, la.det(A) * np.eye(len(A)))


def solve_linear(givens, results):
    A, b = given(givens["A"]), given(givens["b"])
    kind = "none" if rank_of(np.hstack([A, b])) > rank_of(A) else "unique" if rank_of(A) == A.shape[1] else "infinite"
    assert label(results["kind"]) == kind
    if kind != "none":
        assert_close(A @ found(results["x"]), b)


def rank(givens, results):
    A = given(givens["A"])
    assert found(results["rank"]) == rank_of(A) == rank_of(found(results["range"]))
    assert rank_of(found(results["nullspace"])) == la.null_space(A, rcond=1e-9).shape[1]
    assert rank_of(np.vstack([A, found(results["rref"])])) == rank_of(A)


def gram_schmidt(givens, results):
    A = given(givens["A"])
    if rank_of(A) == A.shape[1]:
        Q, R = la.qr(A, mode="economic")
        assert_close(found(results["Q"]), Q * np.sign(np.diag(R)))
    assert_close(found(results["Q"]) @ found(results["R"]), A)


def lu(givens, results):
    L, U, P = (found(results[key]) for key in "LUP")
    assert_close(np.tril(L) @ np.triu(U), P @ given(givens["A"]))


def cholesky(givens, results):
    if la.eigvalsh(A := given(givens["A"])).min() > 1e-9:
        assert_close(found(results["L"]), la.cholesky(A, lower=True))


def spectral(givens, results):
    A, U, values = given(givens["A"]), found(results["U"]), found(results["eigenvalues"])
    assert_close(np.sort(values.real), la.eigvalsh(A))
    assert_close(U * values @ U.T, A)


def svd(givens, results):
    A = given(givens["A"])
    assert_close(found(results["singular_values"]), la.svdvals(A))
    assert_close(found(results["U"]) @ found(results["S"]) @ found(results["V"]).T, A)


def pinv(givens, results):
    theirs = la.pinv(given(givens["A"]), atol=1e-9)
    assert_close(found(results["pinv"]), theirs)
    assert_close(found(results["x"]), theirs @ given(givens["b"]))


def norm(givens, results):
    A, p = given(givens["A"]), {"1": 1, "2": 2, "inf": np.inf, "fro": "fro"}[givens["p"]]
    assert_close(found(results["norm"]), la.norm(A.T if len(A) == 1 else A, p))


def definiteness(givens, results):
    signs = set(np.sign(la.eigvalsh(given(givens["Q"])).round(9)))
    side = "negative" if -1 in signs else "positive"
    kind = "indefinite" if {1, -1} <= signs else f"{side} {'semi' * (0 in signs)}definite"
    assert label(results["kind"]) in (kind, "None")
    assert truth(results["positive_definite"]) == (signs == {1})


def charpoly(givens, results):
    A = given(givens["A"])
    assert_close(coefficients(results["charpoly"], s), np.poly(A))
    powers = np.array([np.linalg.matrix_power(A, n).ravel() for n in range(len(A))])
    assert len(coefficients(results["minpoly"], s)) - 1 == rank_of(powers)


def eigen(givens, results):
    A, values = given(givens["A"]), found(results["eigenvalues"])
    assert_same_roots(values, la.eigvals(A))
    eigenvectors = sum(len(A) - rank_of(A - value * np.eye(len(A))) for value in set(values))
    assert truth(results["diagonalizable"]) == (eigenvectors == len(A))
    assert rank_of(found(results["vectors"])) == eigenvectors


def jordan(givens, results):
    J, T = found(results["J"]), found(results["T"])
    assert_close(T @ J @ la.inv(T), given(givens["A"]))


def matrix_function(givens, results):
    A = given(givens["A"])
    on_the_cut = any(value.real < 1e-4 and abs(value.imag) < 1e-4 for value in la.eigvals(A))
    if not (on_the_cut and givens["f"] in ("sqrt(x)", "log(x)")):
        assert_close(found(results["value"]), FUNCTIONS[givens["f"]](A))


def resolvent(givens, results):
    A = given(givens["A"])
    assert_close(found(results["resolvent"], {s: PLACE, z: PLACE}), la.inv(complex(PLACE) * np.eye(len(A)) - A))


ORACLES = {task: globals()[task] for task in GENERATORS}
