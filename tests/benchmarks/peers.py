"""What sympy, lcapy and tbcontrol would be asked, with their input already read, and whether they answer rightly."""

from contextlib import suppress
from importlib.util import find_spec

import sympy as sp
from sympy.physics import control

import symctrl
from symctrl.algebra.numeric import Point

s, z, t = sp.symbols("s z t")
k = sp.Symbol("k", integer=True, nonnegative=True)
INSTALLED = [name for name in ("sympy", "lcapy", "tbcontrol") if find_spec(name)]
with suppress(ImportError):
    import lcapy
with suppress(ImportError):
    import tbcontrol.symbolic

WORK = {
    ("sympy", "expm"): lambda A: (A * t).exp(),
    ("sympy", "matrix_power"): lambda A: A**k,
    ("sympy", "jordan"): lambda A: A.jordan_form(),
    ("sympy", "inverse_laplace"): lambda F: sp.inverse_laplace_transform(F, s, t),
    ("sympy", "transfer_function"): lambda *ABCD: control.StateSpace(*ABCD).rewrite(control.TransferFunction)[0][0],
    ("lcapy", "expm"): lambda A: _inverted(lcapy.StateSpace(*_completed(A)).Phi, lcapy.t),
    ("lcapy", "matrix_power"): lambda A: _inverted(lcapy.DTStateSpace(*_completed(A)).Phi, lcapy.n, lcapy.z),
    ("lcapy", "inverse_laplace"): lambda F: lcapy.expr(F.xreplace({s: lcapy.s.sympy}))(lcapy.t, causal=True),
    ("lcapy", "inverse_z"): lambda F: lcapy.expr(F.xreplace({z: lcapy.z.sympy}))(lcapy.n, causal=True),
    ("lcapy", "transfer_function"): lambda *ABCD: lcapy.StateSpace(*ABCD).G[0, 0],
    ("tbcontrol", "routh"): lambda p: tbcontrol.symbolic.routh(sp.Poly(p, s)),
}


def _completed(A):
    return A, sp.ones(A.rows, 1), sp.ones(1, A.rows), sp.zeros(1, 1)


def _inverted(resolvent, variable, factor=1):
    """lcapy's own `phi` fails with sympy 1.14, so its resolvent is inverted entry by entry."""
    return sp.Matrix([(lcapy.expr(entry) * factor)(variable, causal=True).sympy for entry in resolvent.sympy])


def does(peer, problem):
    return peer in INSTALLED and (peer, problem["task"]) in WORK


def call(peer, problem):
    given = problem["given"]
    names = [clause.split(">")[0].strip() for clause in given.get("assume", "").split(",") if clause]
    symbols = {name: sp.Symbol(name, positive=True) for name in names}
    values = [sp.sympify(text, symbols, rational=True) for key, text in given.items() if key != "assume"]
    arguments = [sp.Matrix(value) if isinstance(value, list) else value for value in values]
    return lambda: WORK[peer, problem["task"]](*arguments)


def _numbers(value, place):
    value = value.to_expr() if hasattr(value, "to_expr") else getattr(value, "sympy", value)
    entries = [getattr(entry, "sympy", entry) for entry in value] if isinstance(value, sp.MatrixBase) else [value]
    at = (
        {x: place.get(x.name, 1 + sp.Rational(sum(x.name.encode()) % 17, 7)) for x in e.free_symbols} for e in entries
    )
    return [complex(_value(entry, values)) for entry, values in zip(entries, at, strict=True)]


def _value(expr, values):
    try:
        return Point(values, 60)(expr)
    except ArithmeticError:
        return expr.subs(values).evalf(30)


def is_right(problem, answer):
    """Against our own verified answer at a few points, or by the defining property where it is not unique."""
    ours = symctrl.solve(problem["task"], **problem["given"])
    theirs, right = answer, ours.result
    if problem["task"] == "jordan":
        A = ours.given["A"].xreplace({sp.Symbol(x.name): x for x in answer[1].free_symbols})
        theirs, right = A * answer[0], answer[0] * answer[1]
    if problem["task"] == "routh":
        theirs, right = answer[:, 0], sp.Matrix(ours.results["first_column"])
    indices = (
        [{"k": index, "n": index} for index in (0, 1, 5)] if problem["task"] in ("matrix_power", "inverse_z") else []
    )
    for place in indices or [{"t": sp.Rational(7, 10)}, {"t": sp.Rational(23, 10)}]:
        a, b = _numbers(theirs, place), _numbers(right, place)
        if not all(abs(x - y) <= 1e-6 * max(map(abs, b)) + 1e-40 for x, y in zip(a, b, strict=True)):
            return False
    return True
