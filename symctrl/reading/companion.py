"""Reading one linear equation whose coefficients may depend on time, as a state-space model."""

from typing import Any

import sympy as sp

from symctrl.algebra.field import tidy
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time
from symctrl.derivation.blocks import say
from symctrl.derivation.display import Name, listed, name, node
from symctrl.errors import SymctrlError
from symctrl.reading.equations import SHIFTED, Residuals, read_residuals
from symctrl.reading.items import texts_of
from symctrl.reading.reader import Reader

_Side = dict[int, sp.Expr]  # a signal's coefficients, by the order of the derivative or by the shift


def read_companion(reader: Reader, given: Any, discrete: bool | None) -> StateSpace:
    """The states are the derivatives or the samples of the output."""
    time = DISCRETE if discrete or any(map(SHIFTED.search, texts_of(given))) else CONTINUOUS
    residuals = read_residuals(reader, given, time, ("delta", "H"))
    time = residuals.signals.time
    output, left, gains = _sides(residuals)
    orders = range(min(0, *left), max(left))
    if not orders or orders.stop < 0:
        raise SymctrlError("The equation has no state: its output does not follow from earlier values.")
    model = _model(left, gains, orders, time)
    if time.discrete:
        states = [Name(output, None, (node(time.variable + n),), indexed=True) for n in orders]
    else:
        states = [Name(output, primes=n) for n in orders]
    reader.shown.append(say("As a state-space model, with the state {}:", listed(states)))
    for letter, matrix in model.matrices.items():
        if any(matrix) or letter == "A":
            reader.show(name(letter), node(matrix))
    return model


def _sides(residuals: Residuals) -> tuple[str, _Side, list[sp.Expr]]:
    """The output's name, its coefficients, and that of each input on the right side, shifted so that it is u[k]."""
    (residual, *further), signals, names = residuals
    sides: dict[str, _Side] = {}
    for (signal, order), coefficient in signals.coefficients(residual).items():
        if coefficient != 0:
            sides.setdefault(signal, {})[order] = coefficient
    ranked = sorted(sides, key=lambda signal: (signal[0] != "y", signal[0] == "u", names.index(signal)))
    shifts = {order for signal in ranked[1:] for order in sides[signal]}
    if further or not ranked or len(shifts) > 1 or (shifts - {0} and not signals.time.discrete):
        raise SymctrlError(
            "With coefficients that change, I take one equation, without derivatives or further samples of the input. "
            "Otherwise give the matrices A, B, C and D."
        )
    signals.require_no_rest(residual)
    output, *inputs = ranked
    shift = min(shifts or sides[output]) if signals.time.discrete else 0
    earlier = {signals.time.variable: signals.time.variable - shift}
    left = {order - shift: coefficient.xreplace(earlier) for order, coefficient in sides[output].items()}
    return output, left, [-sides[signal][shift].xreplace(earlier) for signal in inputs]


def _model(left: _Side, gains: list[sp.Expr], orders: range, time: Time) -> StateSpace:
    lead, identity = left[orders.stop], sp.ImmutableMatrix.eye(len(orders))
    last = sp.ImmutableMatrix([[tidy(-left.get(order, 0) / lead) for order in orders]])
    A = identity[1:, :].col_join(last)
    C = identity.row(orders.index(0)) if orders.stop else last
    if not gains:
        return StateSpace(A, None, C, None, time.discrete)
    driving = sp.ImmutableMatrix([[tidy(gain / lead) for gain in gains]])
    B = sp.ImmutableMatrix.zeros(len(orders) - 1, len(gains)).col_join(driving)
    return StateSpace(A, B, C, 0 * driving if orders.stop else driving, time.discrete)
