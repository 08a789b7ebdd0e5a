"""The design of an observer of any of the three kinds, for observer and for compensator."""

from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.field import Field
from symctrl.algebra.matrices import assured_rank
from symctrl.algebra.statespace.observers import measured_first, observed_pair, observer_model
from symctrl.algebra.statespace.reachable import Reachable
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.display import name
from symctrl.errors import SymctrlError
from symctrl.reading.poles import Poles
from symctrl.tasks import givens
from symctrl.tasks.design.observer_steps import equation_step, idea_step
from symctrl.tasks.design.pole_assignment import Assigned, assign
from symctrl.tasks.design.pole_assignment_pair import Pair
from symctrl.tasks.design.pole_figure import moved_poles
from symctrl.tasks.design.wanted_poles import target_of
from symctrl.tasks.structure.rank_test import show_rank_test
from symctrl.tasks.structure.side import OBSERVE
from symctrl.tasks.work import Work

KIND = givens.choice("kind", "the kind of observer, the first by default", ("full", "current", "reduced"))
_LETTERS = {
    "full": (name("A"), name("C")),
    "current": (name("A"), name("C") * name("A")),
    "reduced": (name("A_22"), name("A_12")),
}


@dataclass(frozen=True, eq=False)
class Estimator:
    """`system` has the inputs u and then y, and the estimate of x as its output."""

    kind: str
    assigned: Assigned
    system: StateSpace
    T: sp.ImmutableMatrix | None


def show_estimator(work: Work, model: StateSpace, poles: Poles, kind: str, method: str, alone: bool) -> Estimator:
    """An observer that is not `alone` is part of a controller, which has poles and a figure of its own."""
    label = "poles" if alone else "observer_poles"
    C, order, T = model.matrices["C"], model.A.rows, None
    if kind == "current" and not model.discrete:
        raise SymctrlError("A current observer uses the newest sample of y, so it needs a discrete-time system.")
    if kind == "reduced":
        field = Field(C.values())
        if assured_rank(field.matrix(C), field, work) < C.rows:
            raise SymctrlError("A reduced observer needs independent outputs, but the rows of C are dependent.")
        if C.rows == order:
            raise SymctrlError("The outputs give the whole state, x = C^-1 y, so a reduced observer has no states.")
        T = measured_first(C)
    target = target_of(work, poles, order - C.rows * (kind == "reduced"), label)
    found, why_hidden = show_rank_test(work, model, OBSERVE, [target.coefficients]), ""
    if kind != "full":
        A, seen = observed_pair(model, kind, T)
        if kind == "current" and found.is_controllable:
            why_hidden = "A is singular, so the pair (A, CA) of a current observer is not observable"
        found = Reachable.of(A.T, seen.T, target.variable, work.facts, [target.coefficients])
    work.show(idea_step, model, kind, T)
    pair = Pair(found.A, found.B, OBSERVE, _LETTERS[kind], "L")
    assigned = assign(work, pair, found, target, method, why_hidden)
    system = observer_model(model, kind, T, assigned.gain, assigned.closed)
    figure = moved_poles(model.A, [system.A], work.time, "the observer (crosses)") if alone else None
    work.show(equation_step, model, kind, assigned, system, figure)
    return Estimator(kind, assigned, system, T)
