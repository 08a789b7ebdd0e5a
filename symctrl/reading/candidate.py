"""Reading a nonlinear model together with a candidate for its Lyapunov function."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symctrl.algebra import exact
from symctrl.algebra.models.nonlinear import Nonlinear
from symctrl.algebra.time import InTime
from symctrl.derivation.display import name, node
from symctrl.errors import SymctrlError
from symctrl.reading.motion import require_real
from symctrl.reading.nonlinear import read_nonlinear
from symctrl.reading.reader import Reader
from symctrl.reading.scope import spelling_key
from symctrl.reading.varying import refuse_unnamed

_OWN_NAME = re.compile(r"^\s*[A-Za-z]\s*+(?:\([^()=]*\))?\s*=")


@dataclass(frozen=True)
class Candidate(InTime):
    """x' = f(x, t) or x[k+1] = f(x, k), the function V, and the equilibrium that it is about."""

    f: tuple[sp.Expr, ...]
    V: sp.Expr
    states: tuple[sp.Symbol, ...]
    at: tuple[sp.Expr, ...]
    discrete: bool


def read_candidate(reader: Reader, raw: Mapping[str, Any]) -> Candidate:
    if "V" not in raw:
        raise SymctrlError('V is missing: give the function to test, such as "x1^2 + x2^2".')
    if "f" not in raw and "equation" not in raw:
        raise SymctrlError('f is missing: give the right sides of the state equations, such as "x2, -x1 - x2".')
    model = read_nonlinear(reader, {key: value for key, value in raw.items() if key != "V"} | {"inputs": ()})
    _require_formulas(raw, model)
    V, f = _read_function(reader, raw["V"], model), model.f
    if model.M is not None:
        if (inverse := exact.inverted(model.M)) is None:
            raise SymctrlError("The equations cannot be solved for their highest derivatives.")
        f = exact.matrix_product(inverse, f)
    if any(expr.has(sp.I) for expr in (V, *f)):
        raise SymctrlError("f and V must be real.")
    at = tuple(sp.S.Zero if value is None else value for value in model.at)
    if any(value.has(model.time.variable, *model.states) for value in at):
        raise SymctrlError("at must be an equilibrium, with a constant value for each state.")
    return Candidate(tuple(f), V, model.states, at, model.discrete)


def _require_formulas(raw: Mapping[str, Any], model: Nonlinear) -> None:
    """Only states may be written with an argument, as in b x2(t)."""
    variables = [x.name for x in (*model.states, model.time.variable)]
    states = tuple(spelling_key(x.name) for x in model.states)
    texts = {"V": _OWN_NAME.sub("", str(raw["V"])), **{key: str(raw[key]) for key in ("f", "equation") if key in raw}}
    for label, text in texts.items():
        refuse_unnamed(label, text, variables, lambda word: spelling_key(word).endswith(states))


def _read_function(reader: Reader, given: Any, model: Nonlinear) -> sp.Expr:
    """A formula in the states, or the matrix P of x'Px."""
    P = _read_formula_or_matrix(reader, given, model)
    x = sp.Matrix(model.states)
    if P.shape == (x.rows, x.rows) and x.rows > 1 and not P.has(*model.states):
        V = sp.expand((x.T * P * x)[0])
        reader.names.note("V is a matrix, so it was read as P in the quadratic form x'Px.")
    elif P.shape == (1, 1):
        V = P[0, 0]
    else:
        raise SymctrlError(
            f"V must be a formula in the states, or the {x.rows} by {x.rows} matrix of a quadratic form."
        )
    require_real("V", [V])
    if not V.has(*model.states):
        raise SymctrlError(f"V holds none of the states {', '.join(map(str, model.states))}.")
    if strays := [y.name for y in V.free_symbols - model.f.free_symbols - set(x) if re.fullmatch(r"x_?\d*", y.name)]:
        raise SymctrlError(
            f"V holds {min(strays)}, which is not one of the states {', '.join(map(str, model.states))}."
        )
    reader.show(name("V"), node(V))
    return V


def _read_formula_or_matrix(reader: Reader, given: Any, model: Nonlinear) -> sp.ImmutableMatrix:
    names = sorted((x.name for x in model.states), key=len, reverse=True)
    clock = (model.time.variable.name,) * (model.time.variable.name in reader.names.alone)
    scope = reader.scope.but(variables=(*names, *clock))
    if isinstance(given, str):
        given = _OWN_NAME.sub("", given)
        for state in names:
            given = re.sub(rf"(?<={re.escape(state)})(?:\(t\)|\[k\]|\(k\))", "", given)
            if f"v_{state}" in names:
                given = re.sub(rf"{re.escape(state)}['’′](?:\(t\))?", f" v_{state}", given)
    elif isinstance(given, sp.Expr) and not isinstance(given, sp.MatrixBase):
        given = given.xreplace({call: sp.Symbol(call.name) for call in given.atoms(AppliedUndef)})
    if isinstance(given, str) and not re.search(r";|\]\s*+,?\s*\[|\\begin|\b(?:eye|diag)\(", given.strip().rstrip(";")):
        return sp.ImmutableMatrix([reader.expression("V", given, scope)[0]])
    return reader.matrix("V", given, reader.scope)
