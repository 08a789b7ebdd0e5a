"""Marks the members of a chain of equalities, one at a time."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import sympy as sp

from symctrl.algebra.rational import polynomial_from
from symctrl.algebra.shapes import is_matrix, is_scalar
from symctrl.algebra.time import Time
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.evaluation import Kind
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.marking.candidates import mark_candidate
from symctrl.checking.marking.frequencies import mark_at_frequency
from symctrl.checking.marking.measures import fitting_reading
from symctrl.checking.marking.unsolved import makes_equation, mark_equation
from symctrl.checking.marking.values import mark_value
from symctrl.checking.marks import Mark, unread
from symctrl.checking.notes import OpenChain
from symctrl.checking.page.blanks import blanks_as_products
from symctrl.checking.subjects import CheckpointSubject, Subject
from symctrl.derivation.display import DOTS, Node, Words, joined
from symctrl.errors import SymctrlError
from symctrl.reading.source import ReadError


def mark_members(
    desk: Desk,
    subject: Subject,
    members: Sequence[str],
    label: Node | None,
    previous: Reading | None = None,
    slip: bool = False,
    kind: Kind = "value",
) -> Mark:
    mark, shown = Mark(), [] if label is None else [label]
    for index, text in enumerate(members):
        try:
            if desk.ledger.has_units and not is_matrix(subject.right):
                reading = fitting_reading(desk, subject, members, index, kind, previous)
            else:
                reading = _read_to_fit(desk, text, kind, subject.right)
        except ReadError as error:
            mark.merge(unread(f"I cannot read this: {error.reason}"))
            shown.append(Words("?"))
            continue
        shown.append(reading.shown)
        reading = _list_as_function(reading, subject.right, desk.setting.time)
        if passing := mark_at_frequency(desk, subject, reading) or mark_candidate(desk, subject, reading):
            mark.merge(passing)
        elif not makes_equation(subject, reading, previous, desk.setting):
            found = mark_value(desk, subject, reading, previous, slip, last=index == len(members) - 1)
            mark.merge(found)
            previous, slip = reading, found.carries_slip
        elif index == 0 and not isinstance(subject, CheckpointSubject):
            mark.merge(mark_equation(desk, subject, reading))
    desk.notes.chain = OpenChain(subject, previous, slip)
    return mark.merge(Mark(shown=[_as_chain(shown, ":" if kind == "row" else "=")]))


def _as_chain(members: Sequence[Node], sign: str) -> Node:
    """One that continues the line above begins with dots."""
    first, *rest = members
    return joined(sign, DOTS if first == Words("") else first, *rest) if rest else first


def _read_to_fit(desk: Desk, text: str, kind: Kind, wanted: Any) -> Reading:
    """In [2 e^-t; 3 e^-t], blanks part the entries only if that gives the shape that is wanted."""
    kind = "list" if kind == "value" and isinstance(wanted, tuple) else kind
    for spelling in dict.fromkeys([text, *blanks_as_products(text)]) if is_matrix(wanted) and "[" in text else ():
        with suppress(SymctrlError):
            reading = desk.evaluation.read(spelling, kind)
            if getattr(reading.right.value, "shape", wanted.shape) in (wanted.shape, wanted.shape[::-1]):
                return reading
    return desk.evaluation.read(text, kind)


def _list_as_function(reading: Reading, right: Any, time: Time) -> Reading:
    """A finite sequence may be written as the list of its samples, and a polynomial as that of its coefficients."""
    value, k, x = reading.right.value, time.variable, time.frequency
    is_list = isinstance(value, tuple) or (is_matrix(value) and value.rows == 1 < value.cols)
    if not is_list or not is_scalar(right):
        return reading
    impulses = right.atoms(sp.KroneckerDelta)
    if impulses and right.xreplace(dict.fromkeys(impulses, sp.S.Zero)) == 0:
        return reading.through(lambda samples: sp.Add(*(c * sp.KroneckerDelta(k, n) for n, c in enumerate(samples))))
    if is_matrix(value) and not value.has(x) and right.is_polynomial(x) and sp.degree(right, x) == len(value) - 1:
        return reading.through(lambda row: polynomial_from(list(row), x))
    return reading
