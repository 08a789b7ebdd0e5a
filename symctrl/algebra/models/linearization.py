"""The Jacobians of a nonlinear model, and their values at an operating point."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.identity import is_zero
from symctrl.algebra.models.equilibria import is_finite
from symctrl.algebra.models.nonlinear import Nonlinear, jacobian
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.radicals import has_radicals, square_root
from symctrl.algebra.samples import Values
from symctrl.algebra.signs import NEGATIVE, POSITIVE, ZERO
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.trigonometry import neat_matrix
from symctrl.algebra.walking import symbols_in
from symctrl.errors import SymctrlError

_KINKS = (sp.Abs, sp.sign, sp.Heaviside, sp.Piecewise, sp.Max, sp.Min)
_FEWEST_DIGITS = 3  # of a decimal that is taken to be rounded; 0.5 and 0.25 are meant as they stand
_NUDGE = sp.Rational(1, 10**40)  # the step of the difference quotients that look for a kink

# Each matrix, with the function that it is the derivative of and the variable.
LETTERS = {"A": ("f", "x"), "B": ("f", "u"), "C": ("g", "x"), "D": ("g", "u")}

Matrices = Mapping[str, sp.ImmutableMatrix]


def jacobians(model: Nonlinear, point: Values) -> Matrices:
    """Along a trajectory, the change of M times the motion counts with f."""
    functions = {"f": model.f, "g": model.g}
    if model.M is not None:
        functions["f"] = model.f - model.M * model.motion(point)
    variables = {"x": model.states, "u": model.inputs}
    return {
        letter: jacobian(functions[top], variables[bottom])
        for letter, (top, bottom) in LETTERS.items()
        if functions[top] is not None and variables[bottom]
    }


def evaluated(model: Nonlinear, general: Matrices, point: Values, facts: Facts) -> dict[str, sp.ImmutableMatrix]:
    """The Jacobians at a point."""
    _require_real(model, point, facts)
    values = {letter: _with_plain_roots(matrix.xreplace(point), facts) for letter, matrix in general.items()}
    if _has_kink(model, point, facts):
        raise SymctrlError("The model is not differentiable at the operating point, so it has no linearization there.")
    if not all(map(is_finite, values.values())):
        raise SymctrlError("The formula of a derivative has no value at the operating point, so I cannot linearize.")
    return {
        letter: neat_matrix(matrix.replace(sp.DiracDelta, lambda *_: sp.S.Zero)) for letter, matrix in values.items()
    }


def _functions(model: Nonlinear) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix([*model.f, *(model.g or ())])


def _require_real(model: Nonlinear, point: Values, facts: Facts) -> None:
    """Roots, logarithms and inverse sines must be real on all sides of the point."""
    for part in sp.ordered(_functions(model).atoms(sp.Pow, sp.log, sp.asin, sp.acos)):
        inner = part.args[0]
        if not inner.has(*model.variables) or (part.is_Pow and (part.exp.is_Integer or not part.exp.is_number)):
            continue
        room = 1 - inner**2 if isinstance(part, (sp.asin, sp.acos)) else inner
        there = room.xreplace(point)
        signs = facts.signs(there) if is_finite(there) else None
        if signs == NEGATIVE:
            raise SymctrlError(f"{part} is not real at the operating point, so the model does not hold there.")
        if signs == ZERO and _is_crossed(room, model, point, facts):
            raise SymctrlError(
                f"The model is not differentiable at the operating point: {part} is real only on one side of it."
            )


def _is_crossed(room: sp.Expr, model: Nonlinear, point: Values, facts: Facts) -> bool:
    """Whether what is zero at the point is negative beside it."""
    beside = (room.xreplace(point | {x: point[x] + side * _NUDGE}) for x in model.variables for side in (1, -1))
    return any(facts.signs(value) == NEGATIVE for value in beside if is_finite(value))


def switches_at(model: Nonlinear, point: Values) -> list[sp.Expr]:
    """What must not be zero, for a point with parameters to lie beside the bends and the jumps."""
    inner = (part.args[0] for part in sp.ordered(_functions(model).atoms(sp.Abs, sp.sign, sp.Heaviside)))
    values = (one.xreplace(point) for one in inner if one.has(*model.variables))
    return [value for value in values if value.free_symbols and not value.has(model.time.variable)]


def _with_plain_roots(matrix: sp.ImmutableMatrix, facts: Facts) -> sp.ImmutableMatrix:
    """sqrt(q^2/a^2) is q/a where that is known to be positive."""

    def plain(power: sp.Expr) -> sp.Expr:
        base = tidy(power.base)
        root = square_root(base, facts) if facts.signs(base) == POSITIVE else sp.sqrt(base)
        return (root if facts.signs(root) == POSITIVE else sp.sqrt(base)) ** power.exp.p

    return matrix.replace(lambda e: e.is_Pow and e.exp.is_Rational and e.exp.q == 2 and is_finite(e), plain)


def _has_kink(model: Nonlinear, point: Values, facts: Facts) -> bool:
    """Whether the model bends or jumps at the point, which the Jacobians do not show."""
    functions = _functions(model)
    if not functions.has(*_KINKS) and not has_radicals(functions):
        return False
    samples = facts.points(symbols_in([model, list(point.values())]), 1)
    try:
        return not all(_is_flat(functions, model.variables, placed(Point(values, 120), point)) for values in samples)
    except NoValue:
        return True


def _is_flat(functions: sp.MatrixBase, variables: Sequence[sp.Symbol], here: Point) -> bool:
    """Whether the slopes along the axes also give those in the opposite directions, and along slanting lines."""
    nudge = here(_NUDGE)

    def slope(direction: Mapping[sp.Symbol, int]) -> Any:
        moved = {x: here(x) + steps * nudge for x, steps in direction.items()}
        return (Point({**here.values, **moved}, here.digits)(functions) - here(functions)) / nudge

    along = {x: slope({x: 1}) for x in variables}
    # Twice as far back, since the jump of sign(x) looks like a slope over equal steps.
    directions = [{x: -2} for x in variables]
    directions += [{x: side**n * n for n, x in enumerate(variables, 1)} for side in (1, -1)]
    gaps = (slope(direction) - sum(along[x] * steps for x, steps in direction.items()) for direction in directions)
    return all(here.mp.norm(gap) <= 1e-6 for gap in gaps)


def is_rounded_equilibrium(model: Nonlinear, point: Values, facts: Facts) -> bool:
    """Whether a point misses an equilibrium, but by no more than the rounding of its decimals explains."""
    doubts = [_last_place(point[x]) for x in model.variables]
    if model.M is not None or not any(doubts):
        return False
    residual, at = model.residual(point), Point({}, 30)
    missed = [entry for entry in residual if is_zero(entry.xreplace(point), facts) is False]
    for entry in missed:
        slopes = jacobian(sp.ImmutableMatrix([entry]), model.variables).xreplace(point)
        gap, room = entry.xreplace(point), sp.Add(*(abs(a) * b for a, b in zip(slopes, doubts, strict=True) if b))
        if not all(part.is_number and is_finite(part) for part in (gap, room)) or abs(at(gap)) > abs(at(room)):
            return False
    return bool(missed)


def _last_place(value: sp.Expr) -> sp.Expr:
    """One unit of a decimal's last digit; 0 for a value that does not look rounded."""
    if not value.is_Rational or value.is_Integer or 10 ** value.q.bit_length() % value.q:
        return sp.S.Zero
    unit = sp.Rational(1, 10 ** max(sp.multiplicity(prime, value.q) for prime in (2, 5)))
    return unit if abs(value) / unit >= 10 ** (_FEWEST_DIGITS - 1) else sp.S.Zero


def placed(at: Point, point: Values) -> Point:
    """With the states and the inputs at an operating point."""
    return Point({**at.values, **{x: at(value) for x, value in point.items()}}, at.digits)


def inertia(model: Nonlinear, point: Values) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
    """M at the point, and its inverse."""
    assert model.M is not None
    M = neat_matrix(model.M.xreplace(point))
    inverse = exact.inverted(M)
    if inverse is None:
        raise SymctrlError("At the operating point the equations cannot be solved for their highest derivatives.")
    return M, neat_matrix(inverse)


def linear_model(model: Nonlinear, values: Matrices, point: Values) -> StateSpace:
    A, B, order = values["A"], values.get("B"), len(model.states)
    if model.M is not None:
        inverse = inertia(model, point)[1]
        A, B = (None if m is None else neat_matrix(exact.matrix_product(inverse, m)) for m in (A, B))
    C = values.get("C", sp.ImmutableMatrix.eye(order))
    D = None if B is None else values.get("D", sp.ImmutableMatrix.zeros(order, B.cols))
    return StateSpace(A, B, C, D, model.discrete)
