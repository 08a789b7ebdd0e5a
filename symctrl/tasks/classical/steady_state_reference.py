"""The reference of a loop with unit feedback, and the error that it leaves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import is_rational_in
from symctrl.algebra.loops.blocks import BlockField, one_fraction
from symctrl.algebra.loops.steady import fate, limit_at_rest
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.time import Time
from symctrl.algebra.transforms.inputs import from_start, real_transform
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import (
    Group,
    Limit,
    Node,
    equal,
    name,
    node,
    over,
    signal_name,
    times,
)
from symctrl.derivation.drawing import Drawing
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError, suggestion
from symctrl.reading.inputs import read_inputs
from symctrl.reading.items import items_of
from symctrl.reading.reader import Reader
from symctrl.tasks.classical.steady_state_checks import CONSTANTS
from symctrl.tasks.figures.frame import figure
from symctrl.tasks.figures.signals import time_response
from symctrl.tasks.responses.signals import signal_of
from symctrl.tasks.transforms.value_theorems import theorem_factor
from symctrl.tasks.work import Work

_STANDARD = {"step": 0, "ramp": 1, "parabola": 2}
_SYNONYMS = {"parabolic": "parabola", "acceleration": "parabola", "velocity": "ramp", "position": "step"}


def signals_of(work: Work, given: Sequence[sp.Expr | str], count: int, period: sp.Expr) -> sp.ImmutableMatrix:
    instant = period * work.time.variable
    signals = [
        instant ** _STANDARD[one] / sp.factorial(_STANDARD[one])
        if one in _STANDARD
        else from_start(one, work.time, sp.S.Zero)
        for one in given
    ]
    if len(signals) == 1 < count:
        work.notes.append(f"The same reference was applied to all {count} inputs. Give a list for one each.")
        signals *= count
    if len(signals) != count:
        raise SymctrlError(f"r must have one signal for each input, that is {count}, but it has {len(signals)}.")
    return sp.ImmutableMatrix(signals)


def _late(signal: sp.Expr, time: Time) -> sp.Expr:
    """The formula that holds once every step has been taken. A stable loop forgets the rest."""
    late = dict.fromkeys(signal.atoms(sp.DiracDelta, sp.KroneckerDelta), sp.S.Zero)
    for switch in signal.atoms(sp.Heaviside):
        late[switch] = sp.S.Zero if switch.args[0].diff(time.variable).is_negative else sp.S.One
    return signal.xreplace(late)


def lasting_transform(work: Work, signal: sp.Expr) -> sp.Expr:
    late, x = _late(signal, work.time), work.time.frequency
    R = real_transform(late, work.time, work.facts) if late != 0 else late
    if not is_rational_in(R, x):
        raise SymctrlError(f"The transform of r must be a ratio of polynomials in {x}, but it is {R}.")
    return sp.factor(R) if R.is_Mul and work.time.discrete else R


def show_error(work: Work, S: Any, R: Any, signals: Any, constants: Sequence[Any], period: sp.Expr) -> Any:
    time = work.time
    field = BlockField([*S, *R], time.frequency)
    product = field.matrix(S).matmul(field.matrix(R))
    E = sp.ImmutableMatrix([field.expr(entry) for entry in product.to_list_flat()])
    fates = [fate(entry, R, time, work) for entry in E]
    values = [
        sp.oo if one == "grows" else limit_at_rest(entry, 1, time, work) for entry, one in zip(E, fates, strict=True)
    ]
    error = None if "oscillates" in fates else scalar_if_single(sp.ImmutableMatrix(values))
    work.show(_error_steps, _Error(signals, R, S, E, error, fates), constants, period, time)
    if len(E) == 1 and is_rational_in(E[0], time.frequency) and signals[0] == _late(signals[0], time) != 0:
        work.show(_figure_step, signals[0], R[0] - E[0], time)
    return error


@dataclass(frozen=True)
class _Error:
    signals: sp.ImmutableMatrix
    R: sp.ImmutableMatrix
    S: sp.ImmutableMatrix
    E: sp.ImmutableMatrix
    value: Any
    fates: Sequence[str]


def _error_steps(error: _Error, constants: Sequence[Any], period: sp.Expr, time: Time) -> Iterator[Step]:
    x, is_single = time.frequency, len(error.E) == 1
    signals, R, S, E = map(scalar_if_single, (error.signals, error.R, error.S, error.E))
    late = scalar_if_single(error.signals.applyfunc(lambda signal: _late(signal, time)))
    reference, label = signal_name("r", None, time.variable, time.discrete), name("E", E, x)
    formula = (
        over(name("R", None, x), node(1) + name("G", None, x))
        if is_single
        else Group(name("I") + name("G")) ** -1 * name("R")
    )
    yield step(
        say("Transform the reference, and find the error {}.", equal(name("E"), name("R") - name("Y"))),
        chain(reference, signals),
        None
        if late == signals
        else ["A stable loop forgets how the reference began, so take its final form:", chain(reference, late)],
        chain(name("R", None, x), R),
        chain(label, formula, times(S, R), E),
    )
    boundary = "unit circle" if time.discrete else "imaginary axis"
    if error.value is None:
        yield step(
            say(f"{{}} keeps poles of the reference on the {boundary}, so the error oscillates for ever.", label),
            "It has no limit, and the final value theorem does not apply.",
        )
    elif "grows" in error.fates:
        yield step(
            say("{} keeps an unstable pole of the reference, so the error grows without bound.", label),
            chain(name("e_ss"), error.value),
        )
    else:
        limit = Limit(times(theorem_factor(time), name("E", None, x)), x, node(int(time.discrete)))
        grows = error.value.has(sp.oo)
        yield step(
            say("The other poles of {} are stable, so the final value theorem gives the error.", label),
            chain(name("e_ss"), limit, _by_constant(late, constants, period, time) if is_single else None, error.value),
            "The loop has too few integrators for this reference, so the error grows without bound." if grows else None,
        )


def _figure_step(r: sp.Expr, Y: sp.Expr, time: Time) -> Step:
    caption = "The reference and the output of the closed loop."

    def draw() -> Drawing:
        y = signal_of(Work(Facts()), one_fraction(Y, time.frequency), time)
        names = (signal_name(letter, None, time.variable, time.discrete) for letter in "yr")
        drawn = time_response(caption, list(zip(names, (y, r), strict=True)), time).draw
        assert drawn is not None
        return drawn()

    return step("The error is the gap between the two curves.", figure(caption, draw, [r, Y], time))


def _by_constant(signal: sp.Expr, constants: Sequence[Any], period: sp.Expr, time: Time) -> Node | None:
    """The entry of the usual table, for the highest power in a polynomial reference."""
    if signal == 0 or not signal.is_polynomial(time.variable) or (order := sp.degree(signal, time.variable)) > 2:
        return None
    size = signal.diff(time.variable, order) / period**order
    value = constants[order][0]
    constant = name(f"K_{CONSTANTS[order][1]}", value if value not in (0, sp.oo) else None)
    return over(size, constant if order else node(1) + constant)


def read_reference(reader: Reader, label: str, given: Any) -> tuple[sp.Expr | str, ...]:
    """As any input, but the parabola is a standard one too."""

    def standard(item: Any) -> str:
        word = (
            item.strip().lower().removeprefix("unit").removesuffix("input").strip(" _-")
            if isinstance(item, str)
            else ""
        )
        return _SYNONYMS.get(word, word)

    items = items_of(given)
    for word in map(standard, items):
        if word not in _STANDARD and len(word) > 4 and word.isalpha() and (hint := suggestion(word, _STANDARD)):
            raise SymctrlError(f"{label} = {word} is no reference that I know.{hint}")
    if not any(standard(item) in _STANDARD for item in items):
        return read_inputs(reader, label, given)
    shown = len(reader.shown)
    signals = [standard(item) if standard(item) in _STANDARD else read_inputs(reader, label, item)[0] for item in items]
    del reader.shown[shown:]
    time = reader.scope.time
    assert time is not None
    reader.show(signal_name(label, None, time.variable, time.discrete), node(signals if signals[1:] else signals[0]))
    return tuple(signals)
