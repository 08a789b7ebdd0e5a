"""Any system as a state-space model."""

from symctrl.algebra.systems import Equations, StateSpace, System
from symctrl.tasks.models.from_function import realize_function
from symctrl.tasks.models.transfer import show_transfer_matrix
from symctrl.tasks.work import Work


def state_model(work: Work, system: System, form: str = "controllable") -> StateSpace:
    """The model itself, or a realization of G or an equation in a canonical form. This also sets the time of `work`."""
    work.time = system.time
    if isinstance(system, StateSpace):
        return system
    given = "An equation" if isinstance(system, Equations) else "A transfer function"
    work.notes.append(f"{given} does not fix the states. Those of the {form} canonical form were taken.")
    with work.under(f"{given} has no states of its own, so realize it in the {form} canonical form."):
        layout = "last" if form == "controllable" else "first"
        return realize_function(work, show_transfer_matrix(work, system), form, layout)
