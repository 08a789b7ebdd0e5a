"""Any system as a state-space model, and what a task may require of it."""

import sympy as sp

from symctrl.algebra.systems import Equations, StateSpace, System
from symctrl.errors import SymctrlError
from symctrl.tasks.givens import require_free_of
from symctrl.tasks.models.realize_function import realize_function
from symctrl.tasks.models.transfer import show_transfer_matrix
from symctrl.tasks.work import Work


def require_real(model: StateSpace, what: str) -> None:
    if any(matrix.has(sp.I) for matrix in model.matrices.values()):
        raise SymctrlError(f"{what} needs real matrices, but this model has a complex entry.")


def has_feedthrough(model: StateSpace) -> bool:
    return model.D is not None and any(model.D)


def state_model(work: Work, system: System, form: str = "controllable") -> StateSpace:
    """The model itself, or a realization of G or an equation in a canonical form. This also sets the time of `work`."""
    work.time = system.time
    if isinstance(system, StateSpace):
        require_free_of(system, system.time.frequency)
        return system
    given = "An equation" if isinstance(system, Equations) else "A transfer function"
    work.notes.append(f"{given} does not fix the states. Those of the {form} canonical form were taken.")
    with work.under(f"{given} has no states of its own, so realize it in the {form} canonical form."):
        layout = "last" if form == "controllable" else "first"
        return realize_function(work, show_transfer_matrix(work, system), form, layout)


def take_for_granted(work: Work, condition: bool | sp.Basic) -> None:
    """Record a condition that is a set of relations, on which the rest of the work may rely."""
    if condition is True:
        return
    relations = sp.And.make_args(condition)
    if not all(relation.is_Relational for relation in relations):
        raise SymctrlError(f"The modes decay only for {condition}. Say in assume which of these holds.")
    work.taken |= {relation.lhs - relation.rhs: relation for relation in relations}
    work.facts = work.facts.plus(*relations)
