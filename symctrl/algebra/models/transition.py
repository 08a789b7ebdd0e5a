"""e^(At) and A^k, as a constant matrix for each mode."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.components import Components, assemble, by_residues
from symctrl.algebra.matrices import Square, multiply
from symctrl.algebra.modes import Modes
from symctrl.algebra.poles import locate
from symctrl.algebra.premises import Premises
from symctrl.algebra.time import Time


def transition_matrix(A: sp.MatrixBase, time: Time, facts: Facts) -> sp.ImmutableMatrix:
    """e^(At) or A^k, without steps."""
    square, premises = Square.of(A, time.frequency, facts).split_further(), Premises(facts)
    return assemble(
        by_residues(square, square.adjugate_coefficients), Modes(locate(square.factors, premises), time, premises)
    )


@dataclass(frozen=True)
class ModalSum:
    """The constant matrices, and the modes that they multiply."""

    components: Components
    modes: Modes

    @cached_property
    def matrix(self) -> sp.ImmutableMatrix:
        return assemble(self.components, self.modes)


def between(A: Square, found: ModalSum, left: sp.MatrixBase, right: sp.MatrixBase) -> sp.ImmutableMatrix:
    """The transition matrix between two constant matrices, multiplied out mode by mode."""
    L, R = A.field.matrix(left), A.field.matrix(right)
    products = {
        factor: [multiply(multiply(factor.lift(L), Z), factor.lift(R)) for Z in matrices]
        for factor, matrices in found.components.items()
    }
    return assemble(products, found.modes)
