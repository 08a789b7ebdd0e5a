"""The checkpoints of sI - A, with which many hand calculations begin."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.eigenvalues import polynomial_roots
from symctrl.algebra.matrices import Square
from symctrl.algebra.symbols import s
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.tasks.linalg.characteristic import adjugate_matrix, shifted_matrix

_Rule: TypeAlias = Callable[[Seen], sp.MatrixBase]
_NOT_TRANSPOSED = "The matrix of cofactors was not transposed."
_UNSIGNED = "The cofactors lack their alternating signs."
_TURNED = ("det(A - sI)", "|A - sI|")
# In p(λ) = det(A - λI) = ..., the determinant says which sign is meant, so the name ahead of it is dropped.
_NAME_OF_DETERMINANT = (
    r"(?:(?i:characteristic\s+polynomial)|(?<![\w\\])(?:\\?(?:p|chi|Delta)|χ|Δ)(?:_\{?A\}?)?(?:\s*\([^()]*\))?)"
    r"\s*&?\s*[=:]\s*(?=(?:\\?det|\|)\W*(?:left\W*)?(?:A\s*[-−]|(?:s|λ|lambda)\s*\*?\s*I))"
)


def characteristic_checkpoints(given: sp.ImmutableMatrix, x: sp.Symbol, facts: Facts) -> Iterator[Checkpoint]:
    """Those of sI - A, its determinant, its roots, its adjugate and its inverse."""
    A = Square.of(given, x, facts)
    charpoly, adjugate = A.field.to_polynomial(A.charpoly), adjugate_matrix(A)
    yield Checkpoint("A", ("A",), given)
    yield _shifted_checkpoint(A)
    yield _charpoly_checkpoint(A, charpoly)
    yield Checkpoint(
        "eigenvalues",
        ("eigenvalues", "eigenvalue", "poles", "roots", "lambda", str(x)),
        polynomial_roots(charpoly, x, facts),
        compare="multiset",
        items=("lambda", str(x), "p"),
        rules=(lambda seen: polynomial_roots(seen["charpoly"], x, facts),),
        mistakes=(reversed_roots(x, lambda seen: seen["eigenvalues"]),),
        advice="Put each value into the characteristic polynomial.",
    )
    yield Checkpoint(
        "adjugate",
        (f"adj({x}I - A)", "adjugate"),
        adjugate,
        rules=(_adjugate_of_shifted,),
        mistakes=adjugate_mistakes(_adjugate_of_shifted),
        advice=f"Multiply it by {x}I - A: that must give the determinant times I.",
    )
    yield Checkpoint(
        "resolvent",
        (f"({x}I - A)^-1", "resolvent", f"Phi({x})", f"R({x})", f"inv({x}I - A)"),
        adjugate / charpoly,
        rules=(lambda seen: seen["adjugate"] / seen["charpoly"],),
        mistakes=(*inverse_mistakes(_adjugate_of_shifted, "charpoly"), _added(A, exact.inverted)),
        advice=f"Multiply it by {x}I - A: that must give I.",
    )


def eigenvalue_checkpoints(given: sp.ImmutableMatrix, facts: Facts) -> Iterator[Checkpoint]:
    """`characteristic_checkpoints` for linear algebra, many of whose books define the polynomial as det(A - λI)."""
    for checkpoint in characteristic_checkpoints(given, s, facts):
        if checkpoint.key != "charpoly":
            yield checkpoint
        elif given.rows % 2:
            yield from _with_either_sign(checkpoint)
        else:
            yield replace(checkpoint, names=(*checkpoint.names, *_TURNED))


def _with_either_sign(charpoly: Checkpoint) -> Iterator[Checkpoint]:
    """At an odd order the polynomial may have either sign, but each of the two determinants has its own."""

    def from_determinant(seen: Seen) -> sp.Expr:
        turned = seen.written("det(A - sI)")
        return seen["det(sI - A)"] if turned is None else -turned

    determinants, words = charpoly.names[:2], charpoly.names[2:]
    yield replace(charpoly, key="det(sI - A)", names=determinants)
    yield Checkpoint("det(A - sI)", _TURNED, -charpoly.value, rules=(lambda seen: -seen["det(sI - A)"],))
    yield replace(
        charpoly,
        names=words,
        others=(-charpoly.value,),
        rules=(from_determinant,),
        parts=("det(sI - A)",),
        spellings=((_NAME_OF_DETERMINANT, " "),),
    )


def reversed_roots(x: sp.Symbol, roots: Callable[[Seen], Iterable[sp.Expr]]) -> Mistake:
    return Mistake(f"The sign is reversed: the root of {x} + a is -a.", lambda seen: tuple(-r for r in roots(seen)))


def adjugate_mistakes(adjugate: _Rule) -> tuple[Mistake, ...]:
    """`adjugate` gives the one from which the writer starts."""
    return (
        Mistake(_NOT_TRANSPOSED, lambda seen: seen["adjugate"].T),
        Mistake(_UNSIGNED, lambda seen: _unsigned(adjugate(seen))),
    )


def inverse_mistakes(adjugate: _Rule, determinant: str) -> tuple[Mistake, ...]:
    """`determinant` is the key of its checkpoint."""
    return (
        Mistake(_NOT_TRANSPOSED, lambda seen: seen["adjugate"].T / seen[determinant]),
        Mistake(_UNSIGNED, lambda seen: _unsigned(adjugate(seen)) / seen[determinant]),
        Mistake("The adjugate was not divided by the determinant.", lambda seen: seen["adjugate"]),
    )


def _unsigned(adjugate: sp.MatrixBase) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(*adjugate.shape, lambda i, j: (-1) ** (i + j) * adjugate[i, j])


def _adjugate_of_shifted(seen: Seen) -> sp.ImmutableMatrix:
    return exact.adjugate(seen["shifted"])


def _added(A: Square, then: Callable[[sp.MatrixBase], object]) -> Mistake:
    x = A.variable
    description = f"The matrix A was added to {x}I instead of subtracted: this belongs to {x}I + A."
    return Mistake(description, lambda seen: then(x * sp.ImmutableMatrix.eye(A.order) + A.given))


def _shifted_checkpoint(A: Square) -> Checkpoint:
    x, given, unit = A.variable, A.given, sp.ImmutableMatrix.eye(A.order)
    everywhere = f"{x} was put into every entry, but {x}I has it only on the diagonal."
    unchanged = "The entries off the diagonal must change sign too."
    return Checkpoint(
        "shifted",
        (f"{x}I - A",),
        shifted_matrix(A),
        rules=(lambda seen: x * unit - seen["A"],),
        mistakes=(
            _added(A, lambda matrix: matrix),
            Mistake(everywhere, lambda seen: x * sp.ones(A.order) - given),
            Mistake(unchanged, lambda seen: x * unit + given - 2 * sp.diag(*given.diagonal())),
        ),
        advice=f"Put {x} on the diagonal, and subtract each entry of A.",
    )


def _charpoly_checkpoint(A: Square, charpoly: sp.Expr) -> Checkpoint:
    def products_added(seen: Seen) -> sp.Expr | None:
        if A.order != 2:
            return None
        a, b, c, d = seen["shifted"]
        return a * d + b * c

    x = A.variable
    lettered = (f"{letter}({x})" for letter in ("p", "chi", "Delta", "chi_A", "p_A"))
    return Checkpoint(
        "charpoly",
        (f"det({x}I - A)", f"|{x}I - A|", "charpoly", "characteristic polynomial", *lettered, "chi"),
        charpoly,
        rules=(lambda seen: exact.determinant(seen["shifted"]),),
        mistakes=(
            _added(A, exact.determinant),
            Mistake("The two products of a 2 by 2 determinant were added: it is ad - bc.", products_added),
        ),
        advice="Check that the second coefficient is minus the trace of A, and the last is det(-A).",
    )
