"""Formulas in letters that the work has not defined."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.shapes import is_matrix
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Meaning
from symctrl.checking.labels import mentions, simple_name
from symctrl.checking.ledger import NO_RESULT
from symctrl.checking.marking.plain import mark_plainly
from symctrl.checking.marks import Mark
from symctrl.checking.page.statements import Statement
from symctrl.derivation.blocks import Prose
from symctrl.derivation.display import joined
from symctrl.errors import SymctrlError


def general_formula(desk: Desk, statement: Statement) -> Mark | None:
    """Z = N + P and ad - bc are right if they hold with the problem's values; L{e^(-at)} = 1/(s + a) for any a."""
    if statement.kind not in ("chain", "condition"):
        return None
    text, restore, awaited = " ".join(statement.members), desk.saved(), len(desk.notes.ansatzes)
    known = desk.evaluation.meanings
    taken = {*desk.evaluation.parameters, "s", "z", "t", "k", "e", "lambda", *"n" * desk.setting.time.discrete}
    undefined = _undefined_words(desk, statement)
    for offered in _letters(desk):
        letters = {
            name: meaning
            for name, meaning in offered.items()
            if name not in taken and mentions(text if name in known else undefined, name)
        }
        letters |= _defined_below(desk, statement)
        # The problem's matrix A may be hidden behind a constant of that name.
        hidden = {
            name: meaning
            for name, meaning in letters.items()
            if name in desk.notes.own_names and is_matrix(meaning.right)
        }
        if letters.keys() <= known.keys() and not hidden:
            continue
        with desk.evaluation.using(letters | known | hidden):
            mark = mark_plainly(desk, statement)
        if mark.stands and len(desk.notes.ansatzes) == awaited:
            return mark.merge(Mark(remarks=[Prose("Taken as a general formula, with this problem's values.")]))
        restore()
    return _identity(desk, statement)


def _undefined_words(desk: Desk, statement: Statement) -> str:
    """All of a member that cannot be read, since that may be for want of a letter. A checkpoint's name needs none."""
    words = []
    is_labelled = statement.kind == "chain" and desk.labels.target(statement.members[0]) is not None
    for member in filter(None, statement.members[is_labelled:]):
        try:
            reading = desk.evaluation.glance(member, "condition" if statement.kind == "condition" else "value")
            words += [symbol.name for symbol in reading.unknowns]
        except (SymctrlError, *NO_RESULT):
            words.append(member)
    return " + ".join(words)


def with_letters(desk: Desk, statement: Statement) -> Mark:
    """The plain mark of a part of a statement or, where that is unread, its mark as a general formula."""
    mark = mark_plainly(desk, statement)
    return (general_formula(desk, statement) or mark) if mark.status == "unread" else mark


def _defined_below(desk: Desk, statement: Statement) -> dict[str, Meaning]:
    """A = 2I + N may come ahead of N. Only a checkpoint makes that a test: a later value fits its own equation."""
    found: dict[str, Meaning] = {}
    for later in desk.after(statement) if desk.labels.target(statement.members[0]) else ():
        name = simple_name(later.members[0]) if later.kind == "chain" else None
        if name and not desk.labels.target(later.members[0]) and mentions(statement.members[-1], name[0]):
            with suppress(SymctrlError):
                value = desk.evaluation.glance(later.members[-1]).theirs.value
                found |= {name[0]: Meaning(value, value, name[1], given=True)} if is_matrix(value) else {}
    return found


def _letters(desk: Desk) -> Iterator[dict[str, Meaning]]:
    """With our values and, where those are not the only right ones, with the writer's."""
    for coming in [{}, desk.ledger.coming][: 1 + bool(desk.ledger.coming)]:
        letters: dict[str, Meaning] = {}
        for key, checkpoint in desk.ledger.checkpoints.items():
            value = coming.get(key, checkpoint.value)
            value = sp.Integer(value) if type(value) is int else value
            for name, variable in filter(None, map(simple_name, (*checkpoint.names, *checkpoint.borrowed))):
                if isinstance(value, sp.Expr):
                    meaning = Meaning(value, value, variable, given=True, unit=checkpoint.unit)
                    letters = _entries(name, value, variable) | {name: meaning} | letters
        givens: dict[str, Meaning] = {}
        for name, value in desk.paper.givens.items():
            if isinstance(value, sp.Expr):
                givens |= _entries(name, value, None) | {name: Meaning(value, value, given=True)}
        yield givens | letters | _usual_letters(desk)


def _usual_letters(desk: Desk) -> dict[str, Meaning]:
    """The order n, and the entries of [a b; c d]."""
    if not is_matrix(A := desk.truth("A")):
        return {}
    values = {"n": sp.Integer(A.rows)} | (dict(zip("abcd", A, strict=True)) if A.shape == (2, 2) else {})
    return {name: Meaning(value, value, given=True) for name, value in values.items()}


def _entries(name: str, value: Any, variable: sp.Symbol | None) -> dict[str, Meaning]:
    """a12 of a matrix A, and x1(t) of a column x(t)."""
    if not is_matrix(value) or len(name) > 1 or max(value.shape) > 9:
        return {}
    entries = {f"{name.lower()}{i + 1}{j + 1}": value[i, j] for i in range(value.rows) for j in range(value.cols)}
    if value.cols == 1:
        entries |= {f"{name}{n}": entry for n, entry in enumerate(value, 1)}
    return {label: Meaning(entry, entry, variable, given=True) for label, entry in entries.items()}


def _identity(desk: Desk, statement: Statement) -> Mark | None:
    if statement.kind != "chain" or not all(statement.members) or re.fullmatch("[a-z]{6,}", statement.label):
        return None
    first = desk.evaluation.read(statement.members[0])
    if not first.unknowns:
        return None
    rest = [desk.evaluation.read(member) for member in statement.members[1:]]
    exact = replace(first.right, variants=())
    if not all(compare(other.right, exact, desk.setting).same for other in rest):
        return None
    desk.end_chain()
    shown = joined("=", first.shown, *(other.shown for other in rest))
    return Mark(shown=[shown], remarks=[Prose("This holds whatever its letters stand for.")])
