"""The first terms of a Z transform, with dots for the rest."""

import re

import sympy as sp

from symctrl.algebra.field import is_rational_in
from symctrl.algebra.symbols import z
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.desk import Desk
from symctrl.checking.marking.members import mark_members
from symctrl.checking.marks import Mark
from symctrl.checking.page.spellings import (
    ELLIPSIS,
)
from symctrl.checking.page.statements import Statement
from symctrl.derivation.blocks import Prose
from symctrl.derivation.display import Sum, Words, joined

DOTS = re.compile(rf"[-+−]?\s*{ELLIPSIS}\s*$")
_MOST_TERMS = 20


def first_terms(desk: Desk, statement: Statement) -> Mark | None:
    """F(z) = 1 + 3z^-1 + 7z^-2 + ..., as the definition or long division gives it."""
    label, first, *rest = statement.members
    target = desk.labels.target(label) if statement.kind == "chain" and DOTS.search(first) else None
    if target is None or not is_rational_in(target.checkpoint.value, z):
        return None
    reading = desk.evaluation.read(DOTS.sub("", first))
    terms = reading.right.through(lambda value: sp.expand(value.xreplace({z: 1 / z})))
    if reading.unknowns or not terms.value.is_polynomial(z) or sp.degree(terms.value, z) > _MOST_TERMS:
        return None
    count = sp.degree(terms.value, z) + 1
    top, bottom = sp.fraction(sp.cancel(target.checkpoint.value.xreplace({z: 1 / z})))
    right: list[sp.Expr] = []
    for n in range(count):
        known = sum(bottom.expand().coeff(z, n - index) * value for index, value in enumerate(right))
        right.append((top.expand().coeff(z, n) - known) / bottom.expand().coeff(z, 0))
    written = terms.through(lambda value: tuple(value.coeff(z, n) for n in range(count)))
    same = compare(written, Written(tuple(right)), desk.setting).same
    if same is None:
        return None
    shown = joined("=", desk.shown(label), Sum((reading.shown, Words("…"))))
    mark = Mark() if same else Mark("wrong", remarks=[Prose("These are not the first terms of its series.")])
    return mark.merge(mark_members(desk, desk.subject_for(target), rest, shown))
