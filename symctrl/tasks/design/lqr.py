"""The linear-quadratic regulator."""

from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.field import tidy
from symctrl.algebra.radicals import has_radicals
from symctrl.algebra.statespace.riccati import Riccati
from symctrl.algebra.statespace.riccati_digits import DIGITS, shortened
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.timevarying.dependence import is_varying
from symctrl.derivation.display import name, node
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.design import lqr_checks, lqr_tracking, riccati_weights
from symctrl.tasks.design.lqr_finite_continuous import show_finite
from symctrl.tasks.design.lqr_finite_discrete import show_recursion
from symctrl.tasks.design.lqr_steps import Cost, cost_step, value_step
from symctrl.tasks.design.plant_model import plant
from symctrl.tasks.design.riccati_formulas import with_digits
from symctrl.tasks.design.riccati_givens import system_with_letters, weight_given
from symctrl.tasks.design.riccati_stationary import METHODS, answer_lines, show_optimal, usual_method
from symctrl.tasks.design.signal_names import sample
from symctrl.tasks.structure.horizon import Horizon, read_horizon
from symctrl.tasks.structure.side import CONTROL
from symctrl.tasks.structure.state_models import has_feedthrough
from symctrl.tasks.work import Work

_MOST_SAMPLES = 200


def find(
    method: str,
    work: Work,
    system: System,
    Q: Any,
    R: Any,
    N: Any,
    x0: sp.ImmutableMatrix | None,
    horizon: Horizon | None,
    S: Any,
    output: bool,
    r: sp.ImmutableMatrix | None,
) -> Results:
    model = plant(work, system, CONTROL)
    _require_fitting(work, model, [Q, R, N], x0, horizon, S)
    order, on_outputs = model.A.rows, output or _follows_outputs(model, r)
    running = riccati_weights.state_weight(work, "Q", Q, order, model.C, CONTROL, on_outputs)
    final = riccati_weights.state_weight(work, "S", sp.S.Zero if S is None else S, order, model.C, CONTROL, on_outputs)
    if final.through is not None and any(final.matrix) and has_feedthrough(model):
        raise SymctrlError("With feedthrough D the last output depends on the input too, so S cannot weight it.")
    cost = Cost(running, final, N is not None, horizon, r)
    work.show(cost_step, model, cost)
    equation = riccati_weights.riccati_equation(work, model, CONTROL, running, R, N)
    if r is not None and any(equation.N):
        raise SymctrlError("I track a reference only without a cross weight N, and without feedthrough D.")
    results = (
        _stationary(work, model, equation, cost, method) if horizon is None else _finite(work, equation, cost, horizon)
    )
    results |= {"cost": None, "costate": None, "feedforward": None, "model": model, "x0": x0}
    if (tracked := results["tracking"]) is not None:
        labelled = [(sample("v", n), v) for n, v in enumerate(tracked.inputs)] or [(name("v"), tracked.v)]
        work.answer(lambda: [with_digits(*pair) for pair in labelled])
        return results | {"feedforward": tracked.v}
    if x0 is None:
        return results
    P = results["found"].precise.P if horizon is None else results["found"].first
    return results | _least_cost(work, model, P, x0, horizon)


def _stationary(work: Work, model: StateSpace, equation: Riccati, cost: Cost, method: str) -> Results:
    found = show_optimal(work, model, equation, CONTROL, method)
    work.answer(answer_lines, found)
    tracked = None if cost.reference is None else lqr_tracking.show_stationary(work, found, cost.Q, cost.reference)
    results = {"K": found.gain, "P": found.solution.P, "poles": found.solution.poles}
    return results | {"found": found, "tracking": tracked}


def _finite(work: Work, equation: Riccati, cost: Cost, horizon: Horizon) -> Results:
    _require_bounded(work, equation, cost, horizon)
    found = (show_recursion if equation.discrete else show_finite)(work, equation, cost.S.on_states, horizon)
    r = cost.reference
    tracked = None if r is None else lqr_tracking.show_finite_tracking(work, found, cost.Q, cost.S, r)
    return {"K": found.K, "P": found.P, "poles": None, "found": found, "tracking": tracked}


def _least_cost(work: Work, model: StateSpace, P: sp.MatrixBase, x0: sp.MatrixBase, horizon: Horizon | None) -> Results:
    if P.has(sp.zoo, sp.nan):
        raise SymctrlError("P has no value at the start of the horizon, so x0 has no cost. Start the horizon later.")
    cost, costate = shortened((_plain((x0.T * P * x0)[0]), (P * x0).applyfunc(_plain)))
    work.show(value_step, model, x0, P, (cost, costate), horizon)
    work.answer(with_digits, name("J"), cost)
    return {"cost": cost, "costate": costate}


