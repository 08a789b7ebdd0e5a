"""Generated problems on models and the ways between them, against SciPy and python-control."""

import control
import numpy as np
import scipy.linalg as la
import scipy.signal
import sympy as sp

from tests.campaign import typed
from tests.campaign.floats import (
    AT_PLACE,
    PLACE,
    VALUES,
    assert_close,
    assert_same_roots,
    found,
    fraction,
    gain,
    given,
    is_discrete,
    matrices,
    truth,
)
from tests.campaign.typed import R, Typed, a, s, z

x1, x2, u = sp.symbols("x1 x2 u")
RULES = {"zoh": "zoh", "tustin": "bilinear", "euler": "euler", "backward_euler": "backward_diff"}


def _realize(rng):
    form = rng.choice(["controllable", "observable", "markov", "diagonal", "jordan", "modal"])
    layout = {"layout": rng.choice(["first", "last"])} if form.endswith("able") else {}
    return typed.system(rng) | {"form": form} | layout


def _change_basis(rng):
    givens = typed.model(rng)
    n = givens["A"].value.rows
    return givens | {"T": rng.choice([typed.from_matrix(typed.unimodular(rng, n)), typed.matrix(rng, n, n)])}


def _similarity(rng):
    """A second model that is the first in another basis, perhaps with one entry changed."""
    givens = typed.model(rng, discrete=0)
    A, B, C = (givens[key].value for key in "ABC")
    change = typed.unimodular(rng, A.rows)
    second = {"A": change.inv() * A * change, "B": change.inv() * B, "C": C * change}
    keys = rng.choice(["A", "A", "AB", "AC", "ABC"])
    second[rng.choice(keys)][0, -1] += rng.choice([0, 0, 1])
    return {key: givens[key] for key in keys} | {f"{key}2": typed.from_matrix(second[key].expand()) for key in keys}


def _linearize(rng):
    terms = [
        x1,
        x2,
        x1 * x2,
        x1**2,
        x1**3,
        x2**2,
        x1 * u,
        u,
        sp.sin(x1),
        sp.cos(x1),
        sp.exp(x2),
        typed.a * x1,
        sp.S.One,
    ]
    f = sp.Matrix([sum(rng.choice([1, -1, 2, R(-1, 2)]) * term for term in rng.sample(terms, 2)) for _ in range(2)])
    f[0] = rng.choice([f[0], x2])
    givens = {"states": "x1, x2", "inputs": "u", "discrete": rng.random() < 0.2}
    if rng.random() < 0.5:
        point = {name: rng.choice([0, 1, -2, R(1, 2)]) for name in (x1, x2, u)}
        f += sp.Matrix([point[x1], point[x2]]) * int(givens["discrete"]) - f.subs(point)
        givens["at"] = ", ".join(f"{name} = {value}" for name, value in point.items())
    return {"f": Typed(", ".join(map(typed.written, f)), f)} | givens


def _discretize(rng):
    period = rng.choice([Typed("T", typed.T), Typed("0.1", R(1, 10)), Typed("1/2", R(1, 2)), typed.WHOLE[3]])
    return typed.system(rng, discrete=0) | {"T": period}


def _feedback(rng):
    givens = typed.system(rng) | {"sign": rng.choice([-1, -1, 1])}
    x = z if givens.get("discrete") or "z" in givens.get("G", "") else s
    return givens | ({"H": typed.rational(rng, x, 1)} if rng.random() < 0.6 else {})


def _block_diagram(rng):
    count, x = rng.randint(2, 6), rng.choice([s, s, z])
    blocks = [1, 1, -1, -1, 2, R(1, 2), a, typed.b, -typed.c, typed.w, 1 / x, 1 / (x + 1), -2 / (x + 3), x + a]
    signals = sp.symbols(f"R X1:{count} Y")
    sides = [sp.S(rng.choice(blocks)) * before for before in signals[:-1]]
    for _ in range(rng.randint(0, 5)):
        sides[rng.randrange(count)] += rng.choice(blocks) * rng.choice(signals)
    equations = [
        Typed(f"{own} = {typed.written(side)}", own - side) for own, side in zip(signals[1:], sides, strict=True)
    ]
    return {"equations": equations, "input": "R", "output": "Y"}


GENERATORS = {
    **dict.fromkeys(("transfer_function", "poles_zeros"), typed.system),
    "realize": _realize,
    "change_basis": _change_basis,
    "similarity": _similarity,
    "linearize": _linearize,
    "discretize": _discretize,
    "feedback": _feedback,
    "block_diagram": _block_diagram,
}


def _model(results):
    return [found(results[key]) for key in "ABCD"]


