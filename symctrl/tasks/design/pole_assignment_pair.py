"""The pair of matrices that a gain acts on, with the letters under which the steps show it."""

from dataclasses import dataclass, replace

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.field import Field
from symctrl.algebra.matrices import Square, multiply
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.display import Alias, Node, call, identity, name, node
from symctrl.tasks.showing import MEDIUM
from symctrl.tasks.structure.side import Side


@dataclass(frozen=True, eq=False)
class Pair:
    """A and B of the input side. On the output side they are the transposes of what is shown."""

    A: Square
    B: DomainMatrix
    side: Side
    letters: tuple[Node, Node]
    gain_letter: str

    @property
    def field(self) -> Field:
        return self.A.field

    @property
    def order(self) -> int:
        return self.A.order

    @property
    def width(self) -> int:
        return int(self.B.shape[1])

    def written(self, matrix: DomainMatrix) -> sp.ImmutableMatrix:
        """The field does not know that sin^2 + cos^2 = 1, which a sampled oscillator needs."""
        return without_unit_circle(self.field.to_matrix(matrix))

    def turned(self, matrix: DomainMatrix) -> sp.ImmutableMatrix:
        return self.side.turned(self.written(matrix))

    def shown(self, matrix: DomainMatrix) -> Node | None:
        """None where it is too large to print."""
        return node(self.turned(matrix)) if min(matrix.shape) <= MEDIUM else None

    def named(self, text: str, matrix: DomainMatrix) -> Node:
        return name(text, self.turned(matrix))

    @property
    def a(self) -> Node:
        return Alias(self.letters[0], self.turned(self.A.matrix))

    @property
    def b(self) -> Node:
        return Alias(self.letters[1], self.turned(self.B))

    def gain(self, K: DomainMatrix) -> Node:
        return self.named(self.gain_letter, K)

    def closed(self, K: DomainMatrix) -> DomainMatrix:
        return self.A.matrix - multiply(self.B, K)

    def closed_name(self, K: DomainMatrix) -> Node:
        """A - BK, or A - LC."""
        return self.a - self.side.product(self.b, self.gain(K))

    def determinant_name(self, K: DomainMatrix | None = None) -> Node:
        """det(sI - A), or det(sI - A + BK). Proving a large one again would take longer than the design."""
        shifted = node(self.A.variable) * (identity(self.order) if self.order <= MEDIUM else name("I")) - self.a
        return call("det", shifted if K is None else shifted + self.side.product(self.b, self.gain(K)))

    @property
    def has_new_letters(self) -> bool:
        """Whether it is another pair than the problem's, whose test matrix has been shown."""
        return self.letters != (name("A"), name(self.side.letter))

    @property
    def pattern(self) -> Node:
        """[B  AB  A^2 B] in these letters."""
        return self.side.pattern(self.order, self.letters)


def in_same_field(A: Square, matrix: DomainMatrix) -> Square:
    """Another matrix over the field of A. Its surds may have merged, so it is not read anew."""
    result = replace(A, given=A.field.to_matrix(matrix))
    vars(result)["matrix"] = matrix
    return result
