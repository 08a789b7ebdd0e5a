"""The initial state, from the output and the input."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import sympy as sp

from symctrl import limits
from symctrl.algebra import exact
from symctrl.algebra.field import Field
from symctrl.algebra.identity import is_zero
from symctrl.algebra.linear.minors import Ranked, rows_of
from symctrl.algebra.matrices import inverse, multiply
from symctrl.algebra.systems import System
from symctrl.algebra.time import Time
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.algebra.timevarying.elementary import NoClosedForm
from symctrl.algebra.timevarying.pieces import pieces, switches
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.algebra.walking import expressions, symbols_in
from symctrl.derivation.display import name
from symctrl.errors import SymctrlError
from symctrl.reading.records import Record, read_record
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import stated
from symctrl.tasks.structure.numeric_checks import at_times
from symctrl.tasks.structure.rank_test import shortfall, show_rank_test
from symctrl.tasks.structure.reconstruct_checks import checkpoints, verify
from symctrl.tasks.structure.reconstruct_equations import Measurement, Predictor, stacked
from symctrl.tasks.structure.reconstruct_signals import Output, in_steps, input_of, output_of, reading_of
from symctrl.tasks.structure.reconstruct_steps import equations_step, solution_step
from symctrl.tasks.structure.side import OBSERVE
from symctrl.tasks.structure.state_models import state_model
from symctrl.tasks.work import Work

_MISFIT = "No initial state gives this output"
_FURTHER_SAMPLES = 8  # of a function, beyond those that fix the state


def find(work: Work, system: System, y: Record, u: Record | None) -> Results:
    model = state_model(work, system)
    OBSERVE.require_matrix(model)
    order = model.A.rows
    if is_varying_system(model):
        stepped: dict[str, Any] = {key: in_steps(key, matrix, model.time) for key, matrix in model.matrices.items()}
        model = replace(model, **stepped)
    else:
        found = show_rank_test(work, model, OBSERVE)
        if not found.is_controllable:
            raise SymctrlError(f"{shortfall(found, OBSERVE)} So several initial states give the same output.")
    signal, output = input_of(work, model, u), output_of(work, model, y)
    predictor = Predictor(work, model, signal)
    used = list(predictor.measured(output)) if isinstance(output, tuple) else _enough(predictor, output)
    M, Y = stacked(used)
    field = Field([*M.values(), *Y.values()])
    minor = Ranked(field.matrix(M), field, work.facts).minor
    if len(minor.rows) < order or minor.value == 0:
        raise SymctrlError(_too_little(output, model.time, min(len(minor.rows), order - 1), order))
    for factor in minor.doubtful:
        work.nonzero(factor)
    x0 = field.to_matrix(multiply(inverse(rows_of(field.matrix(M), minor.rows)), rows_of(field.matrix(Y), minor.rows)))
    x0 = without_unit_circle(x0)
    _require_fit(work, predictor, used, output, x0)
    work.show(equations_step, model, used, output, signal)
    work.show(solution_step, M, Y, list(minor.rows), x0)
    work.answer(stated, name("x_0"), x0)
    return {"x0": x0, "model": model, "used": used, "input": signal, "output": output}


def _too_little(output: Output, time: Time, rank: int, order: int) -> str:
    fixed = f"fix only {rank} of the {order} directions of the state"
    if isinstance(output, tuple):
        return (
            f"The values of y {fixed}, so the state is not observable from them. "
            "Give more samples, or samples at other times."
        )
    tried = "samples of y" if time.discrete else "derivatives of y at 0"
    return f"The first {tried} {fixed}. I try no further ones, so I cannot tell whether y fixes the rest."


def _enough(predictor: Predictor, y: sp.MatrixBase) -> list[Measurement]:
    """Of a function, the fewest samples or derivatives that fix the state."""
    order, used = predictor.model.A.rows, list[Measurement]()
    while len(used) < 2 * order + 2 and (not used or exact.rank(stacked(used)[0]) < order):
        used += predictor.measured([reading_of(y, len(used), predictor.model.time)])
    return used


def _last_switch(signals: list[sp.MatrixBase | None], x: sp.Symbol) -> int:
    """The time of the last step or pulse that has a number for its time, rounded up; 0 if there is none."""
    jumps = (jump for one in expressions(signals) for jump in one.atoms(sp.Heaviside, sp.KroneckerDelta) if jump.has(x))
    lines = (jump.args[0] - jump.args[1] if isinstance(jump, sp.KroneckerDelta) else jump.args[0] for jump in jumps)
    times = (-line.xreplace({x: sp.S.Zero}) / line.diff(x) for line in lines)
    return min(max([0, *(int(sp.ceiling(when)) for when in times if when.is_comparable)]), limits.DEGREE)


def _require_fit(work: Work, predictor: Predictor, used: list[Measurement], output: Output, x0: sp.MatrixBase) -> None:
    model, is_function = predictor.model, not isinstance(output, tuple)
    further = range(0)
    if not isinstance(output, tuple) and model.discrete:
        settled = max(len(used), _last_switch([output, predictor.u], predictor.x))
        further = range(len(used), settled + model.A.rows + _FURTHER_SAMPLES)
    for one in (*used, *predictor.measured(reading_of(output, count, model.time) for count in further)):
        if not all(is_zero(gap, work.facts) for gap in one.gain * x0 + one.forced - one.value):
            hint = "" if is_function else " If they are rounded, give only as many as the state needs."
            raise SymctrlError(f"{_MISFIT}: the values of y are inconsistent with each other, or with u.{hint}")
    if not isinstance(output, tuple) and not model.discrete:
        causes = [*model.matrices.values(), *([] if predictor.u is None else [predictor.u])]
        if _last_switch([output], predictor.x) and not any(switches(cause, predictor.x) for cause in causes):
            raise SymctrlError(f"{_MISFIT}: y switches after the start, but neither u nor the system does.")
        parts = [predictor.derivative(count) for count in range(len(used) + 1)]
        rows = (P.row_join(output.diff(predictor.x, count) - r) for count, (P, r) in enumerate(parts))
        for system in _by_stretches(work, sp.ImmutableMatrix.vstack(*rows), model.time):
            probe = Probe(work.granted, symbols_in(system))
            if probe.parameters and any(own.rank(system) > model.A.rows for own in at_times(probe, model.time)):
                raise SymctrlError(f"{_MISFIT}: y is inconsistent with the system's modes, or with u.")


def _by_stretches(work: Work, equations: sp.ImmutableMatrix, time: Time) -> list[sp.ImmutableMatrix]:
    """The equations for the state between the switches; and at each switch those of both sides, as it cannot jump."""
    if not switches(equations, time.variable):
        return [equations]
    try:
        found = pieces(equations.replace(sp.DiracDelta, lambda *_: sp.S.Zero), time, sp.S.Zero, work)
    except NoClosedForm:
        return [equations]
    joints = (before.col_join(after).xreplace({time.variable: when}) for (_, before), (when, after) in pairwise(found))
    return [*(own for _, own in found), *(joint for joint in joints if not joint.has(sp.zoo, sp.nan))]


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
