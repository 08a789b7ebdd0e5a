"""Canonical state-space realizations."""

from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.models.canonical import feedthrough
from symctrl.algebra.models.canonical_shapes import USUAL_LAYOUT
from symctrl.algebra.models.initial_values import Initial
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Grid, equal, grid, name, node
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.initial_values import read_initial
from symctrl.reading.reader import Reader
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.figures.realization import realization_diagram
from symctrl.tasks.models import new_model, realize_checkpoints, realize_checks
from symctrl.tasks.models.realize_function import realize_function
from symctrl.tasks.models.realize_initial import initial_state
from symctrl.tasks.models.realize_model import transform_model
from symctrl.tasks.models.transfer import show_transfer_matrix
from symctrl.tasks.showing import MEDIUM, stated
from symctrl.tasks.work import Work

_FORMS = ("controllable", "observable", "markov", "diagonal", "jordan", "modal")


def find(work: Work, system: System, form: str | None, layout: str | None, initial: Initial | None) -> Results:
    work.time, form = system.time, form or "controllable"
    if layout and form not in USUAL_LAYOUT:
        raise SymctrlError(f"layout belongs to the controllable and observable forms; the {form} form has only one.")
    layout, T = layout or USUAL_LAYOUT.get(form, "last"), None
    if isinstance(system, StateSpace):
        model, T = transform_model(work, system, form, layout)
        model = replace(model, sample_time=system.sample_time)
    else:
        G = show_transfer_matrix(work, system)
        if all(entry.top.degree() < 1 and entry.bottom.degree() < 1 for entry in G.entries):
            return _without_states(work, feedthrough(G), initial)
        model = realize_function(work, G, form, layout)
    x0 = None if initial is None else initial_state(work, system, model, T, initial)
    work.show(_summary_step, model)
    work.show(_diagram_step, model)
    results = {**new_model.results_of(model), "T": T, "x0": x0}
    work.answer(
        lambda: [stated(name(key), value) for key, value in results.items() if key != "system" and value is not None]
    )
    return results


def _without_states(work: Work, D: sp.ImmutableMatrix, initial: Initial | None) -> Results:
    if initial is not None:
        raise SymctrlError("G is a constant gain, so it has no states, and takes no initial values.")
    empty = sp.ImmutableMatrix.zeros
    model = StateSpace(empty(0, 0), empty(0, D.cols), empty(D.rows, 0), D, work.time.discrete)
    heading = say(
        "{} is a constant gain, so it needs no states: {}, {} and {} are empty in every form, and {}.",
        *map(name, "GABC"),
        equal(name("y"), name("D") * name("u")),
    )
    work.show(step, heading, chain(name("D"), D))
    work.answer(stated, name("D"), D)
    return {"system": model, **model.matrices, "T": None, "x0": None}


def _summary_step(model: StateSpace) -> Step | None:
    if len(model.matrices) < 4 or model.A.rows > MEDIUM:
        return None
    A, B, C, D = model.matrices.values()
    whole = sp.Matrix.vstack(A.row_join(B), C.row_join(D))
    letters = Grid(grid(map(name, "ABCD"), 2).rows, split=(1, 1))
    return step("As one system matrix:", chain(letters, Grid(grid(whole, whole.cols).rows, split=A.shape)))


def _diagram_step(model: StateSpace) -> Step | None:
    diagram = realization_diagram(model)
    return step("As a block diagram:", diagram) if diagram else None


def _read_initial(reader: Reader, label: str, given: Any) -> Initial:
    if isinstance(given, str) and "=" in given and not given.lstrip().startswith(("x0", "x_0")):
        return read_initial(reader, given)
    state = reader.matrix(label, given, reader.scope)
    reader.show(name("x", None, 0), node(state))
    return {("x", 0): state}


TASK = Task(
    name="realize",
    title="Canonical realization",
    summary="A canonical state-space realization of a transfer function, an equation or a model.",
    givens=(
        givens.system(),
        givens.choice("form", "the canonical form, the first by default", _FORMS),
        givens.choice("layout", "the row or column of A that holds the coefficients", ("first", "last")),
        givens.single(
            "initial",
            "initial conditions such as \"y(0)=1, y'(0)=0\", or a model's initial state",
            _read_initial,
            required=False,
        ),
    ),
    results=(
        Result("system", "the realization, with the attributes A, B, C and D"),
        *new_model.MATRICES,
        Result("T", "for a given state-space model, the change of state x = T z; otherwise None"),
        Result("x0", "the initial state, if initial is given; otherwise None"),
    ),
    methods={"canonical": find},
    verify=realize_checks.verify,
    checkpoints=realize_checkpoints.checkpoints,
    endings=(("A", "B", "C"), ("gain",), ("all matrices",)),
    example={"G": "(s+3)/(s^2+3s+2)"},
)
