"""The three ways to give a linear system."""

from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra.numeric import Point
from symctrl.algebra.time import InTime
from symctrl.algebra.walking import symbols_in
from symctrl.errors import SymctrlError


@dataclass(frozen=True)
class StateSpace(InTime):
    """A state-space model. A matrix that the problem did not have is None, and so is an unknown `sample_time`.

    >>> import symctrl
    >>> model = symctrl.realize("1/(s + 2)").result
    >>> model.A, model.discrete
    (Matrix([[-2]]), False)
    >>> symctrl.transfer_function(model).result
    1/(s + 2)
    """

    A: sp.ImmutableMatrix
    B: sp.ImmutableMatrix | None = None
    C: sp.ImmutableMatrix | None = None
    D: sp.ImmutableMatrix | None = None
    discrete: bool = False
    sample_time: sp.Expr | None = None

    @property
    def matrices(self) -> dict[str, sp.ImmutableMatrix]:
        """Those that are there, by name."""
        return {name: getattr(self, name) for name in "ABCD" if getattr(self, name) is not None}

    def to_sympy(self) -> Any:
        """As sympy's `StateSpace`, which knows continuous time only.

        Without C the states are the outputs, and without B there is one input that has no effect.

        >>> import symctrl
        >>> symctrl.realize("K/(s + 2)").result.to_sympy().output_matrix
        Matrix([[K]])
        """
        from sympy.physics.control import StateSpace as Theirs

        if self.discrete:
            raise SymctrlError(
                "sympy's StateSpace is for continuous time, and this model is in discrete time. "
                "Use its matrices A, B, C and D, or to_control()."
            )
        return Theirs(*self._complete())

    def to_control(self) -> Any:
        """As python-control's `StateSpace`, in floats. `dt` is the sample time, or True where that is unknown.

        Without C the states are the outputs, and without B there is one input that has no effect.

        >>> import symctrl
        >>> model = symctrl.discretize(A="0", B="1", C="1", T="0.5").result.to_control()
        >>> model.B.tolist(), model.dt
        ([[0.5]], 0.5)
        """
        try:
            import control  # type: ignore[import-untyped, import-not-found, unused-ignore]
        except ImportError:
            raise SymctrlError("to_control needs python-control. Install it with: pip install control") from None
        if unknown := sorted(map(str, symbols_in(self))):
            raise SymctrlError(
                f"python-control needs numbers, but the model holds {', '.join(unknown)}. "
                'Give each parameter its value, as in assume="m = 1". Time-varying matrices cannot be converted.'
            )
        matrices = [[list(map(_float, row)) for row in matrix.tolist()] for matrix in self._complete()]
        interval = True if self.sample_time is None else _float(self.sample_time)
        return control.ss(*matrices, interval if self.discrete else 0)

    def _complete(self) -> tuple[sp.ImmutableMatrix, ...]:
        B = sp.ImmutableMatrix.zeros(self.A.rows, 1) if self.B is None else self.B
        C = sp.ImmutableMatrix.eye(self.A.rows) if self.C is None else self.C
        return self.A, B, C, sp.ImmutableMatrix.zeros(C.rows, B.cols) if self.D is None else self.D


def _float(number: sp.Expr) -> float:
    value = complex(Point({}, 60)(number))
    if abs(value.imag) > 1e-40 * max(abs(value.real), 1):
        raise SymctrlError("python-control needs real matrices, but this model has a complex entry.")
    return value.real


@dataclass(frozen=True)
class Transfer(InTime):
    """A matrix of transfer functions, each with the denominator that it was written with."""

    G: sp.ImmutableMatrix
    discrete: bool = False


@dataclass(frozen=True)
class Equations(InTime):
    """Differential or difference equations P y = Q u, with s for d/dt or z for the forward shift."""

    P: sp.ImmutableMatrix
    Q: sp.ImmutableMatrix
    outputs: tuple[str, ...]
    inputs: tuple[str, ...]
    discrete: bool = False


System: TypeAlias = StateSpace | Transfer | Equations


def dual(model: StateSpace) -> StateSpace:
    """The model with inputs and outputs exchanged: what is observable in one is controllable in the other."""
    B, C, D = (None if matrix is None else matrix.T for matrix in (model.C, model.B, model.D))
    return replace(model, A=model.A.T, B=B, C=C, D=D)
