"""The steady-state error of a loop with unit feedback, its type and its error constants."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.blocks import BlockField, one_fraction
from symctrl.algebra.field import is_rational_in
from symctrl.algebra.inputs import from_start, real_transform
from symctrl.algebra.matrices import identity as unit_matrix
from symctrl.algebra.matrices import inverse
from symctrl.algebra.rational import read_ratio
from symctrl.algebra.steady import behaviour_at_rest, fate, limit_at_rest
from symctrl.algebra.systems import StateSpace, System, Transfer
from symctrl.algebra.time import Time
from symctrl.algebra.transfer import RatioMatrix, without_fractions
from symctrl.algebra.zeros import minors_of
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import (
    Group,
    Limit,
    Node,
    call,
    equal,
    identity,
    name,
    node,
    over,
    power,
    signal_name,
    times,
)
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.inputs import items_of, read_inputs, read_scalar
from symctrl.reading.reader import Reader
from symctrl.tasks import catalog, givens
from symctrl.tasks.classical import closed_loop, steady_state_checks
from symctrl.tasks.classical.loop import show_loop
from symctrl.tasks.classical.steady_state_checks import CONSTANTS
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.models import loop_parts
from symctrl.tasks.responses.nesting import aside, scalar_if_single
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work

_STANDARD = {"step": 0, "ramp": 1, "parabola": 2}
_SYNONYMS = {"parabolic": "parabola", "acceleration": "parabola", "velocity": "ramp", "position": "step"}


def find(work: Work, system: System, r: Sequence[sp.Expr | str] | None, T: sp.Expr | None) -> Results:
    work.time = time = system.time
    period = _period(work, system, T)
    is_delayed = isinstance(system, Transfer) and not all(is_rational_in(entry, time.frequency) for entry in system.G)
    G, closed, stable = (_delayed_loop if is_delayed else _rational_loop)(work, system)
    S = _sensitivity(G, time)
    constants = [G.applyfunc(lambda g, n=n: _constant(work, g, n, period)) for n in range(len(CONSTANTS))]
    orders = [behaviour_at_rest(entry, time) for entry in S if entry != 0]
    kind = max(min(order for order, _ in orders), 0)
    work.show(_constants_step, G, constants, kind, period, time, stable)
    signals = _signals(work, r or ("step",), G.rows, period)
    R = signals.applyfunc(lambda signal: _lasting_transform(work, signal))
    error = _error(work, S, R, signals, constants, period) if stable else None
    results = {"error": error, "type": kind, **dict(zip(CONSTANTS, map(scalar_if_single, constants), strict=True))}
    work.answer(_answer, dict(results))
    return results | {"closed": closed, "is_stable": stable, "R": R, "S": S, "period": period, "open": G}


def _answer(results: Results) -> Iterator[Any]:
    yield chain(name("e_ss"), "none") if results["error"] is None else stated(name("e_ss"), results["error"])
    yield chain("type", results["type"])
    yield [stated(name(f"K_{key[1]}"), results[key]) for key in CONSTANTS]


def _period(work: Work, system: System, T: sp.Expr | None) -> sp.Expr:
    if not system.discrete:
        if T is not None:
            raise SymctrlError(
                'T is a sample time, but the system is in continuous time. For a parameter, use assume="T = 1".'
            )
        return sp.S.One
    period = T if T is not None else getattr(system, "sample_time", None)
    if period is not None:
        if 1 not in work.facts.signs(period):
            raise SymctrlError("The sample time T must be positive.")
        work.positive(period)
        return period
    work.notes.append("No sample time T is given, so time is counted in samples: the ramp is k.")
    return sp.S.One


def _rational_loop(work: Work, system: System) -> tuple[sp.ImmutableMatrix, list[sp.Expr], bool]:
    """G, the coefficients of the closed loop's characteristic polynomial, and whether that is stable."""
    ratios, x = loop_parts.show_ratios(work, system), system.time.frequency
    if ratios.shape[0] != ratios.shape[1]:
        raise SymctrlError(
            f"Unit feedback needs as many outputs as inputs, but G is {ratios.shape[0]} by {ratios.shape[1]}."
        )
    if not ratios.field.is_real:
        raise SymctrlError("G has complex coefficients, and this task is for real systems.")
    field, first, G = ratios.field, ratios.entries[0], loop_parts.as_functions(ratios)
    opened = (
        first.bottom.mul_ground(first.lead) if ratios.is_scalar or isinstance(system, StateSpace) else _poles(ratios)
    )
    difference = exact.determinant(sp.eye(G.rows) + G)
    ratio = read_ratio(difference, x, work.facts, field)
    closed = (opened * ratio.top).quo(ratio.bottom)
    if closed.degree() < opened.degree():
        raise SymctrlError(
            f"The loop is not well posed: {'1 + G' if ratios.is_scalar else 'det(I + G)'} tends to zero for large {x}."
        )
    opened, closed = without_fractions([opened, closed], field)
    work.show(_polynomial_step, ratios, G, difference, *map(field.to_polynomial, (opened, closed)))
    coefficients = [field.expr(c) for c in closed.to_dense()]
    work.nonzero(coefficients[0])
    heading = "The error settles only if the closed loop is stable, so test these roots first."
    return G, coefficients, closed_loop.show_stability(work, coefficients, heading)


