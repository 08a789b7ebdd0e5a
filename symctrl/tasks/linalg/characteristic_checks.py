"""The checkpoints of sI - A, with which many hand calculations begin."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.eigenvalues import polynomial_roots
from symctrl.algebra.matrices import Square
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.tasks.linalg.characteristic import adjugate_matrix, shifted_matrix


def characteristic_checkpoints(given: sp.ImmutableMatrix, x: sp.Symbol, facts: Facts) -> Iterator[Checkpoint]:
    """Those of sI - A, its determinant, its roots, its adjugate and its inverse."""
    A, unit = Square.of(given, x, facts), sp.ImmutableMatrix.eye(given.rows)
    charpoly, adjugate = A.field.to_polynomial(A.charpoly), adjugate_matrix(A)
    plus = f"The matrix A was added to {x}I instead of subtracted: this belongs to {x}I + A."
    every = f"{x} was put into every entry, but {x}I has it only on the diagonal."

    def unsigned(seen: Seen) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix(*given.shape, lambda i, j: (-1) ** (i + j) * exact.adjugate(seen["shifted"])[i, j])

    def plus_product(seen: Seen) -> sp.Expr | None:
        if given.rows != 2:
            return None
        shifted = seen["shifted"]
        return shifted[0] * shifted[3] + shifted[1] * shifted[2]

    yield Checkpoint("A", ("A",), given)
    yield Checkpoint(
        "shifted",
        (f"{x}I - A",),
        shifted_matrix(A),
        rules=(lambda seen: x * unit - seen["A"],),
        mistakes=(
            Mistake(plus, lambda seen: x * unit + given),
            Mistake(every, lambda seen: x * sp.ones(given.rows) - given),
            Mistake(
                "The entries off the diagonal must change sign too.",
                lambda seen: x * unit + given - 2 * sp.diag(*given.diagonal()),
            ),
        ),
        advice=f"Put {x} on the diagonal, and subtract each entry of A.",
    )
    yield Checkpoint(
        "charpoly",
        (
            f"det({x}I - A)",
            f"|{x}I - A|",
            "charpoly",
            "characteristic polynomial",
            *(f"{p}({x})" for p in ("p", "chi", "Delta", "chi_A", "p_A")),
            "chi",
        ),
        charpoly,
        rules=(lambda seen: exact.determinant(seen["shifted"]),),
        mistakes=(
            Mistake(plus, lambda seen: exact.determinant(x * unit + given)),
            Mistake("The two products of a 2 by 2 determinant were added: it is ad - bc.", plus_product),
        ),
        advice="Check that the second coefficient is minus the trace of A, and the last is det(-A).",
    )
    yield Checkpoint(
        "eigenvalues",
        ("eigenvalues", "eigenvalue", "poles", "roots", "lambda", str(x)),
        polynomial_roots(charpoly, x, facts),
        compare="multiset",
        items=("lambda", str(x), "p"),
        rules=(lambda seen: polynomial_roots(seen["charpoly"], x, facts),),
        mistakes=(
            Mistake(
                f"The sign is reversed: the root of {x} + a is -a.", lambda seen: tuple(-r for r in seen["eigenvalues"])
            ),
        ),
        advice="Put each value into the characteristic polynomial.",
    )
    transposed, signs = "The matrix of cofactors was not transposed.", "The cofactors lack their alternating signs."
    yield Checkpoint(
        "adjugate",
        (f"adj({x}I - A)", "adjugate"),
        adjugate,
        rules=(lambda seen: exact.adjugate(seen["shifted"]),),
        mistakes=(Mistake(transposed, lambda seen: seen["adjugate"].T), Mistake(signs, unsigned)),
        advice=f"Multiply it by {x}I - A: that must give the determinant times I.",
    )
    yield Checkpoint(
        "resolvent",
        (f"({x}I - A)^-1", "resolvent", f"Phi({x})", f"R({x})", f"inv({x}I - A)"),
        adjugate / charpoly,
        rules=(lambda seen: seen["adjugate"] / seen["charpoly"],),
        mistakes=(
            Mistake(transposed, lambda seen: seen["adjugate"].T / seen["charpoly"]),
            Mistake(signs, lambda seen: unsigned(seen) / seen["charpoly"]),
            Mistake("The adjugate was not divided by the determinant.", lambda seen: seen["adjugate"]),
            Mistake(plus, lambda seen: exact.inverted(x * unit + given)),
        ),
        advice=f"Multiply it by {x}I - A: that must give I.",
    )
