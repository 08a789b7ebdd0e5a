"""The initial state, from the output and the input."""

from collections.abc import Iterator
from functools import partial
from math import factorial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.calculus import simplified
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.identity import is_zero
from symctrl.algebra.matrices import inverse, multiply
from symctrl.algebra.minors import Ranked, rows_of
from symctrl.algebra.numeric import Point
from symctrl.algebra.systems import StateSpace, System, symbols_in
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Name, Node, call, equal, name, node, power, signal_name, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.records import Record, read_record
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses.nesting import scalar_if_single
from symctrl.tasks.showing import MEDIUM, SMALL, stated
from symctrl.tasks.structure import gramian_checks, measurements
from symctrl.tasks.structure.dual_checkpoints import matrix_names
from symctrl.tasks.structure.dual_checks import realization_claims
from symctrl.tasks.structure.measurements import Measurement, Predictor, value_at
from symctrl.tasks.structure.premise import fits, numbered, shortfall, show_premise
from symctrl.tasks.structure.side import OBSERVE
from symctrl.tasks.structure.states import is_varying, state_model
from symctrl.tasks.structure.varying_rank import at_times
from symctrl.tasks.work import Work

_MISFIT = "No initial state gives this output"
_FURTHER_SAMPLES = 8  # of a function, beyond those that fix the state


def find(work: Work, system: System, y: Record, u: Record | None) -> Results:
    model = state_model(work, system)
    OBSERVE.pair(model)
    order = model.A.rows
    if not is_varying(model):
        found = show_premise(work, model, OBSERVE)
        if not found.is_controllable:
            raise SymctrlError(f"{shortfall(found, OBSERVE)} So several initial states give the same output.")
    signal, output = measurements.input_of(work, model, u), measurements.output_of(work, model, y)
    predictor = Predictor(work, model, signal)
    used = list(predictor.measured(output)) if isinstance(output, tuple) else _enough(predictor, output)
    M, Y = _stacked(used)
    field = Field([*M.values(), *Y.values()])
    minor = Ranked(field.matrix(M), field, work.facts).minor
    if len(minor.rows) < order or minor.value == 0:
        raise SymctrlError(
            f"The values of y fix only {min(len(minor.rows), order - 1)} of the {order} directions of the state, so "
            "the state is not observable from them. Give more samples, or samples at other times."
        )
    for factor in minor.doubtful:
        work.nonzero(factor)
    x0 = field.to_matrix(multiply(inverse(rows_of(field.matrix(M), minor.rows)), rows_of(field.matrix(Y), minor.rows)))
    x0 = exact.without_unit_circle(x0)
    _require_fit(work, predictor, used, output, x0)
    work.show(_equations_step, model, used, output, signal)
    work.show(_solution_step, M, Y, list(minor.rows), x0)
    work.answer(stated, name("x_0"), x0)
    return {"x0": x0, "model": model, "used": used, "input": signal, "output": output}


def _stacked(used: list[Measurement]) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
    stack = sp.ImmutableMatrix.vstack
    return stack(*(one.gain for one in used)), exact.matrix_product(stack(*(one.value - one.forced for one in used)))


def _enough(predictor: Predictor, y: sp.MatrixBase) -> list[Measurement]:
    """Of a function, the fewest samples or derivatives that fix the state."""
    order, used = predictor.model.A.rows, list[Measurement]()
    while len(used) < 2 * order + 2 and (not used or exact.rank(_stacked(used)[0]) < order):
        used += predictor.measured([predictor.reading(y, len(used))])
    return used


def _require_fit(work: Work, predictor: Predictor, used: list[Measurement], output: Any, x0: sp.MatrixBase) -> None:
    model, is_function = predictor.model, not isinstance(output, tuple)
    further = range(len(used), len(used) + model.A.rows + _FURTHER_SAMPLES) if is_function and model.discrete else ()
    for one in (*used, *predictor.measured(predictor.reading(output, count) for count in further)):
        if not all(is_zero(gap, work.facts) for gap in one.gain * x0 + one.forced - one.value):
            hint = "" if is_function else " If they are rounded, give only as many as the state needs."
            raise SymctrlError(f"{_MISFIT}: the values of y are inconsistent with each other, or with u.{hint}")
    if is_function and not model.discrete:
        parts = [predictor.derivative(count) for count in range(len(used) + 1)]
        rows = (P.row_join(output.diff(predictor.x, count) - r) for count, (P, r) in enumerate(parts))
        whole = sp.ImmutableMatrix.vstack(*rows)
        probe = Probe(work.facts.plus(*work.taken.values()), symbols_in(whole))
        if probe.parameters and any(own.rank(whole) > model.A.rows for own in at_times(probe, model.time)):
            raise SymctrlError(f"{_MISFIT}: y is inconsistent with the system's modes, or with u.")


