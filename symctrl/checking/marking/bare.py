"""Marks a value that has no name ahead of it."""

import sympy as sp

from symctrl.algebra.shapes import is_scalar
from symctrl.checking.comparing.shaping import same_kind
from symctrl.checking.desk import Desk
from symctrl.checking.labels import Target
from symctrl.checking.marking.measures import FITTING
from symctrl.checking.marking.members import mark_members
from symctrl.checking.marks import Mark, undefined, unread
from symctrl.checking.notes import OpenChain
from symctrl.checking.page.units import units_in
from symctrl.checking.subjects import Subject
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.errors import SymctrlError


def mark_bare(desk: Desk, text: str) -> Mark:
    """A value without a name is the answer; in worked lines it may be any checkpoint."""
    reading = desk.evaluation.glance(text)
    if reading.unknowns and desk.results:
        return undefined(reading.unknowns).merge(Mark(shown=[reading.shown]))
    main = [desk.ledger.checkpoints[key] for key in desk.results[:1] if key in desk.ledger.checkpoints]
    is_complex = is_scalar(reading.right.value) and reading.right.value.is_number and reading.right.value.has(sp.I)
    if desk.ledger.has_units and not is_complex and (fitting := _by_unit(desk, text)) is not None:
        return mark_members(desk, desk.subject_for(Target(fitting)), [text], None)
    if is_complex or not desk.is_answer or not main:
        reading = desk.evaluation.read(text)
    is_last = desk.statements[-1].members == (text,)
    for checkpoint in [*main, *desk.ledger.checkpoints.values()] if is_complex or not desk.is_answer else ():
        subject = desk.subject_for(Target(checkpoint))
        if not checkpoint.needs and subject.how == "equal" and subject.test(subject.fitted(reading.right)).same:
            return mark_members(desk, subject, [text], None)
    if main and (desk.is_answer or (is_last and same_kind(reading.right.value, main[0].value, desk.setting))):
        return mark_members(desk, desk.subject_for(Target(main[0])), [text], None)
    if not main:
        desk.notes.chain = OpenChain(Subject("", reading.right.value, desk.setting, desk.ledger, reading), None, False)
        return Mark(shown=[reading.shown])
    return unread("I cannot tell which quantity this is. Put its name ahead, with an equals sign.").merge(
        Mark(shown=[reading.shown])
    )


def _by_unit(desk: Desk, text: str) -> Checkpoint | None:
    """The result that a nameless value with a unit must be: 32.6° is no gain."""
    results = (desk.ledger.checkpoints[key] for key in desk.results if key in desk.ledger.checkpoints)
    fitting = [checkpoint for checkpoint in results if units_in(text) & FITTING.get(checkpoint.unit, set())]
    if len(fitting) > 1 and fitting[0].key != desk.results[0]:
        raise SymctrlError("several results have this unit. Put its name ahead, with an equals sign.")
    return fitting[0] if fitting else None
