"""A single loop's G from any system, with its delay, and the steps that get it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.field import is_rational_in
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.sections import Shape, shape_of
from symctrl.algebra.models.transfer import response_at
from symctrl.algebra.numeric import Point
from symctrl.algebra.premises import Premises
from symctrl.algebra.systems import StateSpace, System, Transfer
from symctrl.algebra.transforms.inversion import laplace_parts
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.display import Name, name
from symctrl.errors import SymctrlError
from symctrl.tasks.classical.assumptions import take_as_positive
from symctrl.tasks.models.transfer import show_ratios
from symctrl.tasks.transforms.rational_steps import cancellation_step
from symctrl.tasks.work import Work


def show_loop(work: Work, system: System, without_delay: str = "") -> Loop:
    """The loop of a system with one input and one output. This sets `work.time`.

    With `without_delay`, which names what is being done ("The root locus"), a delay is refused.
    """
    work.time = system.time
    system, delay = _split_delay(work, system)
    if delay != 0 and without_delay:
        raise SymctrlError(f"{without_delay} needs a ratio of polynomials, and G has a delay. Approximate it first.")
    if isinstance(system, StateSpace):
        if system.B is None or (system.C is None and system.A.rows > 1):
            raise SymctrlError(f"{'B' if system.B is None else 'C'} is missing: a loop needs an input and an output.")
        _require_scalar((1 if system.C is None else system.C.rows, system.B.cols))
    G = show_ratios(work, system)
    _require_scalar(G.shape)
    if not G.entries[0].top:
        raise SymctrlError("G is zero everywhere, so there is no loop to study.")
    if not G.field.is_real:
        raise SymctrlError("G has complex coefficients, and this task is for real systems.")
    loop = Loop(G.entries[0], delay, system.time)
    work.show(cancellation_step, loop.given, name("G" if delay == 0 else "G_0", None, loop.variable))
    return loop


def _require_scalar(shape: tuple[int, int]) -> None:
    if shape != (1, 1):
        raise SymctrlError(
            f"This task is for one input and one output, but G is {shape[0]} by {shape[1]}. Give one entry at a time."
        )


def _split_delay(premises: Premises, system: System) -> tuple[System, sp.Expr]:
    if not isinstance(system, Transfer) or system.discrete:
        return system, sp.S.Zero
    _require_scalar(system.G.shape)
    G, x = system.G[0], system.time.frequency
    if is_rational_in(G, x):
        return system, sp.S.Zero
    try:
        parts = laplace_parts(G, premises)
    except SymctrlError:
        parts = []
    if len(parts) != 1 or parts[0].branch != 1:
        raise SymctrlError("G must be a ratio of polynomials in s, times at most one delay exp(-a s) with a > 0.")
    return replace(system, G=sp.ImmutableMatrix([parts[0].rational])), parts[0].delay


def loop_name(loop: Loop, letter: str = "G") -> Name:
    """G(s) or G(z), with its meaning."""
    return name(letter, loop.expr, loop.variable)


def gain_at(system: System) -> Callable[[Point, Any], Any]:
    """For `verify`: G at a value of s or z, in numbers, straight from the system as it was given."""
    response, x = response_at(system), system.time.frequency
    return lambda at, place: response(at.moved(x, place))[0, 0]


def require_continuous(system: System, what: str) -> None:
    if system.discrete:
        raise SymctrlError(
            f"{what} is designed in s, and this system is in discrete time. "
            "Design for the continuous plant, and discretize C."
        )


def require_free_omega(system: System) -> None:
    if omega in symbols_in(system):
        raise SymctrlError("omega is the frequency here, so it cannot be a parameter. Call it omega_0 or wn.")


def show_shape(work: Work, system: System, real_roots: bool = False) -> Shape:
    """`show_loop` for the frequency domain, where parameters are positive. `real_roots` is that of `shape_of`."""
    require_free_omega(system)
    take_as_positive(work, system)
    return shape_of(show_loop(work, system), work, real_roots)