def _label(one: Measurement, model: StateSpace) -> Name:
    text = "y" if len(one.outputs) == model.matrices["C"].rows else f"y_{one.outputs[0] + 1}"
    return Name(text, None, (node(one.instant),), one.order, model.discrete)


def _formula(one: Measurement, model: StateSpace, driven: bool) -> Node | None:
    """C A^2 x0 + C A B u[0] + C B u[1], or the like."""
    if is_varying(model) or len(one.outputs) < model.matrices["C"].rows:
        return None
    if not model.discrete and one.instant != 0:
        free = times(OBSERVE.block_name(one.order), call("exp", times(name("A"), one.instant)), name("x_0"))
        return None if driven else free
    count = int(one.instant) + one.order

    def input_name(n: int) -> Name:
        return signal_name("u", None, n, True) if model.discrete else Name("u", None, (node(0),), n)

    terms = [times(name("C"), power(name("A"), count - 1 - n), name("B"), input_name(n)) for n in range(count * driven)]
    terms += [name("D") * input_name(count)] if driven and any(model.matrices["D"]) else []
    return total([OBSERVE.block_name(count) * name("x_0"), *terms]) if count <= SMALL else None


def _equations_step(model: StateSpace, used: list[Measurement], output: Any, u: Any) -> Iterator[Step]:
    x, shown = model.time.variable, used[:MEDIUM] if model.A.rows <= MEDIUM else []
    if not isinstance(output, tuple):
        lines = []
        for one in shown:
            derivative = scalar_if_single(simplified(output.diff(x, one.order)))
            lines += [chain(Name("y", None, (node(x),), one.order), derivative)] if one.order else []
            lines.append(chain(_label(one, model), scalar_if_single(one.value)))
        yield step(
            "Take the first samples of the output." if model.discrete else "Take the output and its derivatives at 0.",
            lines,
        )
    lines = []
    for one in shown:
        forced = scalar_if_single(exact.matrix_product(one.forced)) if any(one.forced) else 0
        numbers = total([node(one.gain) * name("x_0"), forced])
        lines.append(chain(_label(one, model), _formula(one, model, u is not None), numbers))
    how = "Run the state equation forward" if model.discrete else "Use the state equation"
    yield step(
        say(f"{how} to write each value in terms of {{}}{' and the input' * (u is not None)}.", name("x_0")), lines
    )


def _solution_step(M: Any, Y: Any, rows: list[int], x0: Any) -> Step:
    kept, wanted = name("M", M[rows, :]), name("Y", Y[rows, :])
    inverted = (
        node(exact.inverted(kept.meaning)) * wanted.meaning if len(rows) < SMALL and not M.has(sp.Function) else None
    )
    more = f"There are more equations than states. Keep {numbered('row', rows)}; the others then hold as well."
    return step(
        say("Put what is known on the right, and solve the equations {}.", equal(name("M") * name("x_0"), name("Y"))),
        chain(node(M) * name("x_0", x0), Y) if fits(M.shape) else None,
        more if M.rows > len(rows) else None,
        chain(name("x_0", x0), kept**-1 * wanted, inverted, x0),
    )


def verify(probe: Probe, results: Results, system: System, y: Record, u: Record | None) -> Iterator[Claim]:
    model, x0, output = results["model"], results["x0"], results["output"]
    yield from realization_claims(probe, model, system)
    x, order = model.time.variable, model.A.rows
    readings = [(one.instant, one.order, list(one.outputs), one.value) for one in results["used"]]
    if not isinstance(output, tuple):
        counts, every = range(len(readings), len(readings) + 2), list(range(output.rows))
        readings += [
            (sp.Integer(n), 0, every, value_at(output, x, sp.Integer(n)))
            if model.discrete
            else (0, n, every, value_at(output.diff(x, n), x, sp.S.Zero))
            for n in counts
        ]
    forced = {(one.instant, one.order, one.outputs): one.forced for one in results["used"]}
    count = 1 + max(int(instant) if model.discrete else degree for instant, degree, _, _ in readings)
    terms = _terms(model, results["input"], count)

    def predicted(at: Point) -> Any:
        values, entries = _outputs(at, terms, x0, count, model.discrete), []
        for instant, degree, outputs, _ in readings:
            if model.discrete or instant == 0:
                entries += [values[int(instant) + degree][n] * factorial(degree) for n in outputs]
                continue
            free = at(model.C) * at(model.A) ** degree * at.mp.expm(at(model.A) * at(instant)) * at(x0)
            entries += [
                free[n] + at(part) for n, part in zip(outputs, forced[instant, degree, tuple(outputs)], strict=True)
            ]
        return at.mp.matrix(entries)

    holds = x0.shape == (order, 1) and probe.equal(
        predicted, sp.ImmutableMatrix.vstack(*(value for *_, value in readings))
    )
    yield Claim(say("In numbers, the system started from {} gives this output.", name("x_0")), holds)


