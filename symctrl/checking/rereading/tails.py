"""Inequalities that are no condition on the parameters alone: the end of a chain, or a word on all eigenvalues."""

import re
from dataclasses import replace

import sympy as sp

from symctrl.algebra.linear.definite import leading_minors
from symctrl.algebra.shapes import is_matrix
from symctrl.algebra.signs import POSITIVE
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Meaning
from symctrl.checking.labels import label_key
from symctrl.checking.marking.plain import mark_plainly
from symctrl.checking.marks import Mark
from symctrl.checking.page.brackets import split_outside
from symctrl.checking.page.spellings import (
    INEQUALITY,
)
from symctrl.checking.page.statements import Statement, single_statement
from symctrl.checking.rereading.general import with_letters
from symctrl.derivation.blocks import Prose


def chain_and_inequality(desk: Desk, statement: Statement) -> Mark | None:
    """det(M) = -1 ≠ 0 is a chain, and then a word on its last member."""
    text = " = ".join(filter(None, statement.members))
    head, *tail = split_outside(text, INEQUALITY)
    chain = single_statement(head)
    if statement.kind != "condition" or len(tail) != 2 or chain.kind != "chain" or re.search(r"\b(?:and|or)\b", text):
        return None
    mark = about_all_eigenvalues(desk, chain) or with_letters(desk, chain)
    desk.publish()
    if mark.status != "correct":
        return mark if mark.status != "unread" else None
    bound = split_outside(tail[1], "=")[-1]  # as in rank = 1 < n = 2
    if bound.strip(" .") == "0" and _matrix_meets(desk, chain.members[-1], tail[0]):
        return mark
    ending = with_letters(desk, replace(statement, members=("", chain.members[-1] + tail[0] + bound)))
    return mark.merge(ending) if ending.status != "unread" else None


def _matrix_meets(desk: Desk, text: str, sign: str) -> bool:
    """P > 0 says that it is positive definite, and M ≠ 0 that it has an entry."""
    matrix, facts = desk.evaluation.glance(text).theirs.value, desk.setting.facts
    if not is_matrix(matrix):
        return False
    if sign == ">":
        return matrix == matrix.T and all(facts.signs(minor) == POSITIVE for minor in leading_minors(matrix))
    return sign in ("≠", "!=", r"\ne", r"\neq") and any(0 not in facts.signs(entry) for entry in matrix)


def about_all_eigenvalues(desk: Desk, statement: Statement) -> Mark | None:
    """Re(λ) < 0 and |z| = 0.707 are right if they hold for each, and |λ1| < 1 if it holds for one."""
    text = " ".join(statement.members)
    letter = re.search(r"(?:Re|\|)(lambda|[szp])(i|\d|)(?![\dA-Za-z])", label_key(text))
    values = desk.truth("eigenvalues") or desk.truth("poles")
    if not letter or not values or statement.kind not in ("chain", "condition"):
        return None
    if letter[2].isdigit() and letter[1] + letter[2] in desk.evaluation.meanings:
        return None
    restore, marks = desk.saved(), []
    for value in dict.fromkeys(values):
        value = sp.expand_complex(value) if value.is_number and not value.has(sp.CRootOf) else value
        with desk.evaluation.using(desk.evaluation.meanings | {letter[1] + letter[2]: Meaning(value, value)}):
            marks.append(mark_plainly(desk, statement))
        restore()
    desk.end_chain()
    count = sum(mark.status == "correct" for mark in marks)
    if count < (1 if letter[2].isdigit() else len(marks)):
        return None
    which = "each eigenvalue" if count == len(marks) else "one of the eigenvalues"
    return Mark(shown=marks[0].shown, remarks=[Prose(f"This holds for {which}.")])
