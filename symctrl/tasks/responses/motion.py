"""A time-varying state equation with its starting time, and its transition matrix."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import sympy as sp

from symctrl.algebra.premises import Premises
from symctrl.algebra.symbols import free_symbol
from symctrl.algebra.time import Time
from symctrl.algebra.timevarying import calculus, function_matrices, pieces
from symctrl.algebra.timevarying.elementary import simplified
from symctrl.derivation.display import Alias, Integral, Name, Node, Total, equal, node
from symctrl.tasks.showing import SMALL

_LONGEST_WRITTEN = 60  # operations in the matrices of a product that is written out


@dataclass(frozen=True)
class Motion:
    """x' = A(t) x or x[k+1] = A[k] x[k], from `start` on. The steps call A `letter`, and Phi `own`."""

    A: sp.ImmutableMatrix
    time: Time
    start: sp.Expr
    letter: str = "A"
    own: str = "Phi"
    taken: frozenset[sp.Symbol] = frozenset()
    premises: Premises = field(default_factory=Premises, compare=False)

    @property
    def x(self) -> sp.Symbol:
        return self.time.variable

    @property
    def order(self) -> int:
        return int(self.A.rows)

    @cached_property
    def dummy(self) -> sp.Symbol:
        """The variable of integrals and sums."""
        names = ("j", "i", "l") if self.time.discrete else ("tau", "sigma", "xi")
        return free_symbol(names, self.taken | self.A.free_symbols | self.start.free_symbols)

    @property
    def introduced(self) -> tuple[sp.Symbol, ...]:
        """The symbols that a hand calculation may use beyond the problem's: the tau of Phi(t, tau)."""
        return () if self.time.discrete else (self.dummy,)

    def part(self, A: sp.MatrixBase, mark: str, start: sp.Expr | None = None) -> "Motion":
        """Another equation, met on the way; `mark` is the index of its names."""
        letter, own = (f"{text}{mark}" if "_" in text else f"{text}_{mark}" for text in (self.letter, self.own))
        start = self.start if start is None else start
        taken = self.taken | self.A.free_symbols | self.start.free_symbols
        return replace(self, A=sp.ImmutableMatrix(A), start=start, letter=letter, own=own, taken=taken)

    def at(self, value: Any, when: Any) -> Any:
        return value.xreplace({self.x: sp.S(when)})

    def pieces(self, matrix: sp.MatrixBase) -> list[tuple[sp.Expr, sp.ImmutableMatrix]]:
        return pieces.pieces(matrix, self.time, self.start, self.premises)

    def in_cases(self, matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
        """`neat`, and with any cases of time outermost."""
        if not matrix.has(sp.Piecewise):
            return self.neat(matrix)
        found = self.pieces(matrix)
        return pieces.joined([self.neat(own) for _, own in found], [self.x < begin for begin, _ in found[1:]])

    def neat(self, value: Any) -> Any:
        if value.has(sp.CRootOf, sp.RootSum):
            return value
        return calculus.sampled(value, self.x) if self.time.discrete else simplified(value)

    def named(self, text: str, meaning: Any = None, *arguments: Any) -> Name:
        """f(t) or f[k], or the same with other arguments."""
        return Name(text, meaning, tuple(map(node, arguments or (self.x,))), indexed=self.time.discrete)

    def label(self, meaning: Any = None, end: Any = None, start: Any = None) -> Name:
        """Phi(t, t0)."""
        return self.named(self.own, meaning, self.x if end is None else end, self.start if start is None else start)

    def matrix_name(self, when: Any = None) -> Name:
        return self.named(self.letter, self.A) if when is None else self.named(self.letter, None, when)

    def accumulated(self, f: Any) -> Any:
        """The integral of a function of `dummy` from the start to t, or its sum up to k - 1."""
        if self.time.discrete:
            return self.neat(calculus.finite_sum(f, self.dummy, self.start, self.x - 1, self.premises))
        return calculus.integral(f, self.dummy, self.start, self.x, self.premises)

    def accumulation(self, body: Any, meaning: Any = None) -> Node:
        """`accumulated` as it is written."""
        if self.time.discrete:
            return Total(node(body), equal(self.dummy, self.start), node(self.x - 1), meaning)
        shown = Integral(node(body), self.dummy, node(self.start), node(self.x))
        smooth = isinstance(body, sp.Expr) and not body.is_Matrix and not body.has(sp.DiracDelta)
        return shown if meaning is None or (smooth and not pieces.switches(body, self.dummy)) else Alias(shown, meaning)

    def if_short(self, shown: Any, *matrices: sp.MatrixBase) -> Any:
        """Working with whole matrices is shown only where it fits on a line."""
        return shown if self.order < SMALL and sum(map(sp.count_ops, matrices)) < _LONGEST_WRITTEN else None


@dataclass(frozen=True)
class Transition:
    """Phi(t, start), and how to get its inverse more cheaply than by cofactors."""

    motion: Motion
    Phi: sp.ImmutableMatrix
    backwards: Callable[[], sp.ImmutableMatrix | None] | None = field(default=None, compare=False)

    @cached_property
    def inverse(self) -> sp.ImmutableMatrix | None:
        """Phi(start, t). In discrete time it is None where A[k] is singular at some sample."""
        if self.backwards is not None:
            return self.backwards()
        inverse = None if self.Phi.has(sp.KroneckerDelta) else function_matrices.inverted(self.Phi)
        return None if inverse is None else self.motion.neat(inverse)


# Finds the transition matrix of a part of a problem, by whichever method suits it.
Solver = Callable[..., Transition]
