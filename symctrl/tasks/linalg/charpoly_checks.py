"""The check and the checkpoints of the characteristic and minimal polynomials."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.probe import Probe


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
    yield from characteristic_checkpoints(A, s, facts)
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
