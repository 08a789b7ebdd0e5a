"""The characteristic and minimal polynomials."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Polynomial
from symctrl.algebra.linear.components import minimal_polynomial
from symctrl.algebra.matrices import Square, assured_rank, from_rows, krylov
from symctrl.algebra.numeric import Point
from symctrl.algebra.premises import Premises
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Node, call, equal, identity, name, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM, in_factors, polynomial, stated
from symctrl.tasks.work import Work


def by_determinant(work: Work, A: sp.ImmutableMatrix) -> Results:
    square = _square(work, A)
    characteristic.show_determinant(work, square)
    return _with_minimal(work, square, square.charpoly)


def by_leverrier(work: Work, A: sp.ImmutableMatrix) -> Results:
    square = _square(work, A)
    rounds = characteristic.show_leverrier(work, square)
    coefficients = [square.field.domain.one, *(one.coefficient for one in rounds)]
    return _with_minimal(work, square, square.field.ring(s).from_list(coefficients))


def _square(work: Work, A: sp.ImmutableMatrix) -> Square:
    givens.require_free_of(A, s)
    return Square.of(A, s, work.facts)


def _with_minimal(work: Work, A: Square, charpoly: Polynomial) -> Results:
    keep_minimal_degree(A, work)
    results = {"charpoly": A.field.to_polynomial(charpoly), "minpoly": A.field.to_polynomial(minimal_polynomial(A))}
    work.show(minimal_step, A)
    work.answer(
        lambda: [stated(name("p", None, s), results["charpoly"]), stated(name("m", None, s), results["minpoly"])]
    )
    return results


def keep_minimal_degree(A: Square, premises: Premises) -> None:
    """Take for granted that no value of the parameters lowers the degree of the minimal polynomial."""
    if A.field.generators:
        powers = krylov(A.matrix, A.evaluate(A.charpoly.ring.one), minimal_polynomial(A).degree())
        assured_rank(from_rows([matrix.to_list_flat() for matrix in powers], A.field.domain), A.field, premises)


def at_matrix(poly: Polynomial, A: Square) -> Node:
    """A polynomial with A written in place of its variable."""
    letter = characteristic.matrix_name(A)
    terms = sorted(poly.items(), reverse=True)
    return total(times(A.field.expr(c), power(letter, n) if n else identity(A.order)) for (n,), c in terms)


def minimal_step(A: Square) -> Step:
    minimal, label = minimal_polynomial(A), name("m", None, A.variable)
    ends = in_factors(A.factors, [A.indices[factor] for factor in A.factors]), polynomial(minimal, A.field)
    repeated = [factor for factor in A.factors if factor.multiplicity > 1]
    if not repeated:
        heading = (
            "The minimal polynomial has every factor of the characteristic one. None is repeated, so the two are equal."
        )
        return step(heading, chain(label, ends[1]))
    content: list[Any] = []
    for factor in repeated:
        final = A.order - factor.degree * factor.multiplicity
        ranks = [A.order - factor.degree * nullity for nullity in A.nullities(factor)]
        shown = at_matrix(factor.poly, A)
        content += [
            say(
                f"For {{}}, the rank must fall to {A.order} - {A.order - final} = {final}.",
                power(factor.expr, factor.multiplicity),
            ),
            chain(shown, A.field.to_matrix(A.evaluate(factor.poly))) if A.order <= MEDIUM else None,
            table([[call("rank", power(shown, name("j"))), *ranks]], [name("j"), *range(1, len(ranks) + 1)], stub=True),
        ]
    heading = (
        "In the minimal polynomial, a repeated factor has the lowest power at which the rank of its value at A stops "
        "falling."
    )
    return step(heading, content, "So:", chain(label, *ends))


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    order, coefficients = A.rows, sp.Poly(results["minpoly"], s).all_coeffs()

    start = sp.ImmutableMatrix([sp.Rational(sp.prime(n + 30), sp.prime(2 * n + 7)) for n in range(order)])

    def powers(at: Point) -> list[Any]:
        """A^n v for a vector v in general position, which is far cheaper than A^n."""
        matrix, found = at(A), [at(start)]
        for _ in coefficients[1:]:
            found.append(matrix * found[-1])
        return found

    def value(at: Point) -> Any:
        return sum((at(c) * vector for c, vector in zip(coefficients[::-1], powers(at), strict=True)), at(0 * start))

    def lower_powers(at: Point) -> Any:
        return at.mp.matrix([list(vector / (at.mp.norm(vector) or 1)) for vector in powers(at)[:-1]])

    determinant = probe.same(results["charpoly"], lambda at: at.mp.det(at(s) * at.mp.eye(order) - at(A)))
    yield Claim(
        say("{} agrees with the determinant, worked out in numbers at sample points.", name("p", None, s)), determinant
    )
    lowest = coefficients[0] == 1 and probe.rank(lower_powers) == len(coefficients) - 1
    statement = say(
        "{}, and no polynomial of lower degree vanishes at {}.", equal(name("m", None, name("A")), 0), name("A")
    )
    yield Claim(statement, probe.equal(value, 0 * start) and lowest)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    yield from characteristic.checkpoints(A, s, facts)
    yield Checkpoint(
        "minpoly",
        ("m(s)", "minpoly", "minimal polynomial", "mu(s)", "psi(s)", "m_A(s)"),
        results["minpoly"],
        variables=("x", "S"),
        mistakes=(
            Mistake(
                "This is the characteristic polynomial; a lower power already vanishes at A.",
                lambda seen: seen["charpoly"],
            ),
        ),
        advice="Put A into it, and try each repeated factor with a lower power.",
    )


TASK = Task(
    name="charpoly",
    title="Characteristic polynomial",
    summary="The characteristic and minimal polynomials of a matrix.",
    givens=(givens.square_matrix(),),
    results=(Result("charpoly", "det(sI - A)"), Result("minpoly", "the minimal polynomial, monic, in s")),
    methods={"determinant": by_determinant, "leverrier": by_leverrier},
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[2 1 0; 0 2 0; 1 -1 2]"},
)
