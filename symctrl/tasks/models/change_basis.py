"""A model in the states z of x = T z."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.identity import is_zero
from symctrl.algebra.numeric import Point
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.timevarying.calculus import sampled, simplified
from symctrl.algebra.timevarying.elementary import is_plain
from symctrl.algebra.timevarying.singular import singular_times
from symctrl.algebra.trigonometry import neat, neat_matrix
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Group, Name, Node, call, equal, name, node, over, signal_name, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.inputs import read_change
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg.determinants import adjugate_working, determinant_working
from symctrl.tasks.models import new_model
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM, SMALL
from symctrl.tasks.work import Work


def find(work: Work, system: System, T: sp.ImmutableMatrix) -> Results:
    if not isinstance(system, StateSpace):
        raise SymctrlError("A change of state needs the matrices A, B, C and D. Use realize to get them first.")
    work.time = system.time
    if T.shape != system.A.shape:
        raise SymctrlError(f"T must be {system.A.rows} by {system.A.rows} to fit A, but it is {T.rows} by {T.cols}.")
    if system.discrete and T.has(sp.Symbol("t")):
        raise SymctrlError("T depends on t, but the system is in discrete time. Write it in k.")
    x = system.time.variable
    determinant = _tidied(sp.ImmutableMatrix([exact.determinant(T)]), system)[0]
    if is_zero(determinant, work.facts):
        raise SymctrlError("T is singular: its determinant is zero, so x = T z is no change of state.")
    work.nonzero(determinant)
    zeros = singular_times(1 / determinant, x, sp.S.Zero, work.facts) if T.has(x) else []
    if instants := [zero for zero in zeros if zero.is_Integer or not system.discrete]:
        work.notes.append(f"T is singular at {x} = {', '.join(map(str, instants))}, where it is no change of state.")
    ahead, rate = _ahead(system, T), _rate(system, T)
    inverse = _tidied(exact.inverted(ahead), system)
    moved = _tidied(system.A * T - rate, system)
    B = None if system.B is None else _tidied(exact.matrix_product(inverse, system.B), system)
    C = None if system.C is None else _tidied(exact.matrix_product(system.C, T), system)
    model = replace(system, A=_tidied(exact.matrix_product(inverse, moved), system), B=B, C=C)
    work.show(_rule_step, system, T)
    work.show(inverse_step, _ahead_name(system, T), ahead, inverse)
    work.show(_product_steps, system, model, T, inverse, moved)
    work.answer(new_model.answer, model, "_z")
    return new_model.results_of(model)


def _tidied(matrix: sp.MatrixBase, model: StateSpace) -> sp.ImmutableMatrix:
    """Functions of time may also cancel through sums of angles and of exponents."""
    x = model.time.variable

    def shortest(entry: sp.Expr) -> sp.Expr:
        if not entry.has(x) or is_plain(entry):
            return entry
        top, bottom = (sampled(part, x) if model.discrete else simplified(part) for part in sp.fraction(entry))
        return min(entry, simplified(top / bottom), key=sp.count_ops)

    return sp.ImmutableMatrix(neat_matrix(matrix).applyfunc(shortest))


def _ahead(model: StateSpace, T: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """The T that stands ahead of z' or z[k+1]."""
    return T.xreplace({model.time.variable: model.time.variable + 1}) if model.discrete else T


