"""A nonlinear model, and its derivatives."""

from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.samples import Values
from symctrl.algebra.time import InTime


@dataclass(frozen=True)
class Nonlinear(InTime):
    """M(x, u) x' = f(x, u) and y = g(x, u); `M` is None for the identity, and `g` where the state is the output.

    `at` has the value of each state and then each input, or None where it was left open.
    """

    f: sp.ImmutableMatrix
    states: tuple[sp.Symbol, ...]
    inputs: tuple[sp.Symbol, ...]
    g: sp.ImmutableMatrix | None
    M: sp.ImmutableMatrix | None
    at: tuple[sp.Expr | None, ...]
    discrete: bool = False

    @property
    def variables(self) -> tuple[sp.Symbol, ...]:
        return (*self.states, *self.inputs)

    def motion(self, point: Values) -> sp.ImmutableMatrix:
        """x', or x[k+1], along a solution. A state that it leaves open stands still."""
        x, values = self.time.variable, sp.ImmutableMatrix([point.get(state, state) for state in self.states])
        return values.xreplace({x: x + 1}) if self.discrete else sp.ImmutableMatrix(values.diff(x))

    def residual(self, point: Values) -> sp.ImmutableMatrix:
        """What is left of the equations, with the motion along a solution put in but not yet its values."""
        return self.f - (self.motion(point) if self.M is None else self.M * self.motion(point))


def jacobian(functions: sp.MatrixBase, variables: tuple[sp.Symbol, ...]) -> sp.ImmutableMatrix:
    """With all symbols taken as real, which |x| needs."""
    real = {x: sp.Dummy(x.name, real=True) for x in functions.free_symbols if functions.has(sp.Abs, sp.sign)}
    back, functions = {dummy: x for x, dummy in real.items()}, functions.xreplace(real)
    rows = [[function.diff(real.get(x, x)).xreplace(back) for x in variables] for function in functions]
    return sp.ImmutableMatrix(len(functions), len(variables), [entry for row in rows for entry in row])
