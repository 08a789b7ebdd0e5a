"""The equations of an eigenvector or of a null space, and vectors that do not meet them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.shapes import is_matrix
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.fitting import NotLinear
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.comparing.shaping import shaped_like
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Meaning
from symctrl.checking.labels import label_key
from symctrl.checking.marks import Mark, unread
from symctrl.checking.page.statements import Statement
from symctrl.checking.rereading.suppositions import eigenvalues_meant
from symctrl.derivation.blocks import Prose, say
from symctrl.derivation.display import equal, joined, name
from symctrl.errors import SymctrlError

_ALPHABETS = (("x", "y", "z", "w"), ("a", "b", "c", "d"), ("p", "q", "r"), ("alpha", "beta", "gamma", "delta"))


def equation(desk: Desk, statement: Statement) -> Mark | None:
    """x1 + x2 = 0 is right if it is a combination of the rows of (A - λI)x = 0, or of (A - λI)x = v in a chain."""
    A = desk.truth("A")
    if desk.is_answer or statement.kind != "chain" or len(statement.members) != 2 or not is_matrix(A):
        return None
    target = desk.labels.target(statement.members[0])
    unknowns = sp.ImmutableMatrix(sp.symbols(f"x:{A.cols}", cls=sp.Dummy))
    has_eigenvalues = A.is_square and "eigenvalues" in desk.ledger.checkpoints
    shifts = eigenvalues_meant(desk) if has_eigenvalues else [sp.S.Zero] * ("nullspace" in desk.ledger.checkpoints)
    for names in _namings(desk, " ".join(map(label_key, statement.members)), unknowns):
        if target is not None and label_key(statement.members[0]) not in names.keys() - _vectors(names):
            continue
        for shift in shifts:
            with suppress(SymctrlError, NotLinear):
                rows = _rows(desk, statement, names, unknowns, shift)
                shifted = A - shift * sp.eye(A.rows) if shift != 0 else A
                if any(_is_combination(rows, shifted.row_join(side)) for side in _right_sides(desk, A.rows)):
                    desk.end_chain()
                    where = say("This holds for {}.", equal(name("lambda"), shift))
                    return Mark(
                        shown=[joined("=", *map(desk.shown, statement.members))], remarks=[where] * has_eigenvalues
                    )
    return None


def false_vector(desk: Desk, statement: Statement) -> Mark | None:
    """Under "For λ = -1", v = [1; 1] is no mere definition: it must belong to that eigenvalue."""
    label, heading, A = statement.members[0], desk.scene.set_by, desk.truth("A")
    if statement.kind != "chain" or not re.fullmatch(r"[vx][1-9]?", label_key(label)) or desk.labels.target(label):
        return None
    meant = eigenvalues_meant(desk)
    if "v1" not in desk.ledger.checkpoints or not meant or not set(meant) <= set(desk.truth("eigenvalues")):
        return None
    reading = desk.evaluation.read(statement.members[-1])
    vector = reading.right.through(lambda value: shaped_like(value, A[:, 0]).reshape(A.rows, 1))
    for value in meant:  # the power lets generalized eigenvectors pass
        shifted = exact.matrix_product(*[A - value * sp.eye(A.rows)] * desk.truth("eigenvalues").count(value), A**0)
        if compare(vector.through(shifted.multiply), Written(0 * A[:, 0]), desk.setting).same is not False:
            return None
    shown = Mark(shown=[joined("=", desk.shown(label), reading.shown)])
    if heading is not None and heading.supposed and len(meant) == 1 and not reading.unknowns:
        return shown.merge(Mark("wrong", remarks=[Prose("This is no eigenvector of that eigenvalue.")]))
    return shown.merge(unread("This is no eigenvector, if it is meant as one.")) if "vectors" in desk.results else None


def _vectors(names: dict[str, Any]) -> set[str]:
    return {word for word, value in names.items() if is_matrix(value)}


def _namings(desk: Desk, text: str, unknowns: sp.ImmutableMatrix) -> Iterator[dict[str, Any]]:
    """The ways in which the text may name the vector or its entries."""
    for stem, number in dict.fromkeys(re.findall(r"(xi|eta|[a-z])(\d*)", text)):
        if len(number) == 1:
            yield {f"{stem}{n}": x for n, x in enumerate(unknowns, 1)}
        elif len(number) == 2:
            yield {f"{stem}{n}{number[1]}": x for n, x in enumerate(unknowns, 1)}
            yield {f"{stem}{number[0]}{n}": x for n, x in enumerate(unknowns, 1)}
        if stem in ("v", "x", "u", "w", "p", "q", "xi") and (
            stem + number not in desk.evaluation.meanings or stem + number in desk.notes.own_names
        ):
            yield {stem + number: unknowns}
    yield from (dict(zip(letters, unknowns, strict=False)) for letters in _ALPHABETS if len(letters) >= len(unknowns))


def _rows(
    desk: Desk, statement: Statement, names: dict[str, Any], unknowns: sp.ImmutableMatrix, shift: sp.Expr
) -> sp.Matrix:
    """The equation as the rows of an augmented matrix."""
    if names.keys() & desk.evaluation.parameters.keys():
        raise NotLinear
    meanings = desk.evaluation.meanings | {word: Meaning(value, value) for word, value in names.items()}
    with desk.evaluation.using(meanings), desk.supposing({desk.setting.time.frequency: shift}):
        left, right = (desk.evaluation.read(member) for member in statement.members)
    one, other = left.theirs.value, right.theirs.value
    gap = shaped_like(one, other) - other if is_matrix(other) else one - shaped_like(other, one)
    residual = sp.Matrix(gap if is_matrix(gap) else [gap])
    slopes = residual.jacobian(unknowns)
    if left.unknowns or right.unknowns or slopes.has(*unknowns) or not any(slopes):
        raise NotLinear
    return slopes.row_join(-residual.xreplace(dict.fromkeys(unknowns, sp.S.Zero)))


def _right_sides(desk: Desk, height: int) -> list[sp.MatrixBase]:
    written = (entry.written.value for entry in desk.ledger.entries.values() if not entry.slip)
    return [sp.zeros(height, 1), *(value for value in written if is_matrix(value) and value.shape == (height, 1))]


def _is_combination(rows: sp.Matrix, system: sp.MatrixBase) -> bool:
    """Of a system that has solutions, and more than one."""
    rank = exact.rank(system[:, :-1])
    return rank < system.cols - 1 and exact.rank(sp.Matrix(system).col_join(rows)) == rank
