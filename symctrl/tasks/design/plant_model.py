"""The plant of a design, as a state-space model."""

from collections.abc import Sequence

from symctrl.algebra.factors import Factor
from symctrl.algebra.systems import StateSpace, System
from symctrl.errors import SymctrlError
from symctrl.tasks.structure.side import Side
from symctrl.tasks.structure.state_models import require_real, state_model
from symctrl.tasks.work import Work


def plant(work: Work, system: System, *sides: Side) -> StateSpace:
    """A real model with the matrices of these sides. A transfer function is realized in the form of the first."""
    model = state_model(work, system, sides[0].adjective)
    for side in sides:
        if side.letter not in model.matrices:
            raise SymctrlError(f"{side.letter} is missing: this design needs the {side.signal} matrix.")
    require_real(model, "A design")
    return model


def modes_of(factors: Sequence[Factor]) -> str:
    """For a refusal."""
    return ", ".join(
        f"{f.poly.ring.symbols[0]} = {f.field.expr(f.root)}" if f.degree == 1 else f"the roots of {f.expr}"
        for f in factors
    )