def _terms(model: StateSpace, u: Any, count: int) -> list[list[sp.ImmutableMatrix]]:
    """The samples, or the Taylor coefficients at 0, of A, B u, C and D u."""
    x, A, C = model.time.variable, model.A, model.matrices["C"]
    parts = [A, sp.zeros(A.rows, 1), C, sp.zeros(C.rows, 1)] if u is None else [A, model.B * u, C, model.D * u]
    if model.discrete:
        return [[value_at(part, x, sp.Integer(n)) if part.has(x) else part for n in range(count)] for part in parts]
    return [
        [value_at(part.diff(x, n), x, sp.S.Zero) / factorial(n) for n in range(count if part.has(x) else 1)]
        for part in parts
    ]


def _outputs(at: Point, terms: list[list[Any]], x0: Any, count: int, discrete: bool) -> dict[int, Any]:
    """The samples of the output, or its Taylor coefficients, by a power series for the state."""
    A, pushes, C, direct = ([at(term) for term in part] for part in terms)
    states, outputs = [at(x0)], {}

    def applied(matrices: list[Any], added: list[Any], n: int) -> Any:
        products = (
            [matrices[n] * states[n]] if discrete else [m * x for m, x in zip(matrices, states[::-1], strict=False)]
        )
        return sum([*products[1:], *added[n : n + 1]], products[0])

    for n in range(count):
        outputs[n] = applied(C, direct, n)
        states.append(applied(A, pushes, n) / (1 if discrete else n + 1))
    return outputs


def checkpoints(results: Results, facts: Facts, system: System, y: Record, u: Record | None) -> Iterator[Checkpoint]:
    model, x0, used = results["model"], results["x0"], results["used"]
    yield from gramian_checks.model_checkpoints(model, system)
    M, Y = _stacked(used)
    if (
        M.is_square
        and isinstance(system, StateSpace)
        and (model.discrete or all(one.instant == 0 for one in used))
        and [one.instant + one.order for one in used] == list(range(len(used)))
        and M.rows == len(used)
    ):
        yield Checkpoint("matrix", matrix_names(OBSERVE), M, borrowed=("O",))
    for one in {(one.instant, one.order): one for one in used if len(one.outputs) == model.C.rows}.values():
        spelling = "y" + "'" * one.order + f"({one.instant})"
        yield Checkpoint(f"initial {spelling}", (spelling,), scalar_if_single(one.value))

    def from_matrix(seen: Seen) -> Any:
        return exact.inverted(seen["matrix"]) * Y

    parts = tuple(f"x{n + 1}(0)" for n in range(x0.rows)) if 1 < x0.rows < 10 and isinstance(system, StateSpace) else ()
    yield from (Checkpoint(key, (f"x_{key[1]}0", key), entry) for key, entry in zip(parts, x0, strict=False))
    values = sp.ImmutableMatrix.vstack(*(one.value for one in used))
    needs = None if isinstance(system, StateSpace) else partial(gramian_checks.ours_or_unknown, x0)
    yield Checkpoint(
        "x0",
        ("x_0", "x(0)", "x[0]"),
        x0,
        rules=(lambda seen: sp.ImmutableMatrix([seen[key] for key in parts]) if parts else None, from_matrix),
        parts=parts,
        needs=needs,
        mistakes=(
            Mistake("What the input adds to the output was not subtracted.", lambda _: exact.inverted(M) * values),
            Mistake("The outputs were multiplied by the matrix, not by its inverse.", lambda _: M * Y),
            Mistake("The matrix was transposed: its rows are C, CA and so on.", lambda _: exact.inverted(M.T) * Y),
        ),
        advice="Start the system from it, and compare the output.",
    )


TASK = Task(
    name="reconstruct",
    title="Initial state from the output",
    summary="The initial state of an observable system, from its output and its input.",
    givens=(
        givens.system(varying=True, sets_time=True),
        givens.single(
            "y",
            'the output: a function of t or k, a list of samples, or values such as "y(0)=1, y\'(0)=2"',
            read_record,
        ),
        givens.single("u", "the input, given in the same ways; zero by default", read_record, required=False),
    ),
    results=(Result("x0", "the state at time 0"),),
    methods={"equations": find},
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[0 1; -2 -3]", "C": "[1 -1]", "y": "2e^-t - 3e^-2t"},
)
