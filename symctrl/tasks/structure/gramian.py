"""The controllability and the observability Gramian."""

from functools import partial

import sympy as sp

from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.structure import gramian_difference, gramian_integrals, gramian_lyapunov, gramian_sums
from symctrl.tasks.structure.gramian_checks import checkpoints, verify
from symctrl.tasks.structure.gramian_lyapunov import Gramian
from symctrl.tasks.structure.horizon import Horizon, length_of, read_horizon, require_real_within
from symctrl.tasks.structure.matrix_display import answer_line
from symctrl.tasks.structure.side import CONTROL, OBSERVE, Side
from symctrl.tasks.structure.state_models import require_real, state_model
from symctrl.tasks.work import Work


def find(method: str, work: Work, system: System, kind: str | None, horizon: Horizon | None) -> Results:
    model = state_model(work, system)
    if kind is None and model.B is None and model.C is not None:
        kind = "observability"
        work.notes.append("There is a C but no B, so the observability Gramian was taken.")
    side = OBSERVE if kind == "observability" else CONTROL
    side.require_matrix(model)
    require_real(model, "A Gramian")
    found = _endless(work, model, side, method) if horizon is None else _finite(work, model, side, horizon, method)
    work.answer(found.short_form or partial(answer_line, side.gramian_name(), found.W))
    return {"W": found.W, "model": model, "found": found, "side": side}


def _endless(work: Work, model: StateSpace, side: Side, method: str) -> Gramian:
    if is_varying_system(model):
        raise SymctrlError("The system changes with time, so its Gramian needs a horizon, such as 1 or [1, 3].")
    gramian_lyapunov.require_stable(work, model, "The Gramian over all time needs stability; give a finite horizon.")
    return (
        gramian_lyapunov.by_lyapunov(work, model, side)
        if method == "lyapunov"
        else gramian_integrals.by_integral(work, model, side, sp.oo)
    )


def _finite(work: Work, model: StateSpace, side: Side, horizon: Horizon, method: str) -> Gramian:
    length = length_of(work, horizon, model.time)
    require_real_within(work, model, side.letter, horizon)
    if method == "lyapunov":
        if is_varying_system(model):
            raise SymctrlError("The method lyapunov is for constant matrices. Use the method integral.")
        return gramian_difference.by_difference(work, model, side, length)
    if model.discrete and length.is_Integer:
        return gramian_sums.by_sum(work, model, side, horizon)
    if not is_varying_system(model):
        return gramian_integrals.by_integral(work, model, side, length)
    if model.discrete:
        raise SymctrlError("For a system that changes with k, the horizon must be a given number of samples.")
    return gramian_integrals.of_varying(work, model, side, horizon)


TASK = Task(
    name="gramian",
    title="Gramian",
    summary="The controllability or the observability Gramian, over all time or over a horizon.",
    givens=(
        givens.system(varying=True),
        givens.choice(
            "kind", "which Gramian; the first by default, if there is a B", ("controllability", "observability")
        ),
        givens.single(
            "horizon",
            "a length of time, a number of samples, or an interval [t0, t1]; all time by default",
            read_horizon,
            required=False,
        ),
    ),
    results=(Result("W", "the Gramian"),),
    methods={method: partial(find, method) for method in ("lyapunov", "integral")},
    choose=lambda system, kind, horizon: "lyapunov" if horizon is None else "integral",
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[0 1; -2 -3]", "B": "[0; 1]"},
)
