"""Gains K that give A - BK a wanted characteristic polynomial, for a controllable pair."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.field import Polynomial
from symctrl.algebra.linear.minors import columns_of, rows_of
from symctrl.algebra.matrices import (
    Square,
    from_columns,
    from_rows,
    identity,
    inverse,
    krylov_matrix,
    multiply,
    scaled,
)
from symctrl.algebra.models.canonical import independent_powers, luenberger_rows
from symctrl.algebra.rational import product
from symctrl.algebra.systems import StateSpace
from symctrl.errors import SymctrlError


def with_integrator(model: StateSpace) -> StateSpace:
    """The states x and then x_i, which integrates or sums y - r."""
    A, B, C, D = model.matrices.values()
    if C.rows > B.cols:
        raise SymctrlError("With more outputs than inputs, the integrators of integral action are not controllable.")
    top, bottom = A.row_join(sp.zeros(A.rows, C.rows)), C.row_join(sp.eye(C.rows) * int(model.discrete))
    return StateSpace(top.col_join(bottom), B.col_join(D), discrete=model.discrete)


def by_ackermann(A: Square, b: DomainMatrix, wanted: Polynomial) -> tuple[DomainMatrix, DomainMatrix]:
    """The last row q of the inverse controllability matrix, and the gain q wanted(A)."""
    row = inverse(krylov_matrix(A.matrix, b))[A.order - 1 :, :]
    gain = row
    for coefficient in wanted.to_dense()[1:]:
        gain = multiply(gain, A.matrix) + scaled(row, coefficient)
    return row, gain


def coefficient_slopes(A: Square, b: DomainMatrix) -> DomainMatrix:
    """What each gain adds to each coefficient of det(sI - A + bk), from that of s^(n-1) down."""
    return from_rows([multiply(part, b).to_list_flat() for part in A.adjugate_coefficients], b.domain)


def coefficient_gaps(A: Square, wanted: Polynomial) -> DomainMatrix:
    """The wanted coefficients less those of A, as a column in the same order."""
    pairs = zip(wanted.to_dense()[1:], A.charpoly.to_dense()[1:], strict=True)
    return from_rows([[new - old] for new, old in pairs], A.field.domain)


def single_input(A: DomainMatrix, B: DomainMatrix) -> tuple[int, DomainMatrix]:
    """An input, and a gain K0 after which it controls A - B K0 alone. K0 is zero wherever that will do."""
    (order, width), domain = B.shape, A.domain
    inputs = [B[:, index] for index in range(width)]
    for index, b in enumerate(inputs):
        if krylov_matrix(A, b).rank() == order:
            return index, DomainMatrix.zeros((width, order), domain, fmt="dense")
    # Heymann's lemma: where the chain b, Ab, ... stops growing, another input is added to it.
    first = next(index for index, b in enumerate(inputs) if not b.is_zero_matrix)
    states, used = inputs[first], []
    choices = [[domain.zero] * width, *identity(width, domain).to_list()]
    for count in range(1, order):
        drift = multiply(A, states[:, count - 1])
        longer = ((u, states.hstack(drift + multiply(B, from_columns([u], domain)))) for u in choices)
        u, states = next(option for option in longer if option[1].rank() > count)
        used.append(u)
    return first, -multiply(from_columns([*used, choices[0]], domain), inverse(states))


@dataclass(frozen=True)
class Canonical:
    """A pair in the controllable form of x = T z, with a block of `sizes` for each input in `inputs`."""

    T: DomainMatrix
    inverse: DomainMatrix
    A: DomainMatrix
    B: DomainMatrix
    sizes: list[int]
    inputs: list[int]

    @classmethod
    def of(cls, A: DomainMatrix, B: DomainMatrix) -> "Canonical":
        groups = independent_powers(A, B)
        back = luenberger_rows(A, groups)
        T, inputs = inverse(back), [index for index, group in enumerate(groups) if group]
        sizes = [len(groups[index]) for index in inputs]
        return cls(T, back, multiply(back, multiply(A, T)), multiply(back, B), sizes, inputs)

    @property
    def ends(self) -> list[int]:
        """The rows that feedback can change."""
        return [end - 1 for end in accumulate(self.sizes)]

    def target(self, factors: Sequence[Polynomial]) -> DomainMatrix:
        """A companion block for each input if the factors can be dealt out so, and otherwise a single one."""
        ring = factors[0].ring
        shares = [ring.one for _ in self.sizes]
        for factor in sorted(factors, key=lambda factor: -factor.degree()):
            room = [size - share.degree() for size, share in zip(self.sizes, shares, strict=True)]
            if max(room) < factor.degree():
                shares = [product(factors, ring)]
                break
            shares[room.index(max(room))] *= factor
        order, rows = sum(self.sizes), list[list[object]]()
        units, zero = identity(order, ring.domain).to_list(), ring.domain.zero
        for share in shares:
            start, end = len(rows), len(rows) + share.degree()
            last = [-c for c in share.to_dense()[:0:-1]]
            rows += [*units[start + 1 : end], [*[zero] * start, *last, *[zero] * (order - end)]]
        return from_rows(rows, ring.domain)

    def gain(self, target: DomainMatrix) -> DomainMatrix:
        """In the new states. An input that adds no direction of its own is left unused."""
        acting = inverse(columns_of(rows_of(self.B, self.ends), self.inputs))
        spread = columns_of(identity(self.B.shape[1], self.B.domain), self.inputs)
        return multiply(spread, multiply(acting, rows_of(self.A - target, self.ends)))
