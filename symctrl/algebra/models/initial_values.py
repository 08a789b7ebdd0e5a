"""Initial values of a model's outputs, as equations for its state."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import ceil
from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra.models.transfer import signal_names
from symctrl.algebra.systems import StateSpace, System
from symctrl.errors import SymctrlError

# The value of a signal's derivative at 0, or of a sample, by its name and its number. ("x", 0) is a whole state.
Initial: TypeAlias = Mapping[tuple[str, int], Any]


@dataclass(frozen=True)
class Conditions:
    """M w = y for the `matched` values, and x(0) = F w + g, where w is the state at the earliest time named."""

    matched: list[tuple[str, int]]
    M: sp.Matrix
    y: sp.Matrix
    F: sp.Matrix
    g: sp.Matrix


def conditions(system: System, model: StateSpace, initial: Initial) -> Conditions:
    """What the initial values leave out is zero. Derivatives at 0 follow the same recursion as samples do."""
    shape = 0 if model.C is None else model.C.rows, 0 if model.B is None else model.B.cols
    outputs, inputs = signal_names(system, shape)
    for signal, _ in initial:
        if signal not in (*outputs, *inputs):
            raise SymctrlError(
                f"initial names {signal}, but the system's signals are {', '.join([*outputs, *inputs]) or 'only x'}."
            )
    A, order = model.A, model.A.rows
    count = ceil(order / len(outputs)) if outputs else 0  # values of each output that fix the state
    times = [time for signal, time in initial if signal in outputs] or [0]
    start = min(min(times), max(times) - count + 1) if min(times) < 0 else 0
    state, offset = sp.eye(order), sp.zeros(order, 1)
    matched, rows, values, now = [], [], [], (state, offset)
    for time in range(start, max(max(times) + 1, start + count, 1)):
        now = (state, offset) if time == 0 else now
        u = sp.Matrix([initial.get((signal, time), 0) for signal in inputs]) if inputs else None
        for index, signal in enumerate(outputs):
            if (signal, time) in initial or (time < start + count and (len(outputs) == 1 or not initial)):
                C, D = model.matrices["C"][index, :], model.matrices["D"][index, :] * u if inputs else sp.zeros(1)
                matched.append((signal, time))
                rows.append(C * state)
                values.append(initial.get((signal, time), 0) - (C * offset + D)[0, 0])
        state, offset = A * state, A * offset + (model.matrices["B"] * u if inputs else sp.zeros(order, 1))
    return Conditions(matched, sp.Matrix.vstack(*rows) if rows else sp.zeros(0, order), sp.Matrix(values), *now)
