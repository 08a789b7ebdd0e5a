"""The formulas of a Riccati equation in letters, for a regulator or, transposed, for a filter."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.radicals import has_radicals
from symctrl.algebra.statespace.riccati import Riccati
from symctrl.algebra.symbols import s, z
from symctrl.derivation.blocks import Chain, chain
from symctrl.derivation.display import Exact, Grid, Group, Node, Rounded, name, node
from symctrl.tasks.design.gain_names import gain_letter
from symctrl.tasks.showing import stated
from symctrl.tasks.structure.matrix_display import transpose
from symctrl.tasks.structure.side import Side

# Operations above which a value with surds is shown by its decimals alone: usually, and in a side result.
_LONGEST, BRIEF = 100, 35


@dataclass(frozen=True)
class Letters:
    """`A` and `B` are those of the input side: for a filter they print as A^T and C^T."""

    equation: Riccati
    side: Side

    def _letter(self, text: str, matrix: sp.MatrixBase) -> Node:
        return name(text, self.side.turned(matrix))

    def _both(self, text: str, matrix: sp.MatrixBase) -> tuple[Node, Node]:
        letter = self._letter(text, matrix)
        return (transpose(letter), letter) if self.side.observing else (letter, transpose(letter))

    @property
    def A(self) -> Node:
        return self._both("A", self.equation.A)[0]

    @property
    def At(self) -> Node:
        return self._both("A", self.equation.A)[1]

    @property
    def B(self) -> Node:
        return self._both(self.side.letter, self.equation.B)[0]

    @property
    def Bt(self) -> Node:
        return self._both(self.side.letter, self.equation.B)[1]

    @property
    def Q(self) -> Node:
        return name("Q", self.equation.Q)

    @property
    def R(self) -> Node:
        return name("R", self.equation.R)

    @property
    def N(self) -> Node:
        return name("N", self.equation.N)

    @property
    def has_cross(self) -> bool:
        return any(self.equation.N)

    def weight(self, P: Node) -> Node:
        return Group(self.R + self.Bt * P * self.B) if self.equation.discrete else self.R

    def quadratic(self, P: Node) -> Node:
        left, right = (
            (self.At * P * self.B, self.Bt * P * self.A) if self.equation.discrete else (P * self.B, self.Bt * P)
        )
        if self.has_cross:
            left, right = Group(left + self.N), Group(right + transpose(self.N))
        return left * self.weight(P) ** -1 * right

    def right_side(self, P: Node) -> Node:
        """What equals 0, or -dP/dt; in discrete time, what equals P."""
        linear = self.At * P * self.A if self.equation.discrete else self.At * P + P * self.A
        return linear - self.quadratic(P) + self.Q

    def gain_formula(self, P: Node) -> Node:
        side, equation = self.side, self.equation
        factors = [transpose(self._letter(side.letter, equation.B)), P]
        factors += [self._letter("A", equation.A)] if equation.discrete else []
        coupling = side.product(*factors)
        if self.has_cross:
            coupling = Group(coupling + (self.N if side.observing else transpose(self.N)))
        return side.product(self.weight(P) ** -1, coupling)

    def gain(self, K: Any = None) -> Node:
        return name(gain_letter(self.side), None if K is None else self.side.turned(K))

    def closed(self, K: Any = None) -> Node:
        return self._letter("A", self.equation.A) - self.feedback(K)

    def feedback(self, K: Any = None) -> Node:
        return self.side.product(self._letter(self.side.letter, self.equation.B), self.gain(K))

    @property
    def blocks(self) -> tuple[Node, Node, Node, Node]:
        """A, its transpose, B R^-1 B^T and Q, each as it is without the cross term."""
        G = self.B * self.R**-1 * self.Bt
        if not self.has_cross:
            return self.A, self.At, G, self.Q
        F = Group(self.A - self.B * self.R**-1 * transpose(self.N))
        return F, transpose(F), G, Group(self.Q - self.N * self.R**-1 * transpose(self.N))

    @property
    def hamiltonian(self) -> Grid:
        F, Ft, G, W = self.blocks
        return Grid(((F, -G), (-W, -Ft)))


def with_digits(label: Node, value: Any, *between: Any, longest: int = _LONGEST) -> Chain:
    """A value with surds is followed by its decimals; with more operations than `longest`, they stand alone."""
    value = value[0] if isinstance(value, sp.MatrixBase) and len(value) == 1 else value
    entries = list(value) if isinstance(value, (tuple, sp.MatrixBase)) else [value]
    whole = sp.Tuple(*entries)
    is_rational = not whole.has(sp.Float, sp.Function, sp.CRootOf, sp.pi) and not has_radicals(whole)
    if is_rational or whole.free_symbols - {s, z}:
        return chain(label, *between, *(link.right for link in stated(label, value).links))
    if whole.has(sp.Float) or sum(map(sp.count_ops, entries)) > longest:
        return chain(label, *between, Rounded(node(value)))
    return chain(label, *between, Exact(node(value)), Rounded(node(value)))
