"""A system with its input and its initial state, counted from time 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.systems import Equations, StateSpace, System
from symctrl.algebra.time import Time
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.algebra.transforms.inputs import from_start
from symctrl.errors import SymctrlError
from symctrl.tasks import givens


@dataclass(frozen=True)
class Experiment:
    """`u` is in the time since `start`. It is None without an input, and `x0` without a state-space model."""

    system: System
    u: sp.ImmutableMatrix | None
    x0: sp.ImmutableMatrix | None
    start: sp.Expr
    notes: tuple[str, ...]

    @property
    def time(self) -> Time:
        return self.system.time

    @property
    def is_varying(self) -> bool:
        return is_varying_system(self.system)

    @property
    def has_output_matrix(self) -> bool:
        """Whether there is a state, and it is not itself the output."""
        return isinstance(self.system, StateSpace) and self.system.C is not None

    def shifted(self, value: Any, direction: int = -1) -> Any:
        """From the time since the start to the given time, or back."""
        x = self.time.variable
        return value if value is None or self.start == 0 else value.xreplace({x: x + direction * self.start})

    def switched_on(self, value: Any) -> tuple[Any, ...]:
        """The other way to write a result, if the start is not 0: as zero before it."""
        return () if self.start == 0 else (value * sp.Heaviside(self.time.variable - self.start, 1),)


def experiment(
    system: System, u: Sequence[sp.Expr | str] | None, x0: sp.ImmutableMatrix | None, t0: sp.Expr | None
) -> Experiment:
    time, start = system.time, t0 or sp.S.Zero
    if u is None and x0 is None:
        raise SymctrlError("Nothing moves the system: give an input u, such as step, or an initial state x0.")
    if any(given is not None and given.has(time.variable) for given in (x0, t0)):
        raise SymctrlError(f"x0 and t0 must be constant, but one of them holds {time.variable}.")
    givens.require_free_of([x0, t0], time.frequency)
    if time.discrete and start.is_number and not start.is_Integer:
        raise SymctrlError(f"In discrete time t0 must be a whole number, but it is {start}.")
    if isinstance(system, StateSpace):
        givens.require_free_of(system, time.frequency)
        x0 = sp.ImmutableMatrix.zeros(system.A.rows, 1) if x0 is None else x0
        if x0.rows != system.A.rows:
            raise SymctrlError(f"x0 must have {system.A.rows} entries to fit A, but it has {x0.rows}.")
        if u is not None and system.B is None and any(signal != 0 for signal in u):
            raise SymctrlError("B is missing: without it the input u cannot act.")
        count = 0 if system.B is None else system.B.cols
    else:
        if x0 is not None and (any(x0) or u is None):
            other = "solve_difference" if time.discrete else "solve_ode"
            raise SymctrlError(f"x0 needs a state-space model. Use realize first or, for initial values of y, {other}.")
        x0, count = None, len(system.inputs) if isinstance(system, Equations) else system.G.cols
        if not count:
            raise SymctrlError("The equation has no input. Call it u, as in y' + 2y = u.")
    signals, notes = _fitted([from_start(signal, time, start) for signal in u or ()], count, time)
    return Experiment(system, sp.ImmutableMatrix(signals) if any(signals) else None, x0, start, notes)


def _fitted(signals: list[sp.Expr], count: int, time: Time) -> tuple[list[sp.Expr], tuple[str, ...]]:
    """One signal for each of `count` inputs, and a note where they had to be read another way."""
    if len(signals) == 1 and count > 1 and any(signals):
        return signals * count, (f"The same signal was applied to all {count} inputs. Give a list for one each.",)
    if len(signals) > 1 and count == 1 and time.discrete and not any(e.has(time.variable) for e in signals):
        samples = sp.Add(*(e * sp.KroneckerDelta(time.variable, n) for n, e in enumerate(signals)))
        return [samples], ("The list u was read as the first samples of the input; the later ones are 0.",)
    if any(signals) and len(signals) != count:
        raise SymctrlError(f"u must have one signal for each input, that is {count}, but it has {len(signals)}.")
    return signals, ()
