"""The design of a state feedback, for place and for compensator."""

from symctrl.algebra.systems import StateSpace
from symctrl.derivation.display import name
from symctrl.reading.poles import Poles
from symctrl.tasks.design.pole_assignment import Assigned, assign
from symctrl.tasks.design.pole_assignment_pair import Pair
from symctrl.tasks.design.wanted_poles import target_of
from symctrl.tasks.structure.rank_test import show_rank_test
from symctrl.tasks.structure.side import CONTROL
from symctrl.tasks.work import Work


def show_state_feedback(work: Work, model: StateSpace, poles: Poles, method: str, why_hidden: str = "") -> Assigned:
    target = target_of(work, poles, model.A.rows)
    found = show_rank_test(work, model, CONTROL, [target.coefficients])
    pair = Pair(found.A, found.B, CONTROL, (name("A"), name("B")), "K")
    return assign(work, pair, found, target, method, why_hidden)
