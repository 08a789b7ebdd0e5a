"""The characteristic polynomial and the resolvent: working that many tasks begin with."""

from collections.abc import Iterator, Sequence

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.field import Polynomial
from symctrl.algebra.matrices import LeverrierRound, Square, leverrier
from symctrl.algebra.poles import Pole, locate
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import DOTS, Group, Name, Node, call, equal, identity, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.linalg.determinants import adjugate_working, determinant_working
from symctrl.tasks.showing import MEDIUM, SMALL, in_factors, polynomial, roots_step
from symctrl.tasks.work import Work

_LARGEST_ADJUGATE = 6  # that is written out


def matrix_name(A: Square) -> Name:
    return name(A.letter, A.given)


def _bare_name(A: Square) -> Node:
    """sI - A as a name without a value, for general formulas and for outlines."""
    return node(A.variable) * name("I") - name(A.letter)


def _shifted_name(A: Square) -> Node:
    return _bare_name(A) if A.order > MEDIUM else node(A.variable) * identity(A.order) - matrix_name(A)


def resolvent_name(A: Square) -> Node:
    return Group(_shifted_name(A)) ** -1


def shifted_matrix(A: Square) -> sp.ImmutableMatrix:
    rows = A.given.tolist()
    return sp.ImmutableMatrix([[A.variable - a if i == j else -a for j, a in enumerate(r)] for i, r in enumerate(rows)])


def adjugate_matrix(A: Square, coefficients: Sequence[DomainMatrix] | None = None) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(A.order, A.order, [A.field.to_polynomial(entry) for entry in A.adjugate(coefficients)])


def show_determinant(work: Work, A: Square) -> None:
    work.show(_shifted_step, A)
    work.show(_determinant_step, A)


def show_eigenvalues(work: Work, A: Square) -> list[Pole]:
    show_determinant(work, A)
    poles = locate(A.factors, work)
    work.show(roots_step, poles, "lambda", "eigenvalues")
    return poles


def show_adjugate(work: Work, A: Square) -> None:
    work.show(_adjugate_step, A)


def show_leverrier(work: Work, A: Square) -> list[LeverrierRound]:
    rounds = leverrier(A)
    work.show(_leverrier_steps, A, rounds)
    return rounds


def show_resolvent(work: Work, A: Square) -> list[DomainMatrix]:
    """Show the resolvent, and return the coefficient matrices of its numerator."""
    show_determinant(work, A)
    show_adjugate(work, A)
    work.show(_resolvent_step, A)
    return A.adjugate_coefficients


def show_resolvent_by_leverrier(work: Work, A: Square) -> list[DomainMatrix]:
    coefficients = [one.matrix for one in show_leverrier(work, A)]
    work.show(_resolvent_step, A, coefficients)
    return coefficients


def _shifted_step(A: Square) -> Step | None:
    if A.order > MEDIUM:
        return None
    shown = node(A.variable * sp.eye(A.order)) - A.given if A.order < SMALL else None
    return step(say("Form {}.", _shifted_name(A)), chain(_shifted_name(A), shown, shifted_matrix(A)))


def _determinant_step(A: Square) -> Step:
    def minor_value(part: sp.MatrixBase) -> sp.Expr:
        rows = [[A.field.polynomial(entry, A.variable) for entry in row] for row in part.tolist()]
        return A.field.to_polynomial(_by_cofactors(rows))

    heading, label = "The determinant is the characteristic polynomial.", call("det", _shifted_name(A))
    expanded, factored, matrix = polynomial(A.charpoly, A.field), in_factors(A.factors), shifted_matrix(A)
    if A.order <= MEDIUM and (matrix.is_upper or matrix.is_lower):
        return step(heading, determinant_working(label, matrix, minor_value, expanded))
    if A.order <= SMALL:
        return step(heading, determinant_working(label, matrix, minor_value, expanded, factored))
    how = "At this order cofactors take too long, so it comes from Berkowitz's recursion."
    return step(heading, how, chain(label, expanded, factored))


