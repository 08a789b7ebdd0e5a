"""The two models of the givens, the check of a change of state between them or of its absence, and the checkpoints."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.linear import similar
from symctrl.algebra.numeric import Point
from symctrl.algebra.symbols import s
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.walking import expressions
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.needs import invertible
from symctrl.tasks.models import new_model
from symctrl.tasks.probe import Probe


def models(**given: Any) -> tuple[StateSpace, StateSpace]:
    """The givens as two models, with any vector turned to fit."""
    for letter in "BC":
        if (given[letter] is None) != (given[f"{letter}2"] is None):
            raise SymctrlError(f"{letter} and {letter}2 go together: give both, or neither.")

    def fitted(label: str, order: int, axis: int) -> sp.ImmutableMatrix | None:
        matrix = given[label]
        if matrix is None or matrix.shape[axis] == order:
            return matrix
        if matrix.shape[axis] == 1 and matrix.shape[1 - axis] == order:
            return matrix.T
        raise SymctrlError(
            f"{label} must have {order} {('rows', 'columns')[axis]}, but it is {matrix.rows} by {matrix.cols}."
        )

    first, second = (
        StateSpace(A, fitted(f"B{mark}", A.rows, 0), fitted(f"C{mark}", A.rows, 1))
        for A, mark in ((given["A"], ""), (given["A2"], "2"))
    )
    return first, second


def verify(probe: Probe, results: Results, **given: Any) -> Iterator[Claim]:
    (first, second), T = models(**given), results["T"]
    verdict = Point(probe.parameters[0])(sp.S(results["similar"]))
    if T is None:
        statement = say("The linear equations for {} have no invertible solution, in numbers either.", name("T"))
        yield Claim(statement, not verdict and _is_impossible(probe, first, second))
        return
    holds = new_model.is_change_of_state(probe, first, second, T)
    others = ", and it carries the other matrices over too" * (first.B is not None or first.C is not None)
    rule = equal(name("A") * name("T"), name("T") * name("A_2"))
    yield Claim(say(f"{{}} is invertible, {{}}{others}.", name("T"), rule), holds and verdict)


def _is_impossible(probe: Probe, first: StateSpace, second: StateSpace) -> bool:
    """If there were a T, the equations would have the same rank as those of each model with itself."""
    if [m.shape for m in first.matrices.values()] != [m.shape for m in second.matrices.values()]:
        return True
    unit = sp.eye(first.A.rows)
    ours, theirs = (lambda at, A=model.A: at.mp.det(at(s * unit - A)) for model in (first, second))
    if not probe.same(ours, theirs):
        return True
    mixed, *own = (similar.equations(*pair) for pair in ((first, second), (first, first), (second, second)))
    if len({probe.rank(matrix) for matrix in (mixed, mixed[:, :-1], *own)}) > 1:
        return True
    family = similar.solutions(first, second, Field(expressions([first, second])))
    return family is None or family.invertible() is None


def checkpoints(results: Results, facts: Facts, **given: Any) -> Iterator[Checkpoint]:
    first, second = models(**given)

    def needs(T: Any, seen: Seen) -> Iterator[Need]:
        yield from invertible(T, first.A.rows)
        yield Need(first.A * T, T * second.A, "A T is not T A2.")
        if first.B is not None:
            yield Need(T * second.B, first.B, "T B2 is not B.")
        if first.C is not None:
            yield Need(first.C * T, second.C, "C T is not C2.")

    for model, mark in ((first, ""), (second, "2")):
        yield from (Checkpoint(letter + mark, (letter + mark,), matrix) for letter, matrix in model.matrices.items())
        polynomial = sp.expand(exact.determinant(s * sp.eye(model.A.rows) - model.A))
        yield Checkpoint(f"charpoly{mark}", (f"det(sI - A{mark})", f"p{mark}(s)", f"chi{mark}(s)"), polynomial)

    def either(value: Any, seen: Seen) -> Iterator[Need]:
        if isinstance(value, sp.MatrixBase):
            yield from needs(value, seen)
        elif isinstance(value, sp.Expr):
            yield from needs(sp.ImmutableMatrix([value]), seen)
        else:
            yield Need(bool(value), results["similar"], "That is the wrong verdict.")

    swapped = Mistake("T and its inverse are swapped: A2 is T^-1 A T.", undo=exact.inverted)
    if results["T"] is not None:
        yield Checkpoint(
            "change", ("T",), results["T"], needs=needs, mistakes=(swapped,), advice="Compare A T with T A2."
        )
    # An answer without a name may be a matrix or a verdict.
    yield Checkpoint("T", ("answer",), None, needs=either, mistakes=(swapped,))
    alike = Mistake("Equal eigenvalues are not enough for similarity.", lambda seen: _same_polynomial(seen) or None)
    yield Checkpoint("similar", ("similar:", "similar"), results["similar"], mistakes=(alike,))


def _same_polynomial(seen: Seen) -> bool:
    return bool(seen.truth("charpoly") == seen.truth("charpoly2"))
