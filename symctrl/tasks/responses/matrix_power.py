"""The powers A^k of a matrix."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from symctrl import limits
from symctrl.algebra.field import Polynomial
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transition import ModalSum
from symctrl.algebra.symbols import k, z
from symctrl.algebra.time import DISCRETE
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import equal, name, node
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.size import size
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.linalg.minimal_polynomial import at_matrix
from symctrl.tasks.responses import exponential, matrix_power_checks
from symctrl.tasks.responses.exponential import Route
from symctrl.tasks.responses.exponential_by_interpolation import by_cayley_hamilton
from symctrl.tasks.responses.exponential_by_jordan import by_jordan
from symctrl.tasks.responses.exponential_by_resolvent import by_transform
from symctrl.tasks.showing import polynomial, stated
from symctrl.tasks.work import Work

_MOST_ROWS = 8


def find(route: Route, work: Work, A: sp.ImmutableMatrix, n: sp.Integer | None) -> Results:
    if n is None:
        return {"Phi": exponential.finished(work, route(work, exponential.prepared(work, A, DISCRETE)))}
    givens.require_free_of(A, z)
    Phi = _from_remainder(work, A, int(n)) if route is by_cayley_hamilton else _from_formula(route, work, A, int(n))
    work.answer(stated, name("A") ** n, Phi)
    return {"Phi": Phi}


def _from_remainder(work: Work, A: sp.ImmutableMatrix, n: int) -> sp.ImmutableMatrix:
    square = Square.of(A, z, work.facts)
    remainders = _remainders(square, n)
    characteristic.show_determinant(work, square)
    Phi = square.field.to_matrix(square.evaluate(remainders[-1][1]))
    work.show(_remainder_steps, square, remainders, Phi)
    return Phi


def _from_formula(route: Route, work: Work, A: sp.ImmutableMatrix, n: int) -> sp.ImmutableMatrix:
    square = exponential.prepared(work, A, DISCRETE)
    _remainders(square, n)  # only to refuse a power that does not exist, or is too large
    Phi = _sampled(square, route(work, square), n)
    work.show(step, say("Put in {}.", equal(k, n)), chain(name("A") ** n, Phi))
    return Phi


def _sampled(A: Square, found: ModalSum, n: int) -> sp.ImmutableMatrix:
    """A^n from its modes, summed over each factor's roots within the field."""
    entries = [A.field.domain.zero] * A.order**2
    for factor, matrices in found.components.items():
        for index, weights in enumerate(zip(*(Z.to_list_flat() for Z in matrices), strict=True)):
            entries[index] += factor.sample(weights, n)
    return sp.ImmutableMatrix(A.order, A.order, [A.field.expr(entry) for entry in entries])


def _remainders(A: Square, n: int) -> list[tuple[int, Polynomial]]:
    """Powers of z modulo the characteristic polynomial, by repeated squaring up to z^n."""
    ring, p = A.charpoly.ring, A.charpoly
    base, direction = ring.gens[0] % p, 1
    if n < 0:
        if not p.coeff(1):
            raise SymctrlError("A is singular, so it has no negative powers.")
        base, direction = -p.quo(ring.gens[0]).quo_ground(p.coeff(1)), -1
    found = [(0, ring.one)]
    for bit in f"{abs(n):b}" if n else "":
        exponent, remainder = found[-1]
        remainder = remainder**2 % p if remainder else remainder
        found.append((2 * exponent + direction * int(bit), remainder * base % p if bit == "1" else remainder))
        extent = size(A.field.to_polynomial(found[-1][1]))
        if extent.digits > limits.DIGITS or max(extent.top, extent.bottom) > limits.DEGREE + A.order:
            raise SymctrlError(
                f"A^{n} is over the limit of {limits.DIGITS} digits or degree {limits.DEGREE}. Leave n out for a "
                "formula in k."
            )
    return found


def _remainder_steps(A: Square, remainders: list[tuple[int, Polynomial]], Phi: sp.ImmutableMatrix) -> Iterator[Step]:
    n, last = remainders[-1]
    rows = [
        [node(z) ** exponent, polynomial(remainder, A.field)] for exponent, remainder in remainders[1:] or remainders
    ]
    heading = say(
        "By the Cayley-Hamilton theorem this polynomial vanishes at {}, so only the remainder of {} on division by it "
        "matters. Find that by squaring, reducing each time.",
        name("A"),
        node(z) ** n,
    )
    yield step(heading, table(rows[-_MOST_ROWS:], ["power", "remainder"], stub=True))
    yield step(
        say("Put {} into the remainder.", name("A")), chain(name("A") ** n, at_matrix(last, A) if last else None, Phi)
    )


TASK = Task(
    name="matrix_power",
    title="Matrix power",
    summary="The powers A^k of a matrix as a formula in k, or one given power.",
    givens=(givens.square_matrix(), givens.whole_number("n", "a given power, in place of k")),
    results=(Result("Phi", "A^k for k >= 0, or A^n"),),
    methods={
        "z_transform": partial(find, by_transform),
        "jordan": partial(find, by_jordan),
        "cayley_hamilton": partial(find, by_cayley_hamilton),
    },
    choose=lambda A, n: "z_transform" if n is None else "cayley_hamilton",
    verify=matrix_power_checks.verify,
    checkpoints=matrix_power_checks.checkpoints,
    example={"A": "[0 1; -1/8 3/4]"},
)