def _poles(G: RatioMatrix) -> Any:
    if G.shape[0] > 6:
        raise SymctrlError("G may have up to 6 rows and columns here. Give a larger system by its matrices.")
    return minors_of(G).poles


def _polynomial_step(
    ratios: RatioMatrix, G: sp.ImmutableMatrix, difference: sp.Expr, opened: sp.Expr, closed: sp.Expr
) -> Step:
    x = ratios.entries[0].variable
    label = name("p", closed, x)
    if ratios.is_scalar:
        hidden = ratios.entries[0].common_factor.degree() > 0
        return step(
            say(
                "The closed-loop poles solve {}. Add the numerator of {} to its denominator.",
                equal(node(1) + name("G"), 0),
                name("G"),
            ),
            chain(label, Group(node(opened)) + sp.collect(sp.expand(closed - opened), x), closed),
            "A factor that they share stays in, since its roots are modes of the loop too." if hidden else None,
        )
    determinant = call("det", identity(G.rows) + name("G", G))
    return step(
        say("The closed-loop poles are the roots of the open loop's pole polynomial times {}.", determinant),
        chain(determinant, one_fraction(difference, x)),
        chain(label, times(opened, determinant), closed),
    )


def _delayed_loop(work: Work, system: System) -> tuple[sp.ImmutableMatrix, None, bool]:
    with aside(work, shown=False):
        loop = show_loop(work, system)
    if loop.expr.free_symbols - {loop.variable}:
        raise SymctrlError("With a delay, I can test the loop's stability only in numbers. Give the parameters values.")
    heading = "The error settles only if the closed loop is stable. With a delay, Nyquist's criterion tells."
    with aside(work), work.under(heading):
        stable = next(iter(catalog.load("nyquist").methods.values()))(work, system=system)["stable"]
    return sp.ImmutableMatrix([loop.expr]), None, bool(stable)


def _sensitivity(G: sp.ImmutableMatrix, time: Time) -> sp.ImmutableMatrix:
    field = BlockField(G, time.frequency)
    return field.fractions(inverse(unit_matrix(G.rows, field.domain) + field.matrix(G)))


def _factor(time: Time) -> sp.Expr:
    return time.frequency - int(time.discrete)


def _constant(work: Work, G: sp.Expr, order: int, period: sp.Expr) -> sp.Expr:
    return limit_at_rest(G / period**order, order, work.time, work)


def _constants_step(
    G: sp.ImmutableMatrix, constants: Sequence[Any], kind: int, period: sp.Expr, time: Time, stable: bool
) -> Iterator[Step]:
    x, rest = time.frequency, node(int(time.discrete))
    lines = []
    for order, (key, value) in enumerate(zip(CONSTANTS, constants, strict=True)):
        scaled = times(
            over(power(_factor(time), order), power(period, order) if period != 1 else 1), name("G", None, x)
        )
        lines.append(chain(name(f"K_{key[1]}"), Limit(scaled, x, rest), scalar_if_single(value)))
    poles = {0: "no pole", 1: "one pole"}.get(kind, f"{kind} poles")
    heading = say(
        f"{{}} has {poles} at {{}}, so the loop is of type {kind}. Find its error constants.", name("G"), equal(x, rest)
    )
    if G.shape != (1, 1):
        heading = say(
            f"The type is the least order of the zero that the entries of {{}} have at {{}}, which is {kind}. The "
            "error constants are taken entry by entry.",
            Group(name("I") + name("G")) ** -1,
            equal(x, rest),
        )
    yield step(heading, lines)
    if not stable:
        yield step(
            "The closed loop is not stable, so there is no steady-state error.",
            "The final value theorem does not apply, and whatever the error constants suggest is false.",
        )


