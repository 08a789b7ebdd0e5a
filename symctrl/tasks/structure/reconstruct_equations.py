"""A recorded input and output, as linear equations for the initial state."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.models.transition import transition_matrix
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.statespace.tidying import tidied
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.algebra.timevarying.elementary import simplified
from symctrl.errors import SymctrlError
from symctrl.reading.records import Reading
from symctrl.tasks.responses import response
from symctrl.tasks.structure.reconstruct_signals import value_at
from symctrl.tasks.work import Work


@dataclass(frozen=True)
class Measurement:
    """`value`, a derivative of some `outputs` at an instant, is `gain` times x0, plus `forced`."""

    instant: sp.Expr
    order: int
    outputs: tuple[int, ...]
    value: sp.ImmutableMatrix
    gain: sp.ImmutableMatrix
    forced: sp.ImmutableMatrix


class Predictor:
    """The output, its derivatives and its samples as a gain times x0, plus what the input forces."""

    def __init__(self, work: Work, model: StateSpace, u: sp.ImmutableMatrix | None) -> None:
        self.work, self.model, self.u, self.x = work, model, u, model.time.variable
        self.derivative = cache(self._derivative)
        self._state = cache(self._state_at)

    def _driven(self, letter: str, rows: int) -> sp.ImmutableMatrix:
        """B u or D u."""
        return sp.ImmutableMatrix.zeros(rows, 1) if self.u is None else self.model.matrices[letter] * self.u

    def _derivative(self, order: int) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
        """P and r, as functions of time, for which the derivative of y is P x + r."""
        A, C = self.model.A, self.model.matrices["C"]
        if not order:
            return C, self._driven("D", C.rows)
        P, r = self.derivative(order - 1)
        following = simplified(P * A + P.diff(self.x)) if is_varying_system(self.model) else exact.matrix_product(P, A)
        return following, P * self._driven("B", A.rows) + r.diff(self.x)

    def _state_at(self, instant: int) -> sp.ImmutableMatrix:
        """The transition matrix from 0 beside the state that the input forces."""
        A, before = self.model.A, sp.Integer(instant - 1)
        if not instant:
            return sp.ImmutableMatrix.eye(A.rows).row_join(sp.zeros(A.rows, 1))
        push = sp.zeros(A.rows).row_join(value_at(self._driven("B", A.rows), self.x, before))
        return exact.matrix_product(value_at(A, self.x, before), self._state(instant - 1)) + push

    def at(self, instant: sp.Expr, order: int) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
        P, r = (value_at(part, self.x, instant) for part in self.derivative(order))
        if instant == 0:
            return P, r
        if self.model.discrete:
            for earlier in range(int(instant)):  # in order, so that the recursion stays shallow
                self._state(earlier)
            both = exact.matrix_product(P, self._state(int(instant)))
            return both[:, :-1], both[:, -1] + r
        if is_varying_system(self.model):
            raise SymctrlError("For a time-varying system, give y as a function of t, or by its derivatives at 0.")
        Phi = transition_matrix(self.model.A, self.model.time, self.work.facts)
        if Phi.has(sp.CRootOf, sp.RootSum):
            raise SymctrlError(
                "The eigenvalues have no short form, so give y as a function, or by its derivatives at 0."
            )
        return simplified(P * Phi.xreplace({self.x: instant})), simplified(P * self._forced_state(instant) + r)

    def _forced_state(self, instant: sp.Expr) -> sp.ImmutableMatrix:
        if self.u is None:
            return sp.ImmutableMatrix.zeros(self.model.A.rows, 1)
        states = StateSpace(self.model.A, self.model.B)
        found = response.TASK.methods["transform"](
            self.work.unrecorded(), system=states, u=tuple(self.u), x0=None, t0=None
        )
        return value_at(as_matrix(found["forced"]), self.x, instant)

    def measured(self, readings: Iterable[Reading]) -> Iterator[Measurement]:
        for instant, order, number, value in readings:
            gain, forced = self.at(instant, order)
            outputs = [number - 1] if number else list(range(gain.rows))
            yield Measurement(instant, order, tuple(outputs), value, gain[outputs, :], forced[outputs, :])


def stacked(used: list[Measurement]) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
    stack = sp.ImmutableMatrix.vstack
    return stack(*(one.gain for one in used)), tidied(stack(*(one.value - one.forced for one in used)))