def transfer_function(givens, results):
    assert_close(found(results["G"], AT_PLACE), gain(*matrices(givens)))


def realize(givens, results):
    assert_close(gain(*_model(results)), gain(*matrices(givens)))


def change_basis(givens, results):
    theirs = control.similarity_transform(control.ss(*matrices(givens)), given(givens["T"]), inverse=True)
    for ours, matrix in zip(_model(results), control.ssdata(theirs), strict=True):
        assert_close(ours, matrix)


def similarity(givens, results):
    """The conditions are linear in T, so a random solution of them is invertible if any is."""
    A, A2 = given(givens["A"]), given(givens["A2"])
    one = np.eye(len(A))
    left, right = [np.kron(A, one) - np.kron(one, A2.T)], [np.zeros(A.size)]
    if "B" in givens:
        left, right = [*left, np.kron(one, given(givens["B2"]).T)], [*right, given(givens["B"]).ravel()]
    if "C" in givens:
        left, right = [*left, np.kron(given(givens["C"]), one)], [*right, given(givens["C2"]).ravel()]
    left, right, start = np.vstack(left), np.concatenate(right), np.random.default_rng(0).normal(size=A.size)
    change = start + la.pinv(left, atol=1e-9) @ (right - left @ start)
    exists = np.allclose(left @ change, right) and la.svdvals(change.reshape(A.shape)).min() > 1e-7
    assert truth(results["similar"]) == exists


def poles_zeros(givens, results):
    if "G" in givens and not givens["G"].value.is_Matrix:
        above, below = fraction(givens["G"].value, z if is_discrete(givens) else s)
        assert_same_roots(found(results["poles"]), np.roots(below))
        assert_same_roots(found(results["zeros"]), np.roots(above))
    elif "A" in givens:
        A, B, C, D = matrices(givens)
        assert_same_roots(found(results["poles"]), la.eigvals(A))
        if len(D) == len(D.T) and abs(la.det(gain(A, B, C, D))) > 1e-10:
            zeros = control.ss(A, B, C, D).zeros()
            assert_same_roots(found(results["zeros"]), zeros[abs(zeros) < 1e3])
    A, place = matrices(givens)[0], int(is_discrete(givens))
    if abs(la.det(A - place * np.eye(len(A)))) > 1e-9:
        assert_close(found(results["dc_gain"]), gain(*matrices(givens), place))


def linearize(givens, results):
    """Where the equilibria are not isolated, or A has no single value, there is nothing to compare."""
    point, f = results["equilibria"][0], givens["f"].value
    if point.free_symbols - set(VALUES):
        return
    point, rates = found(point).ravel(), sp.lambdify([[x1, x2, u]], f.xreplace(VALUES))
    assert_close(rates(point), point[:2] * givens["discrete"])
    slopes = np.hstack([rates(point + step) - rates(point - step) for step in 1e-5 * np.eye(3)]) / 2e-5
    assert_close(np.hstack([found(results["A"]), found(results["B"])]), slopes, 1e-6)


def discretize(givens, results):
    method, model, T = givens.get("method", "zoh"), matrices(givens), given(givens["T"])
    weight = {"tustin": 0.5, "backward_euler": 1}.get(method, 0)
    if np.isclose(weight * T * np.linalg.eigvals(model[0]), 1).any():  # this pole goes to infinity, and SciPy fails
        place = (complex(PLACE) - 1) / (T * (weight * complex(PLACE) + 1 - weight))
        assert_close(found(results["G"], AT_PLACE), gain(*model, place), 1e-6)
    elif rule := RULES.get(method):
        theirs = scipy.signal.cont2discrete(model, T, rule)
        assert_close(found(results["G"], AT_PLACE), gain(*theirs[:4]), 1e-6)


def feedback(givens, results):
    G, place = gain(*matrices(givens)), {s: PLACE, z: PLACE}
    H = np.eye(len(G)) * (given(givens["H"], place) if "H" in givens else 1)
    S = np.linalg.inv(np.eye(len(G)) - givens["sign"] * G @ H)
    assert_close(found(results["sensitivity"], place), S)
    assert_close(found(results["G"], place), S @ G)


def block_diagram(givens, results):
    place = {s: PLACE, z: PLACE}
    signals = sp.symbols(f"R X1:{len(givens['equations'])} Y")
    M = given(sp.Matrix([one.value for one in givens["equations"]]).jacobian(signals), place)
    assert_close(found(results["G"], place), np.linalg.solve(M[:, 1:], -M[:, 0])[-1])


ORACLES = {task: globals()[task] for task in GENERATORS}
