"""Generated problems of the stability tests, judged by NumPy and SciPy."""

import mpmath
import numpy as np
import scipy.linalg
import sympy as sp

from symctrl.algebra.systems import StateSpace
from symctrl.algebra.walking import symbols_in
from symctrl.tasks import catalog
from symctrl.tasks.problem import read_problem
from tests.campaign import typed
from tests.campaign.floats import VALUES, found, truth
from tests.campaign.typed import s, z

NUMBERS = ["0", "0", "1", "-1", "-1", "2", "-2", "-3", "1/2", "-1/2", "0.3", "-0.8"]
BLOCKS = {
    False: [[[-1]], [[-2]], [[0]], [[1]], [[0, 1], [0, 0]], [[0, 1], [-4, 0]], [[-1, 1], [0, -1]], [[-1, 2], [-2, -1]]],
    True: [[[0]], [[1]], [[-1]], [[2]], [[1, 1], [0, 1]], [[0, 1], [-1, 0]], [["1/2", 1], [0, "1/2"]], [["-1/3"]]],
}
FACTORS = {
    "s": ["s", "s+1", "s+2", "s-1", "s^2+4", "s^2+s+1", "s+a", "s^2+a", "s^2+a*s+b", "s^3+2s^2+s+a", "s^3+s+1"],
    "z": ["z", "z-1", "z+1", "z-0.5", "z+2", "2z+1", "z^2+1", "z^2-z+0.5", "z^2-2.5z+1", "z-a", "z^2-z+a"],
}
RATES = ["-1", "1/(1+t)", "-2/(1+t)", "cos(t)", "-t", "e^(-t)", "-1+2*sin(t)", "0", "t/(1+t^2)", "-sin(t)^2", "1/2"]


def entry(rng, chance):
    return rng.choice(["a", "b", "-a", "a-1", "sqrt(2)"] if rng.random() < chance else NUMBERS)


def matrix(rng, rows, columns, chance=0.0):
    return "[" + "; ".join(", ".join(entry(rng, chance) for _ in range(columns)) for _ in range(rows)) + "]"


def from_blocks(rng, discrete):
    """Jordan blocks on and off the boundary, hidden by a change of basis."""
    J = sp.diag(*(sp.Matrix(block) for block in rng.choices(BLOCKS[discrete], k=rng.randint(1, 3))))
    lower, upper = (sp.Matrix(*J.shape, lambda i, j: rng.randint(-1, 1) if i > j else int(i == j)) for _ in range(2))
    return str((lower * upper.T * J * (lower * upper.T).inv()).tolist()), J.rows


def product(rng, x):
    return "*".join(f"({factor})" for factor in rng.choices(FACTORS[x], k=rng.randint(1, 3)))


def routh(rng):
    variable, special = rng.choice([s, s, s, z]), typed.flavour(rng)
    degree = rng.randint(1, 7 if special in ([], typed.DECIMALS) else 4)
    if rng.random() < 0.5:
        return {"p": typed.product(typed.factors(rng, variable, degree, special))}
    lower = typed.entries(rng, degree, special)
    if rng.random() < 0.6:
        lower = [typed.written(abs(entry.value) + 1) if entry.value.is_Integer else entry for entry in lower]
    return {"p": typed.polynomial([typed.written(sp.S(rng.choice([1, 1, 2, -1]))), *lower], variable)}


def jury(rng):
    if rng.random() < 0.4:
        return {"p": product(rng, "z")}
    chance = rng.choice([0, 0, 0.25])
    coefficients = [rng.choice(["1", "2", "4", "-3"]), *(entry(rng, chance) for _ in range(rng.randint(1, 4)))]
    return {"p": " + ".join(f"({c})*z^{n}" for n, c in enumerate(reversed(coefficients)))}


def lyapunov(rng):
    order, discrete = rng.randint(1, 4), rng.random() < 0.4
    weights = {"Q": f"diag({', '.join(rng.choices('0123', k=order))})"} if rng.random() < 0.4 and order > 1 else {}
    return {"A": matrix(rng, order, order, rng.choice([0, 0.3]) * (order < 4)), "discrete": discrete, **weights}


def stability(rng):
    way, discrete = rng.random(), rng.random() < 0.4
    x = "z" if discrete else "s"
    if way < 0.3:
        return {"G": f"({rng.choice(['1', 'K', *FACTORS[x][:4], f'{x}+b'])})/({product(rng, x)})"}
    if way < 0.45:
        first, second, coupling = *rng.choices(RATES, k=2), rng.choice(["0", "1", "t", "e^t", "sin(t)"])
        return {"A": f"[{first}, {coupling}; 0, {second}]"} if rng.random() < 0.6 else {"A": first, "B": "1", "C": "1"}
    order = rng.randint(1, 3)
    A, order = from_blocks(rng, discrete) if way < 0.7 else (matrix(rng, order, order, 0.3), order)
    return {"A": A, "B": matrix(rng, order, 1), "C": matrix(rng, rng.randint(1, 2), order), "discrete": discrete}


