"""The input of least energy that takes one state to another."""

import sympy as sp

from symctrl.algebra.systems import StateSpace, System
from symctrl.errors import SymctrlError
from symctrl.reading.values import read_column
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.structure import steer_continuous, steer_discrete
from symctrl.tasks.structure.horizon import Horizon, length_of, read_horizon, require_real_within
from symctrl.tasks.structure.side import CONTROL
from symctrl.tasks.structure.state_models import require_real, state_model
from symctrl.tasks.structure.steer_checks import checkpoints, verify
from symctrl.tasks.work import Work


def _state(label: str, given: sp.ImmutableMatrix, model: StateSpace) -> sp.ImmutableMatrix:
    """A single 0 stands for the origin."""
    order = model.A.rows
    if given == sp.zeros(1, 1):
        return sp.ImmutableMatrix.zeros(order, 1)
    if given.rows != order:
        raise SymctrlError(f"{label} must have {order} entries to fit A, but it has {given.rows}.")
    if given.has(model.time.variable, sp.I):
        raise SymctrlError(f"{label} must be real and constant.")
    return given


def find(
    work: Work, system: System, x0: sp.ImmutableMatrix, x1: sp.ImmutableMatrix, horizon: Horizon | None
) -> Results:
    model = state_model(work, system)
    CONTROL.require_matrix(model)
    require_real(model, "The input of least energy")
    if horizon is None or any(end.has(model.time.variable) for end in horizon):
        raise SymctrlError(f"The horizon must be finite, and free of {model.time.variable}.")
    length_of(work, horizon, model.time)
    require_real_within(work, model, CONTROL.letter, horizon)
    ends = _state("x0", x0, model), _state("x1", x1, model)
    results = (steer_discrete if model.discrete else steer_continuous).show(work, model, *ends, horizon)
    return results | {"model": model, "ends": ends}


TASK = Task(
    name="steer",
    title="Steering with least energy",
    summary="The input of least energy that takes the state from x0 to x1 within a horizon.",
    givens=(
        givens.system(varying=True),
        givens.single("x0", "the state at the start", read_column),
        givens.single("x1", "the state at the end", read_column),
        givens.single("horizon", "a length of time, a number of samples, or an interval [t0, t1]", read_horizon),
    ),
    results=(
        Result("u", "the input; in discrete time a column of its samples, the first on top"),
        Result("energy", "the integral, or the sum, of its squared length"),
    ),
    methods={"gramian": find},
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[0 1; 0 0]", "B": "[0; 1]", "x0": "[0; 0]", "x1": "[1; 0]", "horizon": "1"},
)