def _signals(work: Work, given: Sequence[sp.Expr | str], count: int, period: sp.Expr) -> sp.ImmutableMatrix:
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


def _lasting_transform(work: Work, signal: sp.Expr) -> sp.Expr:
    late, x = _late(signal, work.time), work.time.frequency
    R = real_transform(late, work.time, work.facts) if late != 0 else late
    if not is_rational_in(R, x):
        raise SymctrlError(f"The transform of r must be a ratio of polynomials in {x}, but it is {R}.")
    return sp.factor(R) if R.is_Mul and work.time.discrete else R


def _error(work: Work, S: Any, R: Any, signals: Any, constants: Sequence[Any], period: sp.Expr) -> Any:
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
        limit = Limit(times(_factor(time), name("E", None, x)), x, node(int(time.discrete)))
        grows = error.value.has(sp.oo)
        yield step(
            say("The other poles of {} are stable, so the final value theorem gives the error.", label),
            chain(name("e_ss"), limit, _by_constant(late, constants, period, time) if is_single else None, error.value),
            "The loop has too few integrators for this reference, so the error grows without bound." if grows else None,
        )


def _by_constant(signal: sp.Expr, constants: Sequence[Any], period: sp.Expr, time: Time) -> Node | None:
    """The entry of the usual table, for the highest power in a polynomial reference."""
    if signal == 0 or not signal.is_polynomial(time.variable) or (order := sp.degree(signal, time.variable)) > 2:
        return None
    size = signal.diff(time.variable, order) / period**order
    value = constants[order][0]
    constant = name(f"K_{CONSTANTS[order][1]}", value if value not in (0, sp.oo) else None)
    return over(size, constant if order else node(1) + constant)


def _read_reference(reader: Reader, label: str, given: Any) -> tuple[sp.Expr | str, ...]:
    """As any input, but the parabola is a standard one too."""

    def standard(item: Any) -> str:
        word = (
            item.strip().lower().removeprefix("unit").removesuffix("input").strip(" _-")
            if isinstance(item, str)
            else ""
        )
        return _SYNONYMS.get(word, word)

    items = items_of(given)
    if not any(standard(item) in _STANDARD for item in items):
        return read_inputs(reader, label, given)
    shown = len(reader.shown)
    signals = [standard(item) if standard(item) in _STANDARD else read_inputs(reader, label, item)[0] for item in items]
    del reader.shown[shown:]
    time = reader.scope.time
    assert time is not None
    reader.show(signal_name(label, None, time.variable, time.discrete), node(signals if signals[1:] else signals[0]))
    return tuple(signals)


TASK = Task(
    name="steady_state_error",
    title="Steady-state error",
    summary="The steady-state error of a loop with unit feedback, its type and its error constants.",
    givens=(
        givens.system(sets_time=True),
        givens.single(
            "r",
            "the reference: step (the default), ramp, parabola, a function of time, or a list",
            _read_reference,
            required=False,
        ),
        givens.single("T", "in discrete time, the sample time; the ramp is then k T", read_scalar, required=False),
    ),
    results=(
        Result("error", "the limit of r - y; oo if it grows; None if the loop is unstable or the error oscillates"),
        Result("type", "the number of integrators in the loop"),
        Result("Kp", "the position constant"),
        Result("Kv", "the velocity constant"),
        Result("Ka", "the acceleration constant"),
    ),
    methods={"final_value": find},
    verify=steady_state_checks.verify,
    checkpoints=steady_state_checks.checkpoints,
    endings=(("error",), ("Kp", "Kv", "Ka")),
    example={"G": "20/(s(s+2)(s+5))", "r": "ramp"},
)