def _by_cofactors(rows: list[list[Polynomial]]) -> Polynomial:
    if len(rows) == 1:
        return rows[0][0]
    minors = ((n, entry, [row[:n] + row[n + 1 :] for row in rows[1:]]) for n, entry in enumerate(rows[0]) if entry)
    return sum(((-entry if n % 2 else entry) * _by_cofactors(part) for n, entry, part in minors), rows[0][0].ring.zero)


def _adjugate_step(A: Square) -> Step:
    heading, label = "The inverse needs the adjugate.", call("adj", _shifted_name(A))
    if A.order <= SMALL:
        return step(heading, adjugate_working(label, shifted_matrix(A), adjugate_matrix(A)))
    recursion = say(
        "At this order it is quicker to find its coefficient matrices one from another: {}, and {} for {}, "
        "with the coefficients {} of the characteristic polynomial.",
        equal(name("B_1"), name("I")),
        equal(name("B_j"), name("A") * name("B_i") + name("a_i") * name("I")),
        equal(name("j"), name("i") + 1),
        name("a_i"),
    )
    written = adjugate_matrix(A) if A.order <= _LARGEST_ADJUGATE else None
    return step(heading, recursion, chain(call("adj", _bare_name(A)), _descending(A, "B"), written))


def _descending(A: Square, letter: str) -> Node:
    terms = [times(name(f"{letter}_{j}"), A.variable ** (A.order - j)) for j in range(1, A.order + 1)]
    return total(terms if A.order <= SMALL else [*terms[:2], DOTS, terms[-1]])


def _leverrier_steps(A: Square, rounds: Sequence[LeverrierRound]) -> Iterator[Step]:
    x, field = A.variable, A.field
    general = total([x**A.order, _descending(A, "a")])
    heading = say(
        "The Faddeev-LeVerrier recursion finds {} and {} together, from traces.",
        equal(call("det", _bare_name(A)), general),
        equal(call("adj", _bare_name(A)), _descending(A, "B")),
    )
    in_full = A.order if A.order <= SMALL else 2
    details = [_round_step(A, rounds, index) for index in range(in_full) if A.order <= MEDIUM]
    rest = [[index + 1, field.expr(one.coefficient)] for index, one in enumerate(rounds)][len(details) :]
    if rest:
        details.append(
            step("The rounds go on in the same way, and give:", table(rest, [name("j"), name("a_j")], stub=True))
        )
    yield step(heading, details)
    yield step(
        "The coefficients make up the characteristic polynomial.",
        chain(
            call("det", _shifted_name(A)) if A.order <= MEDIUM else name("p", None, x),
            polynomial(A.charpoly, field),
            in_factors(A.factors),
        ),
    )


def _round_step(A: Square, rounds: Sequence[LeverrierRound], index: int) -> Step:
    def named(n: int) -> tuple[Name, Name]:
        matrix, coefficient = A.field.to_matrix(rounds[n].matrix), A.field.expr(rounds[n].coefficient)
        return name(f"B_{n + 1}", matrix), name(f"a_{n + 1}", coefficient)

    (B, a), product = named(index), A.field.to_matrix(rounds[index].product)
    start = chain(B, identity(A.order))
    if index:
        before, coefficient = named(index - 1)
        start = chain(B, matrix_name(A) * before + coefficient * identity(A.order), B.meaning)
    scale = sp.Rational(-1, index + 1)
    trace = times(scale, Group(total(product.diagonal())))
    return step(
        f"Round {index + 1}.",
        start,
        chain(matrix_name(A) * B, product),
        chain(a, times(scale, call("tr", matrix_name(A) * B)), trace, a.meaning),
    )


def _resolvent_step(A: Square, coefficients: Sequence[DomainMatrix] | None = None) -> Step:
    adjugate, shown = call("adj", _shifted_name(A)), None
    if A.order <= MEDIUM:
        # The recursion's adjugate has not been written out yet; a large one from cofactors has, and is not repeated.
        written = A.order < SMALL or (coefficients is not None and A.order <= _LARGEST_ADJUGATE)
        shown = over(1, in_factors(A.factors)) * (adjugate_matrix(A, coefficients) if written else adjugate)
    formula = over(adjugate, call("det", _shifted_name(A)))
    return step("Divide the adjugate by the determinant.", chain(resolvent_name(A), formula, shown))
