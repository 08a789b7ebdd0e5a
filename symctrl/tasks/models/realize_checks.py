"""The check of a realization: its transfer function or its change of state, its shape, and its initial state."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.models.canonical_shapes import USUAL_LAYOUT, has_form
from symctrl.algebra.models.initial_values import Initial, conditions
from symctrl.algebra.models.transfer import response_at
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import say
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.models import new_model, transfer
from symctrl.tasks.probe import Probe


def verify(
    probe: Probe, results: Results, system: System, form: str | None, layout: str | None, initial: Initial | None
) -> Iterator[Claim]:
    model, T, form = results["system"], results["T"], form or "controllable"
    x, consistent = system.time.frequency, new_model.is_consistent(results)
    if not model.A.rows:
        holds = consistent and probe.same(model.D, response_at(system))
        yield Claim(say("{} agrees with {} at sample points.", name("D"), name("G", None, x)), holds)
        return
    if isinstance(system, StateSpace):
        holds = new_model.is_change_of_state(probe, system, model, T) and model.D == system.D
        statement = say(
            "{} is invertible, and {} turns the given matrices into the new ones.",
            name("T"),
            equal(name("x"), name("T") * name("z")),
        )
    else:
        holds = T is None and probe.same(response_at(model), response_at(system))
        statement = say(
            "{} agrees with {}, worked out in numbers at sample points.",
            transfer.resolvent_formula(x),
            name("G", None, x),
        )
    yield Claim(statement, holds and consistent)
    yield Claim(
        say(f"The matrices have the shape of the {form} form."),
        has_form(model, form, layout or USUAL_LAYOUT.get(form)),
    )
    if initial is not None or results["x0"] is not None:
        yield Claim(
            say("{} gives the initial values.", name("x_0")), _starts_right(probe, results, system, initial or {})
        )


def _starts_right(probe: Probe, results: Results, system: System, initial: Initial) -> bool:
    if ("x", 0) in initial:
        return probe.equal(results["T"] * results["x0"], sp.Matrix(list(as_matrix(initial["x", 0]))))
    found = conditions(system, results["system"], initial)
    matrix = found.M.col_join(found.F)
    return probe.rank(matrix) == probe.rank(matrix.row_join(found.y.col_join(results["x0"] - found.g)))
