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
from symctrl.tasks.linalg.characteristic_checks import eigenvalue_checkpoints
from symctrl.tasks.linalg.claims import is_charpoly
from symctrl.tasks.probe import Probe


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    statement = say("{} agrees with the determinant, worked out in numbers at sample points.", name("p", None, s))
    yield Claim(statement, is_charpoly(probe, results["charpoly"], A))
    text = "{}, and no polynomial of lower degree vanishes at {}."
    statement = say(text, equal(name("m", None, name("A")), 0), name("A"))
    yield Claim(statement, _is_minimal(probe, sp.Poly(results["minpoly"], s).all_coeffs(), A))


def _is_minimal(probe: Probe, coefficients: list[sp.Expr], A: sp.ImmutableMatrix) -> bool:
    """Tested on A^n v for a vector v in general position, which is far cheaper than A^n."""
    start = sp.ImmutableMatrix([sp.Rational(sp.prime(n + 30), sp.prime(2 * n + 7)) for n in range(A.rows)])

    def powers(at: Point) -> list[Any]:
        matrix, found = at(A), [at(start)]
        for _ in coefficients[1:]:
            found.append(matrix * found[-1])
        return found

    def value(at: Point) -> Any:
        return sum((at(c) * vector for c, vector in zip(coefficients[::-1], powers(at), strict=True)), at(0 * start))

    def lower_powers(at: Point) -> Any:
        return at.mp.matrix([list(vector / (at.mp.norm(vector) or 1)) for vector in powers(at)[:-1]])

    is_lowest = coefficients[0] == 1 and probe.rank(lower_powers) == len(coefficients) - 1
    return is_lowest and probe.equal(value, 0 * start)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    yield from eigenvalue_checkpoints(A, facts)
    yield Checkpoint(
        "minpoly",
        ("m(s)", "minpoly", "minimal polynomial", "mu(s)", "psi(s)", "m_A(s)"),
        results["minpoly"],
        variables=("x", "S", "z"),
        mistakes=(
            Mistake(
                "This is the characteristic polynomial; a lower power already vanishes at A.",
                lambda seen: seen["charpoly"],
            ),
        ),
        advice="Put A into it, and try each repeated factor with a lower power.",
    )