def _rate(model: StateSpace, T: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    return 0 * T if model.discrete else sp.ImmutableMatrix(T.diff(model.time.variable))


def _ahead_name(model: StateSpace, T: sp.ImmutableMatrix) -> Node:
    ahead = _ahead(model, T)
    return name("T", T) if ahead == T else signal_name("T", ahead, model.time.variable + 1, True)


def _rule_step(model: StateSpace, T: sp.ImmutableMatrix) -> Step:
    z, u, A, change = name("z"), name("u"), name("A"), name("T")
    following = signal_name("z", None, model.time.variable + 1, True) if model.discrete else Name("z", primes=1)
    ahead, drift = _ahead_name(model, T), any(_rate(model, T))
    left = ahead * following + Name("T", primes=1) * z if drift else ahead * following
    right, solved = A * change * z, ahead**-1 * (Group(A * change - Name("T", primes=1)) if drift else A * change) * z
    if model.B is not None:
        right, solved = right + name("B") * u, solved + ahead**-1 * name("B") * u
    return step(
        say("Put {} into the state equation, and solve for {}.", equal(name("x"), change * z), following),
        say("{} depends on {}, so the product rule gives one more term.", change, model.time.variable)
        if drift
        else None,
        chain(left, right),
        chain(following, solved),
    )


def inverse_step(label: Node, matrix: sp.ImmutableMatrix, inverse: sp.ImmutableMatrix) -> Step:
    heading = say("Invert {}.", label)
    if matrix.rows > SMALL or matrix.is_diagonal():
        how = "It is diagonal, so invert each entry." if matrix.is_diagonal() else "Gauss-Jordan elimination gives it."
        return step(heading, how, chain(label**-1, inverse) if matrix.rows <= MEDIUM else None)
    determinant, adjugate = neat(exact.determinant(matrix)), neat_matrix(exact.adjugate(matrix))
    return step(
        heading,
        determinant_working(call("det", label), matrix, exact.determinant, determinant),
        adjugate_working(call("adj", label), matrix, adjugate),
        chain(label**-1, over(call("adj", label), call("det", label)), times(over(1, determinant), adjugate), inverse),
    )


def _product_steps(
    old: StateSpace, new: StateSpace, T: sp.ImmutableMatrix, inverse: sp.ImmutableMatrix, moved: sp.ImmutableMatrix
) -> Iterator[Step]:
    change, back, rate = name("T", T), _ahead_name(old, T) ** -1, _rate(old, T)
    small = T.rows <= SMALL
    inner, written, lines = name("A", old.A) * change, node(old.A) * T, []
    if any(rate):
        inner, written = inner - Name("T", rate, primes=1), written - rate
        lines.append(chain(Name("T", rate, primes=1), rate))
    lines += [chain(inner, written, moved)] if small else []
    product = back * (Group(inner) if any(rate) else inner)
    yield step(
        "The new system matrix:", lines, chain(name("A_z"), product, node(inverse) * moved if small else None, new.A)
    )
    if old.B is not None:
        working = node(inverse) * old.B if small else None
        yield step("The new input matrix:", chain(name("B_z"), back * name("B", old.B), working, new.B))
    if old.C is not None:
        yield step(
            say("The output has {} in place of {}.", name("C") * name("T") * name("z"), name("C") * name("x")),
            chain(name("C_z"), name("C", old.C) * change, node(old.C) * T if small else None, new.C),
            None if old.D is None else say("{} does not meet the state, so it stays.", name("D")),
        )


def verify(probe: Probe, results: Results, system: StateSpace, T: sp.ImmutableMatrix) -> Iterator[Claim]:
    new, x = results["system"], system.time.variable

    def ahead(at: Point) -> Any:
        return at.moved(x, at(x) + 1)(T) if system.discrete and T.has(x) else at(T)

    def moved(at: Point) -> Any:
        return at(system.A) * at(T) - (at.derivative(T, x) if T.has(x) and not system.discrete else 0 * at(T))

    sides = [(moved, lambda at: ahead(at) * at(new.A))]
    sides += [] if system.B is None else [(system.B, lambda at: ahead(at) * at(new.B))]
    sides += [] if system.C is None else [(lambda at: at(system.C) * at(T), new.C)]
    places = [{x: 3}, {x: 8}] if system.discrete else [{}, {x: sp.Rational(173, 103)}]
    holds = all(probe.same(*pair, places) for pair in sides) and new.D == system.D
    statement = say("Multiplying the new equations by {}, in numbers, gives the old ones back.", name("T"))
    yield Claim(statement, holds and new_model.is_consistent(results))


def checkpoints(results: Results, facts: Facts, system: StateSpace, T: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    A, B, C, rate = system.A, system.B, system.C, _rate(system, T)
    inverse = neat_matrix(exact.inverted(T))
    swapped = "T and its inverse are swapped: the change of state is x = T z."

    def back(seen: Seen) -> Any:
        return _ahead(system, seen["T^-1"])

    yield Checkpoint("T", ("T",), T)
    yield Checkpoint(
        "T^-1",
        ("T^-1", "inv(T)"),
        inverse,
        mistakes=(
            Mistake("The adjugate was not divided by the determinant.", lambda seen: exact.adjugate(T)),
            Mistake("The matrix of cofactors was not transposed.", lambda seen: inverse.T),
        ),
        advice="Multiply it by T: that must give I.",
    )
    extras: dict[str, dict[str, Any]] = {
        "A": {
            "rules": (lambda seen: back(seen) * (A * T - rate),),
            "mistakes": (
                Mistake("T changes with time, and that was left out.", lambda seen: inverse * A * T),
                Mistake(swapped, lambda seen: T * A * inverse),
            ),
            "advice": "Multiply it by T from the left, and compare with A T.",
        },
        "B": {"rules": (lambda seen: back(seen) * B,), "mistakes": (Mistake(swapped, lambda seen: T * B),)},
        "C": {"mistakes": (Mistake(swapped, lambda seen: C * inverse),)},
    }
    marks = ("_z", "_new", "2", "bar", "hat", "tilde", "'")
    spellings = {letter: [letter + mark for mark in marks] for letter in "ABCD"}
    if not T.has(system.time.variable):
        for letter, formula in zip("ABC", ("T^-1 A T", "T^-1 B", "C T"), strict=True):
            spellings[letter].append(formula)
    # The first result's key stands for an answer without a name.
    yield from new_model.checkpoints(system, results["system"], spellings, extras, first_key="system")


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
    verify=verify,
    checkpoints=checkpoints,
    endings=(("system",), ("A",)),
    example={"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]", "T": "[1 1; -1 -2]"},
)
