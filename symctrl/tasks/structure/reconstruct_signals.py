"""A recorded input and output, fitted to the system: as functions of time, or as single values."""

from typing import TypeAlias

import sympy as sp

from symctrl import limits
from symctrl.algebra import exact
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import Time, with_closed_steps
from symctrl.algebra.transforms.inputs import from_start
from symctrl.algebra.transforms.signals import NotASignal
from symctrl.algebra.transforms.waves import with_steps
from symctrl.errors import SymctrlError
from symctrl.reading.records import Reading, Record
from symctrl.tasks.work import Work

# A column of functions of time, or single values.
Output: TypeAlias = sp.ImmutableMatrix | tuple[Reading, ...]


def _samples(work: Work, label: str, table: sp.MatrixBase, width: int) -> list[sp.ImmutableMatrix]:
    """A sample in each row; or in each column, or one after the other, where only that fits."""
    if table.cols == width and (width == 1 or table.rows > 1):
        if table.rows == width > 1:
            work.notes.append(f"Each row of {label} was read as one sample.")
    elif table.rows == width:
        table = table.T
    elif 1 in table.shape and len(table) % width == 0:
        table = table.reshape(len(table) // width, width)
    else:
        raise SymctrlError(
            f"Each sample of {label} must have {width} entries, but {label} is {table.rows} by {table.cols}."
        )
    return [sp.ImmutableMatrix(table[n, :].T) for n in range(table.rows)]


def _checked(label: str, readings: tuple[Reading, ...], width: int, discrete: bool) -> tuple[Reading, ...]:
    for instant, order, number, value in readings:
        if number > width or len(value) != (1 if number else width):
            raise SymctrlError(f"The values of {label} do not fit the system, in which it has {width} entries.")
        if discrete and (order or not instant.is_Integer or not 0 <= instant <= limits.DEGREE):
            raise SymctrlError(f"{label} must be given by samples from {label}[0] to {label}[{limits.DEGREE}].")
        if instant.is_negative:
            raise SymctrlError(f"{label} must be given by values from the time 0 on.")
    return readings


def _as_readings(samples: list[sp.ImmutableMatrix]) -> tuple[Reading, ...]:
    return tuple((sp.Integer(n), 0, 0, sample) for n, sample in enumerate(samples))


def _function(label: str, given: sp.MatrixBase, time: Time) -> sp.ImmutableMatrix:
    return in_steps(label, sp.ImmutableMatrix([from_start(entry, time, sp.S.Zero) for entry in given]), time)


def in_steps(label: str, matrix: sp.ImmutableMatrix, time: Time) -> sp.ImmutableMatrix:
    """In continuous time with steps as its only switches, since sympy cannot differentiate the others."""
    x = time.variable
    if time.discrete or not matrix.has(x):
        return matrix
    matrix = matrix.replace(lambda e: isinstance(e, sp.sign) and e.has(x), lambda e: 2 * sp.Heaviside(e.args[0]) - 1)
    try:
        return matrix.applyfunc(lambda entry: with_steps(entry, time))
    except NotASignal:
        raise SymctrlError(f"I cannot tell at which times {label} switches. Write it with steps u(t - a).") from None


def input_of(work: Work, model: StateSpace, u: Record | None) -> sp.ImmutableMatrix | None:
    """As a column of functions of time."""
    time = model.time
    if u is None or (isinstance(u, sp.MatrixBase) and not any(u)):
        return None
    if model.B is None:
        raise SymctrlError("B is missing: without it the input u cannot act.")
    width, x = model.B.cols, time.variable
    if isinstance(u, sp.MatrixBase) and len(u) == 1 < width:
        work.notes.append(f"The same signal was applied to all {width} inputs. Give a list for one each.")
        u = sp.ImmutableMatrix([u[0]] * width)
    if isinstance(u, sp.MatrixBase) and (u.has(x) or len(u) == width or not time.discrete):
        if len(u) != width:
            raise SymctrlError(f"u must have one signal for each input, that is {width}, but it has {len(u)}.")
        signal = _function("u", u, time)
    else:
        readings = u if isinstance(u, tuple) else _as_readings(_samples(work, "u", u, width))
        signal = _from_readings(_checked("u", readings, width, time.discrete), width, time)
        missing = "samples" if time.discrete else "derivatives"
        work.notes.append(f"The {missing} of u that are not given were taken as 0.")
    if signal.has(sp.DiracDelta):
        raise SymctrlError("An impulse moves the state at once. Leave it out of u to get the state just after it.")
    return signal


def _from_readings(readings: tuple[Reading, ...], width: int, time: Time) -> sp.ImmutableMatrix:
    """The input with these samples, or with these derivatives at 0."""
    signal, x = sp.ImmutableMatrix.zeros(width, 1), time.variable
    if len({reading[:3] for reading in readings}) < len(readings):
        raise SymctrlError("A value of u is given twice.")
    for instant, order, number, value in readings:
        if not time.discrete and instant != 0:
            raise SymctrlError("Give u as a function of t, or by its value and derivatives at 0.")
        shape = sp.KroneckerDelta(x, instant) if time.discrete else x**order / sp.factorial(order)
        signal += shape * (sp.eye(width)[:, number - 1] * value[0] if number else value)
    return signal


def output_of(work: Work, model: StateSpace, y: Record) -> Output:
    time, C = model.time, model.matrices["C"]
    if isinstance(y, tuple):
        return _checked("y", y, C.rows, time.discrete)
    if y.has(time.variable) or (not time.discrete and len(y) == C.rows and exact.rank(C) < C.cols):
        if len(y) != C.rows:
            raise SymctrlError(f"y must have one signal for each output, that is {C.rows}, but it has {len(y)}.")
        return _function("y", y, time)
    samples = _samples(work, "y", y, C.rows)
    if time.discrete:
        return _checked("y", _as_readings(samples), C.rows, True)
    if len(samples) > 1:
        work.notes.append("The list y was read as y(0), y'(0) and so on. For other times, write y(0) = 1, y(2) = 3.")
    return tuple((sp.S.Zero, n, 0, one) for n, one in enumerate(samples))


def value_at(signal: sp.MatrixBase, x: sp.Symbol, instant: sp.Expr) -> sp.ImmutableMatrix:
    """Just after the instant."""
    value = with_closed_steps(signal).replace(sp.DiracDelta, lambda *_: sp.S.Zero).xreplace({x: instant})
    if value.has(sp.zoo, sp.nan, sp.oo):
        raise SymctrlError(f"The signals and the matrices must be smooth at {x} = {instant}.")
    return sp.ImmutableMatrix(value)


def reading_of(y: sp.MatrixBase, count: int, time: Time) -> Reading:
    """A function's sample, or its derivative at 0."""
    if time.discrete:
        return sp.Integer(count), 0, 0, value_at(y, time.variable, sp.Integer(count))
    return sp.S.Zero, count, 0, value_at(y.diff(time.variable, count), time.variable, sp.S.Zero)
