"""Generated problems on models, their responses and Routh arrays, against SciPy and python-control."""

import control
import mpmath
import numpy as np
import scipy.linalg as la
import scipy.signal
import sympy as sp

from tests.campaign import typed
from tests.campaign.floats import (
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
    samples,
    simulated,
    truth,
)
from tests.campaign.typed import R, Typed, k, s, t, z

LATER = R(173, 100)
THERE = {s: PLACE, z: PLACE}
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


def _response(rng):
    givens = typed.system(rng, largest=rng.choice([2, 2, 3]))
    variable = k if is_discrete(givens) else t
    named = [Typed("step", sp.S.One), Typed("ramp", variable)]
    givens["u"] = rng.choice([*named, typed.signal(rng, variable, 2), typed.signal(rng, variable, 2, 1)])
    return givens | ({"x0": typed.matrix(rng, givens["A"].value.rows, 1)} if "A" in givens else {})


def _routh(rng):
    variable, special = rng.choice([s, s, s, z]), typed.flavour(rng)
    degree = rng.randint(1, 7 if special in ([], typed.DECIMALS) else 4)
    if rng.random() < 0.5:
        return {"p": typed.product(typed.factors(rng, variable, degree, special))}
    lower = typed.entries(rng, degree, special)
    if rng.random() < 0.6:
        lower = [typed.written(abs(entry.value) + 1) if entry.value.is_Integer else entry for entry in lower]
    return {"p": typed.polynomial([typed.written(sp.S(rng.choice([1, 1, 2, -1]))), *lower], variable)}


GENERATORS = {
    **dict.fromkeys(("transfer_function", "poles_zeros", "weighting"), typed.system),
    "realize": _realize,
    "change_basis": _change_basis,
    "similarity": _similarity,
    "linearize": _linearize,
    "discretize": _discretize,
    "expm": lambda rng: {"A": typed.square(rng)},
    "matrix_power": lambda rng: {"A": typed.square(rng)} | rng.choice([{}, {}, {}, {"n": rng.randint(-3, 12)}]),
    "response": _response,
    "routh": _routh,
}


def _model(results):
    return [found(results[key]) for key in "ABCD"]


def transfer_function(givens, results):
    assert_close(found(results["G"], THERE), gain(*matrices(givens)))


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
    if rule := RULES.get(givens.get("method", "zoh")):
        theirs = scipy.signal.cont2discrete(matrices(givens), given(givens["T"]), rule)
        assert_close(found(results["G"], THERE), gain(*theirs[:4]), 1e-6)


def expm(givens, results):
    assert_close(found(results["Phi"], {t: LATER}), la.expm(given(givens["A"]) * float(LATER)))


def matrix_power(givens, results):
    for n in [givens["n"]] if "n" in givens else range(6):
        assert_close(found(results["Phi"], {k: n}), np.linalg.matrix_power(given(givens["A"]), n))


def response(givens, results):
    A, B, C, D = matrices(givens)
    x0 = given(givens["x0"]).ravel() if "x0" in givens else np.zeros(len(A))
    if is_discrete(givens):
        inputs = np.outer(samples(givens["u"], 7), np.ones(B.shape[1]))
        theirs = scipy.signal.dlsim((A, B, C, D, 1), inputs, x0=x0)[1]
        assert_close([found(results["y"], {k: n}) for n in range(7)], theirs)
    else:
        assert_close(found(results["y"], {t: LATER}), simulated(A, B, C, D, givens["u"], x0, float(LATER))[0], 1e-6)


def weighting(givens, results):
    A, B, C, D = matrices(givens)
    if is_discrete(givens):
        theirs = [D, *(C @ np.linalg.matrix_power(A, n) @ B for n in range(5))]
        assert_close([found(results["h"], {k: n}) for n in range(6)], theirs)
    else:
        assert_close(found(results["h"], {t: LATER}), C @ la.expm(A * float(LATER)) @ B)


def routh(givens, results):
    """The roots are found factor by factor, so that none is repeated."""
    variable, sides = z if givens["p"].value.has(z) else s, []
    for factor, times in sp.sqf_list(givens["p"].value.xreplace(VALUES).expand(), variable, extension=True)[1]:
        with mpmath.workdps(40):
            roots = mpmath.polyroots(
                [mpmath.mpf(c.evalf(40)) for c in sp.Poly(factor, variable).all_coeffs()], 500, extraprec=200
            )
            sides += [mpmath.sign(mpmath.chop(abs(r) - 1 if variable == z else r.real, 1e-25)) for r in roots] * times
    assert truth(results["stable"]) == (set(sides) == {-1})
    for key, side in (("rhp", 1), ("axis", 0), ("lhp", -1)):
        assert found(results[key]) in (None, sides.count(side)), key


ORACLES = {task: globals()[task] for task in GENERATORS}