def lyapunov_function(rng):
    def terms(options, most):
        chosen = rng.sample(options, rng.randint(0, most))
        return "".join(f" {rng.choice('--+')} {rng.choice(['', '', '2*', '1/2*'])}{term}" for term in chosen)

    small = ["x1", "x2", "x1^3", "x2^3", "x1*x2", "x1*x2^2", "x1^2*x2", "x1^2", "sin(x1)", "x2*abs(x2)", "x2*e^(-t)"]
    V = rng.choice(
        ["x1^2 + x2^2", "x1^2 + x2^2", "x1^4 + 2x2^2", "2(1 - cos(x1)) + x2^2", "x1^2 - x2^2", "x1^2/(1 + x1^2) + x2^2"]
    )
    V += terms(["x1*x2", "x1^3", "x1^2*x2^2"], 1) * (rng.random() < 0.3)
    if rng.random() < 0.2:
        small = small[:8]
        return {"f": f"x2/2{terms(small, 1)}, x1{terms(small, 1)}", "V": V, "discrete": True}
    pull = rng.choice(["x1", "x1", "x1^3", "sin(x1)"])
    return {"f": f"x2{terms(small, 1)}, -{pull}{terms(small, 2)}", "V": V}


def read(task, givens):
    return read_problem(catalog.load(task), (), givens).givens


def floats(value):
    return np.array(value.evalf(20).tolist(), dtype=float)


def margins(roots, discrete):
    return np.abs(roots) - 1 if discrete else np.real(roots)


def routh_oracle(givens, results):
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


def jury_oracle(givens, results):
    givens = read("jury", givens)
    if isinstance(givens["p"], sp.Expr) and givens["p"].free_symbols == {sp.Symbol("z")}:
        distances = margins(np.roots([float(c) for c in sp.Poly(givens["p"], sp.Symbol("z")).all_coeffs()]), True)
        if min(abs(distances)) > 1e-4:
            assert (results["inside"], results["on"], results["outside"]) == (sum(distances < 0), 0, sum(distances > 0))


def lyapunov_oracle(givens, results):
    givens = read("lyapunov", givens)
    if results["P"] is not None and not symbols_in([givens["A"], givens.get("Q")]):
        A = floats(givens["A"])
        Q = floats(givens["Q"]) if givens["Q"] is not None else np.eye(len(A))
        solve = scipy.linalg.solve_discrete_lyapunov if givens["discrete"] else scipy.linalg.solve_continuous_lyapunov
        assert np.allclose(floats(results["P"]), solve(A.T, Q if givens["discrete"] else -Q), atol=1e-7)
        assert results["stable"] == (max(margins(np.linalg.eigvals(A), givens["discrete"])) < 0)


def stability_oracle(givens, results):
    model = read("stability", givens)["system"]
    if isinstance(model, StateSpace) and not symbols_in(model):
        A = floats(model.A)
        largest = max(margins(np.linalg.eigvals(A), model.discrete))
        if abs(largest) > 1e-2:
            assert results["kind"] == ("unstable" if largest > 0 else "asymptotic")
        elif results["kind"] == "marginal":
            late = np.linalg.matrix_power(A, 3000) if model.discrete else scipy.linalg.expm(3000 * A)
            assert 1e-3 < np.linalg.norm(late) < 1e3


def lyapunov_function_oracle(givens, results):
    """The linearization must not contradict the verdict."""
    problem = read("lyapunov_function", givens)["problem"]
    f = sp.Matrix(problem.f)
    if f.free_symbols <= set(problem.states) and not f.has(sp.Abs):
        A = floats(f.jacobian(problem.states).subs(zip(problem.states, problem.at, strict=True)))
        largest = max(margins(np.linalg.eigvals(A), problem.discrete))
        assert results["kind"] not in ("asymptotic", "stable") or largest < 1e-6
        assert results["kind"] != "unstable" or largest > -1e-6


GENERATORS = {
    "routh": routh,
    "jury": jury,
    "lyapunov": lyapunov,
    "stability": stability,
    "lyapunov_function": lyapunov_function,
}
ORACLES = {
    "routh": routh_oracle,
    "jury": jury_oracle,
    "lyapunov": lyapunov_oracle,
    "stability": stability_oracle,
    "lyapunov_function": lyapunov_function_oracle,
}
