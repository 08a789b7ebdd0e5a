"""The characteristic polynomial and the resolvent: working that many tasks begin with."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra import exact
from symctrl.algebra.factors import in_falling_order
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Polynomial
from symctrl.algebra.matrices import LeverrierRound, Square, leverrier
from symctrl.algebra.poles import Pole, locate
from symctrl.algebra.premises import Premises, Undecided
from symctrl.algebra.rational import read_ratio
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.display import DOTS, Group, Name, Node, call, equal, identity, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.linalg.determinants import adjugate_working, determinant_working
from symctrl.tasks.showing import MEDIUM, SMALL, in_factors, polynomial, roots_step
from symctrl.tasks.work import Work


def matrix_name(A: Square) -> Name:
    return name(A.letter, A.given)


def _shifted_name(A: Square) -> Node:
    return node(A.variable) * identity(A.order) - matrix_name(A)


def _shifted_matrix(A: Square) -> sp.ImmutableMatrix:
    rows = A.given.tolist()
    return sp.ImmutableMatrix([[A.variable - a if i == j else -a for j, a in enumerate(r)] for i, r in enumerate(rows)])


def resolvent_name(A: Square) -> Node:
    return Group(_shifted_name(A)) ** -1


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


def _shifted_step(A: Square) -> Step | None:
    if A.order > MEDIUM:
        return None
    shown = node(A.variable * sp.eye(A.order)) - A.given if A.order <= 3 else None
    return step(say("Form {}.", _shifted_name(A)), chain(_shifted_name(A), shown, _shifted_matrix(A)))


def _determinant_step(A: Square) -> Step:
    label, ends = call("det", _shifted_name(A)), [polynomial(A.charpoly, A.field), in_factors(A.factors)]
    matrix = _shifted_matrix(A)
    if A.order > MEDIUM:
        label = call("det", node(A.variable) * name("I") - name(A.letter))
    if A.order > SMALL and not (A.order <= MEDIUM and (matrix.is_upper or matrix.is_lower)):
        working: Any = [
            "At this order cofactors take too long, so it comes from Berkowitz's recursion.",
            chain(label, *ends),
        ]
    else:

        def evaluate(part: sp.MatrixBase) -> sp.Expr:
            rows = [[A.field.polynomial(entry, A.variable) for entry in row] for row in part.tolist()]
            return A.field.to_polynomial(_by_cofactors(rows))

        triangular = matrix.is_upper or matrix.is_lower
        working = determinant_working(label, matrix, evaluate, *ends[: 1 if triangular else 2])
    return step("The determinant is the characteristic polynomial.", working)


def _by_cofactors(rows: list[list[Polynomial]]) -> Polynomial:
    if len(rows) == 1:
        return rows[0][0]
    minors = ((n, entry, [row[:n] + row[n + 1 :] for row in rows[1:]]) for n, entry in enumerate(rows[0]) if entry)
    return sum(((-entry if n % 2 else entry) * _by_cofactors(part) for n, entry, part in minors), rows[0][0].ring.zero)


def _adjugate_step(A: Square) -> Step:
    label = call("adj", _shifted_name(A))
    if A.order <= SMALL:
        return step("The inverse needs the adjugate.", adjugate_working(label, _shifted_matrix(A), adjugate_matrix(A)))
    recursion = equal(name("B_j"), name("A") * name("B_i") + name("a_i") * name("I"))
    return step(
        "The inverse needs the adjugate.",
        say(
            "At this order it is quicker to find its coefficient matrices one from another: {}, and {} for {}, "
            "with the coefficients {} of the characteristic polynomial.",
            equal(name("B_1"), name("I")),
            recursion,
            equal(name("j"), name("i") + 1),
            name("a_i"),
        ),
        chain(
            call("adj", node(A.variable) * name("I") - name("A")),
            _descending(A, "B"),
            adjugate_matrix(A) if A.order <= 6 else None,
        ),
    )


def _descending(A: Square, letter: str) -> Node:
    terms = [times(name(f"{letter}_{j}"), A.variable ** (A.order - j)) for j in range(1, A.order + 1)]
    return total(terms if A.order <= SMALL else [*terms[:2], DOTS, terms[-1]])


def _leverrier_steps(A: Square, rounds: Sequence[LeverrierRound]) -> Iterator[Step]:
    x, field = A.variable, A.field
    general = total([x**A.order, _descending(A, "a")])
    heading = say(
        "The Faddeev-LeVerrier recursion finds {} and {} together, from traces.",
        equal(call("det", node(x) * name("I") - name("A")), general),
        equal(call("adj", node(x) * name("I") - name("A")), _descending(A, "B")),
    )
    in_full = A.order if A.order <= SMALL else 2 if A.order <= MEDIUM else 0
    details = [_round_step(A, rounds, index) for index in range(in_full)]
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


def resolvent_step(A: Square, coefficients: Sequence[DomainMatrix] | None = None) -> Step:
    formula = over(call("adj", _shifted_name(A)), call("det", _shifted_name(A)))
    if A.order > MEDIUM:
        x = node(A.variable) * name("I") - name("A")
        return step(
            "Divide the adjugate by the determinant.", chain(Group(x) ** -1, over(call("adj", x), call("det", x)))
        )
    # The recursion's adjugate has not been written out yet; a large one from cofactors has, and is not repeated.
    written = A.order < SMALL or (coefficients is not None and A.order <= 6)
    shown = over(1, in_factors(A.factors)) * (
        adjugate_matrix(A, coefficients) if written else call("adj", _shifted_name(A))
    )
    return step("Divide the adjugate by the determinant.", chain(resolvent_name(A), formula, shown))


def roots_of(poly: sp.Expr, variable: sp.Symbol, facts: Facts) -> tuple[sp.Expr, ...]:
    """The roots of an expression's numerator, each as often as it occurs."""
    ratio = read_ratio(1 / poly, variable, facts).split_further()
    roots = []
    for factor in ratio.factors:
        try:
            own = [pole.value for pole in locate([factor], Premises(facts))]
        except Undecided:  # the quadratic formula holds for either sign under its root
            centre, spread = factor.field.expr(factor.centre), factor.field.expr(factor.spread)
            own = [centre + sp.sqrt(spread), centre - sp.sqrt(spread)]
        roots += own * factor.multiplicity
    return tuple(in_falling_order(roots, lambda root: root, facts))


def checkpoints(given: sp.ImmutableMatrix, x: sp.Symbol, facts: Facts) -> Iterator[Checkpoint]:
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
        _shifted_matrix(A),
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
        roots_of(charpoly, x, facts),
        compare="multiset",
        items=("lambda", str(x), "p"),
        rules=(lambda seen: roots_of(seen["charpoly"], x, facts),),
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
