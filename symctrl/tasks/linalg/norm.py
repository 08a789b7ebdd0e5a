"""Norms of vectors and matrices."""

from typing import Any

import sympy as sp

from symctrl.derivation.display import node
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import norm_checks, operands
from symctrl.tasks.linalg.norm_steps import show_norm
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work

_SPELLINGS = {
    **dict.fromkeys(("1", "1.0", "one"), "1"),
    **dict.fromkeys(("2", "2.0", "two", "euclidean", "spectral"), "2"),
    **dict.fromkeys(("inf", "oo", "∞", "infinity", "\\infty"), "inf"),
    **dict.fromkeys(("fro", "f", "frobenius"), "fro"),
}


def _read_kind(reader: Reader, label: str, given: Any) -> str:
    kind = _SPELLINGS.get(str(given).strip().lower())
    if kind is None:
        raise SymctrlError(f"{label} must be one of 1, 2, inf, fro, not {str(given)[:40]!r}.")
    return kind


def find(work: Work, A: sp.ImmutableMatrix, p: str) -> Results:
    value = show_norm(work, A, p)
    work.answer(stated, node("norm"), value)
    return {"norm": value}


TASK = Task(
    name="norm",
    title="Norm",
    summary="The 1-, 2-, infinity- or Frobenius norm of a vector or a matrix.",
    givens=(
        operands.matrix("A", "a matrix, or a vector as a row or a column"),
        givens.single("p", "which norm: 1, 2 (the default), inf or fro", _read_kind, required=False, default="2"),
    ),
    results=(Result("norm", "the norm"),),
    methods={"definition": find},
    verify=norm_checks.verify,
    checkpoints=norm_checks.checkpoints,
    example={"A": "[3 0; 4 5]"},
)
