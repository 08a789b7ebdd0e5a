"""A model in the states z of x = T z."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.identity import is_zero
from symctrl.algebra.models.state_change import StateChange
from symctrl.algebra.symbols import t
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.timevarying.singular import singular_times
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Name, Node, equal, name, node, signal_name
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.inputs import read_change
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg.inverting import inverse_step
from symctrl.tasks.models import change_basis_checks, new_model
from symctrl.tasks.models.transfer import signal_at
from symctrl.tasks.showing import SMALL
from symctrl.tasks.work import Work


def find(work: Work, system: System, T: sp.ImmutableMatrix) -> Results:
    if not isinstance(system, StateSpace):
        raise SymctrlError("A change of state needs the matrices A, B, C and D. Use realize to get them first.")
    work.time = system.time
    if T.shape != system.A.shape:
        raise SymctrlError(f"T must be {system.A.rows} by {system.A.rows} to fit A, but it is {T.rows} by {T.cols}.")
    if system.discrete and T.has(t):
        raise SymctrlError("T depends on t, but the system is in discrete time. Write it in k.")
    x, change = system.time.variable, StateChange(system, T)
    if is_zero(change.determinant, work.facts):
        raise SymctrlError("T is singular: its determinant is zero, so x = T z is no change of state.")
    work.nonzero(change.determinant)
    zeros = singular_times(1 / change.determinant, x, sp.S.Zero, work.facts) if T.has(x) else []
    if instants := [zero for zero in zeros if zero.is_Integer or not system.discrete]:
        work.notes.append(f"T is singular at {x} = {', '.join(map(str, instants))}, where it is no change of state.")
    work.show(_rule_step, change)
    work.show(inverse_step, _ahead_name(change), change.ahead, change.inverse)
    work.show(_product_steps, change)
    work.answer(new_model.answer, change.new, "_z")
    return new_model.results_of(change.new)


def _ahead_name(change: StateChange) -> Node:
    if change.ahead == change.T:
        return name("T", change.T)
    return signal_name("T", change.ahead, change.old.time.variable + 1, True)


def _rule_step(change: StateChange) -> Step:
    z, u, A, T, rate = name("z"), name("u"), name("A"), name("T"), Name("T", primes=1)
    time, ahead = change.old.time, _ahead_name(change)
    following, remark = signal_at("z", 1, time), None
    left, right, solved = ahead * following, A * T * z, ahead**-1 * (A * T) * z
    if any(change.rate):
        left, solved = left + rate * z, ahead**-1 * Group(A * T - rate) * z
        remark = say("{} depends on {}, so the product rule gives one more term.", T, time.variable)
    if change.old.B is not None:
        right, solved = right + name("B") * u, solved + ahead**-1 * name("B") * u
    heading = say("Put {} into the state equation, and solve for {}.", equal(name("x"), T * z), following)
    return step(heading, remark, chain(left, right), chain(following, solved))


def _product_steps(change: StateChange) -> Iterator[Step]:
    old, new, T, back = change.old, change.new, name("T", change.T), _ahead_name(change) ** -1

    def written(left: sp.MatrixBase, right: sp.MatrixBase | None) -> Node | None:
        return node(left) * right if old.A.rows <= SMALL else None

    inner, working, lines = name("A", old.A) * T, node(old.A) * change.T, []
    if any(change.rate):
        rate = Name("T", change.rate, primes=1)
        inner, working = inner - rate, working - change.rate
        lines.append(chain(rate, change.rate))
    if old.A.rows <= SMALL:
        lines.append(chain(inner, working, change.moved))
    product = back * (Group(inner) if any(change.rate) else inner)
    yield step(
        "The new system matrix:", lines, chain(name("A_z"), product, written(change.inverse, change.moved), new.A)
    )
    if old.B is not None:
        line = chain(name("B_z"), back * name("B", old.B), written(change.inverse, old.B), new.B)
        yield step("The new input matrix:", line)
    if old.C is not None:
        yield step(
            say("The output has {} in place of {}.", name("C") * name("T") * name("z"), name("C") * name("x")),
            chain(name("C_z"), name("C", old.C) * T, written(old.C, change.T), new.C),
            None if old.D is None else say("{} does not meet the state, so it stays.", name("D")),
        )


TASK = Task(
    name="change_basis",
    title="Change of state",
    summary="A state-space model in the new states z of x = T z; T may depend on time.",
    givens=(
        givens.system(varying=True, sets_time=True),
        givens.single("T", "the change of state x = T z, an invertible matrix", read_change),
    ),
    results=(Result("system", "the model in z, with the attributes A, B, C and D"), *new_model.MATRICES),
    methods={"substitution": find},
    verify=change_basis_checks.verify,
    checkpoints=change_basis_checks.checkpoints,
    endings=(("system",), ("A",)),
    example={"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]", "T": "[1 1; -1 -2]"},
)
