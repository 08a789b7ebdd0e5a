"""The plant with an integrator of y - r, in our layout and in those of the books."""

from dataclasses import replace

import sympy as sp

from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Grid, equal, grid, name, node
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.design import pole_assignment_checks as checks
from symctrl.tasks.design.plant_model import advanced, now
from symctrl.tasks.structure.side import CONTROL


def with_integrator(model: StateSpace) -> StateSpace:
    """The states x and then x_i, which integrates or sums y - r."""
    A, B, C, D = model.matrices.values()
    if C.rows > B.cols:
        raise SymctrlError("With more outputs than inputs, the integrators of integral action are not controllable.")
    top, bottom = A.row_join(sp.zeros(A.rows, C.rows)), C.row_join(sp.eye(C.rows) * int(model.discrete))
    return StateSpace(top.col_join(bottom), B.col_join(D), discrete=model.discrete)


def integrator_step(model: StateSpace, larger: StateSpace) -> Step:
    time, error = model.time, now("y", model.time) - now("r", model.time)
    law = equal(advanced("x_i", time), now("x_i", time) + now("y", time) - now("r", time) if time.discrete else error)
    corner = name("I") if time.discrete else node(0)
    return step(
        say("For integral action, add the state {} with {}, behind the others.", name("x_i"), law),
        say("From here on, {} and {} are the larger matrices:", name("A"), name("B")),
        chain(Grid(((name("A"), node(0)), (name("C"), corner))), larger.A),
        chain(grid([name("B"), name("D")], 1), larger.B),
    )


def integrator_layouts(model: StateSpace) -> list[checks.Matrices]:
    """Books integrate y - r or r - y, and put that state last or first."""
    order, layouts = model.A.rows, []
    for sign in (1, -1):
        A, B = CONTROL.pair(with_integrator(replace(model, C=sign * model.matrices["C"], D=sign * model.matrices["D"])))
        first = [*range(order, A.rows), *range(order)]
        layouts += [(A, B), (A[first, first], B[first, :])]
    return layouts
