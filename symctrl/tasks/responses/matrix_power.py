"""The powers A^k of a matrix."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from symctrl import limits
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Polynomial
from symctrl.algebra.matrices import Square
from symctrl.algebra.symbols import k, z
from symctrl.algebra.time import DISCRETE
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name, node
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.size import size
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.linalg.minimal_polynomial import at_matrix
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses import transition, transition_checks
from symctrl.tasks.responses.transition import Route
from symctrl.tasks.responses.transition_interpolation import by_cayley_hamilton
from symctrl.tasks.responses.transition_jordan import by_jordan
from symctrl.tasks.responses.transition_resolvent import by_transform
from symctrl.tasks.showing import polynomial, stated
from symctrl.tasks.work import Work

_MOST_ROWS = 8


def find(route: Route, work: Work, A: sp.ImmutableMatrix, n: sp.Integer | None) -> Results:
    if n is None:
        return {"Phi": transition.finished(work, route(work, transition.prepared(work, A, DISCRETE)))}
    by_remainder = route is by_cayley_hamilton
    givens.require_free_of(A, z)
    square = Square.of(A, z, work.facts) if by_remainder else transition.prepared(work, A, DISCRETE)
    remainders = _remainders(square, int(n))
    if by_remainder:
        characteristic.show_determinant(work, square)
        Phi = square.field.to_matrix(square.evaluate(remainders[-1][1]))
        work.show(_remainder_steps, square, remainders, Phi)
    else:
        components = route(work, square).components
        columns = {
            f: list(zip(*(Z.to_list_flat() for Z in matrices), strict=True)) for f, matrices in components.items()
        }
        sums = (
            sum((f.sample(own[index], int(n)) for f, own in columns.items()), square.field.domain.zero)
            for index in range(len(A))
        )
        Phi = sp.ImmutableMatrix(*A.shape, [square.field.expr(entry) for entry in sums])
        work.show(step, say("Put in {}.", equal(k, n)), chain(name("A") ** n, Phi))
    work.answer(stated, name("A") ** n, Phi)
    return {"Phi": Phi}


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


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix, n: sp.Integer | None) -> Iterator[Claim]:
    if n is None:
        yield from transition_checks.defining_claims(probe, results["Phi"], A, DISCRETE)
    else:
        yield Claim(
            say("Multiplying {} out in numbers gives the same.", name("A") ** n),
            probe.equal(results["Phi"], lambda at: at(A) ** int(n)),
        )


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix, n: sp.Integer | None) -> Iterator[Checkpoint]:
    if n is None:
        yield from transition_checks.checkpoints(results["Phi"], A, DISCRETE, facts)
        return
    yield from characteristic_checkpoints(A, z, facts)
    yield Checkpoint(
        "Phi",
        (f"A^{n}", "Phi", "A^n"),
        results["Phi"],
        mistakes=(
            Mistake(
                "The power was taken entry by entry.",
                lambda seen: A.applyfunc(lambda a: a**n) if abs(n) <= limits.EXPONENT else None,
            ),
        ),
        advice="Its determinant must be that power of det A.",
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
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[0 1; -1/8 3/4]"},
)