def _plain(value: sp.Expr) -> sp.Expr:
    if value.has(sp.Float) and value.is_number:
        return value.evalf(2 * DIGITS)
    if value.has(sp.Function):
        return value
    return sp.expand_mul(value) if has_radicals(value) or value.has(sp.Float) else tidy(value)


def _follows_outputs(model: StateSpace, r: sp.ImmutableMatrix | None) -> bool:
    return r is not None and model.C is not None and len(r) == model.C.rows != model.A.rows


def _require_fitting(
    work: Work, model: StateSpace, weighted: list[Any], x0: sp.MatrixBase | None, horizon: Horizon | None, S: Any
) -> None:
    time, order = work.time, model.A.rows
    if horizon is None and S is not None:
        raise SymctrlError("S weights the state at the end, so it needs a horizon.")
    if horizon is None and is_varying([model, weighted], time):
        raise SymctrlError(
            f"A matrix depends on {time.variable}, and a time-varying problem needs a horizon. "
            f"If {time.variable} is a parameter, give it another name."
        )
    if horizon is not None and (is_varying([horizon, S], time) or 1 not in work.facts.signs(horizon[1] - horizon[0])):
        raise SymctrlError(f"horizon must be positive, and neither it nor S may depend on {time.variable}.")
    if horizon is not None and time.discrete and horizon[0] != 0:
        raise SymctrlError("In discrete time, horizon is the number of steps, and they are counted from k = 0.")
    if horizon is not None and time.discrete and (not horizon[1].is_Integer or horizon[1] > _MOST_SAMPLES):
        raise SymctrlError(f"In discrete time, horizon must be a whole number of steps, at most {_MOST_SAMPLES}.")
    if x0 is not None and (len(x0) != order or 1 not in x0.shape):
        raise SymctrlError(f"x0 must have {order} entries to fit A, but it is {x0.rows} by {x0.cols}.")


def _require_bounded(work: Work, equation: Riccati, cost: Cost, horizon: Horizon) -> None:
    """With an indefinite cost, P may escape to infinity within the horizon, or the gain may make the cost greatest."""
    riccati_weights.require_definite_throughout(work, "Q", cost.Q.matrix, horizon, strictly=False)
    riccati_weights.require_definite_throughout(work, "R", equation.R, horizon, strictly=not equation.discrete)
    if not any(equation.N):
        return
    label, whole = riccati_weights.joint_weight(work, equation)
    riccati_weights.require_definite(work, label, whole, strictly=False)
    riccati_weights.require_definite_throughout(work, label, whole, horizon, strictly=False)


def _read_vector(reader: Reader, label: str, given: Any) -> sp.ImmutableMatrix:
    time = reader.scope.time
    scope = reader.scope.but(variables=(time.variable.name,)) if label == "r" and time else reader.scope
    vector = reader.matrix(label, given, scope)
    if vector.has(sp.I):
        raise SymctrlError(f"{label} must be real.")
    vector = vector.T if vector.rows == 1 else vector
    reader.show(name(label), node(vector[0] if len(vector) == 1 else vector))
    return vector


TASK = Task(
    name="lqr",
    title="Linear-quadratic regulator",
    summary="The feedback u = -K x with the least cost x'Qx + 2x'Nu + u'Ru, from the Riccati equation.",
    givens=(
        system_with_letters(varying=True),
        weight_given("Q", "the weight of the states; with the size of y, that of the outputs"),
        weight_given("R", "the weight of the inputs"),
        weight_given("N", "the cross weight, with a row for each state", required=False),
        givens.single("x0", "the initial state, for the cost", _read_vector, required=False),
        givens.single(
            "horizon",
            "the final time, an interval [t0, t1], or the number of steps; infinite by default",
            read_horizon,
            required=False,
        ),
        weight_given("S", "the weight at the end of the horizon; zero by default", required=False),
        givens.flag("output", "Q and S weight the outputs, even where there are as many as states"),
        givens.single("r", "a reference for what Q weights, which the loop is to track", _read_vector, required=False),
    ),
    results=(
        Result("K", "the gain; on a finite horizon in t, or by cases in k"),
        Result("P", "the stabilizing solution of the Riccati equation; on a finite horizon in t, or by cases in k"),
        Result("poles", "the eigenvalues of A - BK; None on a finite horizon"),
        Result("cost", "x0^T P x0; None without x0, or with r"),
        Result("costate", "its value P x0 at the start; None without x0, or with r"),
        Result("feedforward", "with r, the term v of u = -K x + v; otherwise None"),
    ),
    methods={method: partial(find, method) for method in METHODS},
    choose=lambda system, **_: usual_method(system),
    verify=lqr_checks.verify,
    checkpoints=lqr_checks.checkpoints,
    endings=(("K",), ("K0",)),
    example={"A": "[0 1; 0 0]", "B": "[0; 1]", "Q": "[4 0; 0 0]", "R": "1", "x0": "[1; 0]"},
)
