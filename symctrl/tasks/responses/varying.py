"""The transition matrix Phi(t, t0) of a time-varying system, for every task that builds on it."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.signs import NONPOSITIVE, POSITIVE, ZERO
from symctrl.algebra.time import Time
from symctrl.algebra.timevarying import structure
from symctrl.algebra.timevarying.elementary import NoClosedForm, on_whole_numbers
from symctrl.algebra.timevarying.pieces import singular_times_in_pieces, switches
from symctrl.algebra.timevarying.singular import in_time_order
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.responses import (
    varying_commuting,
    varying_euler,
    varying_pieces,
    varying_reduction,
    varying_rotating,
    varying_samples,
    varying_triangular,
)
from symctrl.tasks.responses.motion import Motion, Transition
from symctrl.tasks.work import Work

OFFER = "The method peano_baker of transition_matrix gives the first terms of its series."


def show_transition(
    work: Work,
    A: sp.ImmutableMatrix,
    time: Time,
    start: Any = 0,
    method: str | None = None,
    taken: Iterable[sp.Symbol] = (),
) -> Transition:
    """Show the working of Phi(t, start), by the method that a teacher would pick, and return it.

    The result has `Phi` and `inverse` = Phi(start, t); its `motion` has a free `dummy` variable (none of `taken`)
    and the `label` Phi(t, start). A need not depend on time.
    `NoClosedForm`, a `SymctrlError`, says so where no method applies, and offers the series.
    """
    motion = prepared(work, A, time, start, taken)
    try:
        return solve(work, motion) if method is None else METHODS[method](work, motion)
    except NoClosedForm as reason:
        raise NoClosedForm(f"{reason} {OFFER}") from None


def prepared(work: Work, A: sp.ImmutableMatrix, time: Time, start: Any, taken: Iterable[sp.Symbol] = ()) -> Motion:
    """The equation, if it has a solution from that start. A note says how far that reaches."""
    work.time, x, start = time, time.variable, sp.S(start)
    givens.require_free_of(A, time.frequency)
    if start.has(x):
        raise SymctrlError(f"t0 must be constant, but it holds {x}.")
    if time.discrete and start.is_number and not start.is_Integer:
        raise SymctrlError(f"In discrete time t0 must be a whole number, but it is {start}.")
    if A.has(sp.DiracDelta):
        raise SymctrlError("A holds an impulse. The coefficients of a state equation must be functions.")
    for when in singularities(A, time, start, work.facts):
        signs = work.facts.signs(when - start)
        if signs == ZERO and A.xreplace({x: start}).has(sp.zoo, sp.nan):
            raise SymctrlError(f"A has no value at {x} = {start}, so no solution starts there. Give another t0.")
        if A.xreplace({x: start}).has(sp.I) and not A.has(sp.I):
            raise SymctrlError(f"A has no real value at {x} = {start}, so no solution starts there. Give another t0.")
        if signs == POSITIVE and time.discrete and A.xreplace({x: when}).has(sp.zoo, sp.nan):
            raise SymctrlError(f"A has no value at {x} = {when}. Give a later t0.")
        if signs == POSITIVE:
            work.notes.append(f"A is singular at {x} = {when}, so the solution holds only up to that time.")
            break
        if not signs <= NONPOSITIVE and not time.discrete:
            work.notes.append(f"A is singular at {x} = {when}; the solution holds only where that is not passed.")
    return Motion(on_whole_numbers(A, x) if time.discrete else A, time, start, taken=frozenset(taken), premises=work)


def singularities(A: sp.MatrixBase, time: Time, start: sp.Expr, facts: Facts) -> list[sp.Expr]:
    """The times at which an entry is singular; numbers come first, in order."""
    found = {when for entry in A.values() for when in singular_times_in_pieces(entry, time, start, facts)}
    return in_time_order(when for when in found if not time.discrete or when.is_Integer)


def usual_method(motion: Motion) -> str | None:
    """None where no method applies."""
    A, x = motion.A, motion.x
    if switches(A, x):
        return "piecewise"
    if not A.has(x):
        return "commuting"
    triangular = len(structure.blocks(A)) > 1
    if motion.time.discrete:
        if structure.sample_period(A, x) and motion.start.is_number:
            return "periodic"
        if A.is_diagonal() or len(structure.components(A, x)) == 1:
            return "commuting"
        if triangular or structure.decoupling(A, x) is not None:
            return "piecewise" if varying_pieces.singular_samples(motion) else "triangular"
        return None
    if A.is_diagonal():
        return "commuting"
    scaling = structure.euler_scaling(A, x)
    if scaling is not None and not (triangular and any(scaling.powers)):
        return "euler"
    if structure.commutes(A, x):
        return "commuting"
    if triangular:
        return "triangular"
    if structure.rotation(A, x) is not None:
        return "rotating"
    if structure.decoupling(A, x) is not None:
        return "triangular"
    return None if varying_reduction.scalar_equation(motion) is None else "reduction"


def no_method(motion: Motion) -> NoClosedForm:
    kinds = "triangular nor periodic" if motion.time.discrete else "triangular nor of another kind that I know"
    return NoClosedForm(
        f"I found no closed form for the transition matrix: the values of A at two times do not commute, and it is "
        f"neither {kinds}."
    )


def solve(work: Work, motion: Motion) -> Transition:
    method = usual_method(motion)
    if method is None:
        raise no_method(motion)
    return METHODS[method](work, motion)


METHODS: dict[str, Callable[[Work, Motion], Transition]] = {
    "commuting": varying_commuting.by_commuting,
    "triangular": partial(varying_triangular.by_triangular, solve=solve),
    "piecewise": partial(varying_pieces.by_pieces, solve=solve),
    "euler": varying_euler.by_euler,
    "rotating": varying_rotating.by_rotating,
    "reduction": varying_reduction.by_reduction,
    "periodic": varying_samples.by_period,
}
