"""Marks the members of a chain of equalities, one at a time."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.identity import is_zero
from symctrl.algebra.systems import symbols_in
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import Outcome, Setting, Written
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.evaluation import Kind
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.labels import Target
from symctrl.checking.ledger import Entry
from symctrl.checking.marking.ansatz import mark_ansatz
from symctrl.checking.marking.candidates import mark_candidate
from symctrl.checking.marking.measures import fitting_reading, mark_at_frequency
from symctrl.checking.marks import Mark, digits_remark, unread
from symctrl.checking.page.lines import blanks_as_products
from symctrl.checking.subjects import CheckpointSubject, Follower, Subject
from symctrl.derivation.blocks import Prose
from symctrl.derivation.display import Infix, Node, Words
from symctrl.errors import SymctrlError
from symctrl.reading.build import is_matrix
from symctrl.reading.source import ReadError

_UNDECIDED = "I could neither prove nor refute this, so it counts as neither right nor wrong."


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
            if desk.has_units and not is_matrix(subject.right):
                reading = fitting_reading(desk, subject, members, index, kind, previous)
            else:
                reading = _read_to_fit(desk, text, kind, subject.right)
        except ReadError as error:
            mark.merge(unread(f"I cannot read this: {error.reason}"))
            shown.append(Words("?"))
            continue
        shown.append(reading.shown)
        reading = _samples_as_sequence(reading, subject, desk.setting)
        if (at_frequency := mark_at_frequency(desk, subject, reading)) is not None:
            mark.merge(at_frequency)
            continue
        if (passing := mark_candidate(desk, subject, reading)) is not None:
            mark.merge(passing)
            continue
        if _is_equation(subject, reading, previous, desk.setting):
            if index == 0 and not isinstance(subject, CheckpointSubject):
                mark.merge(_equation_to_solve(desk, subject, reading))
            continue
        found, slip = mark_member(desk, subject, reading, previous, slip, last=index == len(members) - 1)
        mark.merge(found)
        previous = reading
    desk.current = subject, previous, slip
    operators = (":" if kind == "row" else "=",) * (len(shown) - 1)
    whole = (
        shown[0]
        if len(shown) == 1
        else Infix(tuple(shown), operators)
        if shown[0] != Words("")
        else Infix((Words("…"), *shown[1:]), operators)
    )
    return mark.merge(Mark(shown=[whole]))


def _read_to_fit(desk: Desk, text: str, kind: Kind, wanted: Any) -> Reading:
    """In [2 e^-t; 3 e^-t], blanks part the entries only if that gives the shape that is wanted."""
    kind = "list" if kind == "value" and isinstance(wanted, tuple) else kind
    for spelling in dict.fromkeys([text, *blanks_as_products(text)]) if is_matrix(wanted) and "[" in text else ():
        with suppress(SymctrlError):
            reading = desk.evaluation.read(spelling, kind)
            if getattr(reading.right.value, "shape", wanted.shape) in (wanted.shape, wanted.shape[::-1]):
                return reading
    return desk.evaluation.read(text, kind)


def _samples_as_sequence(reading: Reading, subject: Subject, setting: Setting) -> Reading:
    """A finite sequence may be written as the list of its samples."""
    k, value, right = setting.time.variable, reading.right.value, subject.right
    is_list = isinstance(value, tuple) or (is_matrix(value) and value.rows == 1 < value.cols)
    if not is_list or not isinstance(right, sp.Expr) or is_matrix(right) or not right.has(sp.KroneckerDelta):
        return reading
    if right.xreplace(dict.fromkeys(right.atoms(sp.KroneckerDelta), sp.S.Zero)) != 0:
        return reading

    def sequence(samples: Any) -> sp.Expr:
        return sp.Add(*(c * sp.KroneckerDelta(k, n) for n, c in enumerate(samples)))

    return replace(reading, right=reading.right.through(sequence), theirs=reading.theirs.through(sequence))


def mark_member(
    desk: Desk, subject: Subject, reading: Reading, previous: Reading | None, slip: bool, last: bool = True
) -> tuple[Mark, bool]:
    """The mark of one member of a chain, and whether it carries a slip."""
    desk.compared = True
    is_vague = desk.results and subject.left is not None and symbols_in(subject.right) - _known_symbols(desk)
    if is_vague and not subject.test(subject.fitted(reading.right)).same:
        return unread("This is about letters that the work has not defined."), slip
    unknowns = reading.unknowns - symbols_in(subject.right) if is_vague or not desk.results else reading.unknowns
    if unknowns and symbols_in(reading.right.value) & unknowns:
        return mark_ansatz(desk, subject, reading, unknowns & symbols_in(reading.right.value))
    right, theirs = subject.fitted(reading.right), subject.fitted(reading.theirs)
    outcome = subject.test(right)
    if not outcome.same and theirs is not right and reading.theirs is not reading.right and subject.test(theirs).same:
        outcome, right = subject.test(theirs), theirs
    if outcome.same:
        fault = subject.form_fault(reading.terms) if reading.explicit else None
        subject.record(Entry(right, rounded=outcome.rounded, explicit=reading.explicit and not fault))
        if fault and last and desk.is_answer:
            return Mark("wrong", remarks=[Prose(fault)]), False
        return Mark(
            remarks=[*outcome.where[: subject.how == "scaled"], *(digits_remark(right) if outcome.rounded else ())]
        ), reading.slip
    before = (
        [Follower(subject.fitted(previous.theirs).value, slip, previous.rounded or bool(previous.theirs.variants))]
        if previous
        else []
    )
    for follower in (*before, *subject.followers()):
        carried = follower.rounded and (bool(theirs.variants) or reading.rounded)
        if not (follower.slip or carried or not (subject.is_result or follower.rounded)):
            continue
        if compare(theirs, Written(follower.value), desk.setting, subject.how).same:
            subject.record(Entry(theirs, slip=follower.slip, rounded=carried, explicit=reading.explicit))
            remarks = [Prose("Right, with the rounding carried from earlier lines.")] * (carried and not follower.slip)
            return Mark("follows" if follower.slip else "correct", remarks=remarks), follower.slip
    if outcome.same is None:
        return unread(outcome.doubt or _UNDECIDED), slip
    if is_matrix(subject.right) and isinstance(theirs.value, tuple) and any(map(is_matrix, theirs.value)):
        return unread("I cannot tell which member of this list is meant."), slip
    known = subject.mistake(theirs)
    if known is not None and known.is_convention:
        return unread(known.description), slip
    mistake = known.description if known else None
    if mistake is None and isinstance(subject, CheckpointSubject) and subject.checkpoint.is_loose:
        desk.ledger.entries[subject.key] = Entry(theirs, explicit=reading.explicit)
        return unread("This is not what the name stands for in the problem, so I took it as your own choice."), False
    subject.record(Entry(theirs, slip=True, explicit=reading.explicit))
    slip_made = subject.key.partition(".")[0], mistake or ""
    if mistake and slip_made in desk.blamed:  # one wrong rule, applied to a second root or entry
        return Mark("follows"), True
    desk.blamed.add(slip_made)
    return _wrong(subject, outcome, mistake), True


def _known_symbols(desk: Desk) -> set[sp.Symbol]:
    return desk.evaluation.known_symbols | symbols_in([c.value for c in desk.ledger.checkpoints.values()])


def _equation_to_solve(desk: Desk, subject: Subject, number: Reading) -> Mark:
    """p(s) = 0 states an equation, not an identity. With the right degree, it is the characteristic one."""
    checkpoint, x = desk.ledger.checkpoints.get("charpoly"), desk.setting.time.frequency
    residual = subject.right - number.right.value
    if checkpoint is None or not residual.is_polynomial(x) or sp.degree(residual, x) != sp.degree(checkpoint.value, x):
        return unread("This is an equation to be solved, not an identity, and I cannot tell where it comes from.")
    assert subject.left is not None
    scale = sp.LC(checkpoint.value, x) / sp.LC(residual, x)
    sides = (
        side.through(lambda value: (value - number.right.value) * scale)
        for side in (subject.left.right, subject.left.theirs)
    )
    reading = replace(subject.left, right=next(sides), theirs=next(sides))
    if any(compare(reading.right, Written(other), desk.setting).same for other in checkpoint.candidates):
        return Mark()
    return mark_member(desk, desk.subject_for(Target(checkpoint)), reading, None, False)[0]


def _wrong(subject: Subject, outcome: Outcome, mistake: str | None) -> Mark:
    likely = [Prose(f"A known slip gives exactly this. {mistake}")] if mistake else []
    return Mark(
        "wrong", [], [*outcome.where, *likely], list(outcome.witness), [Prose(subject.advice)] * bool(subject.advice)
    )


def _is_equation(subject: Subject, reading: Reading, previous: Reading | None, setting: Setting) -> bool:
    """Whether a member such as the 0 of det(sI - A) = 0 makes the line an equation to be solved."""
    value, left = reading.right.value, subject.right
    if (
        not isinstance(value, sp.Expr)
        or is_matrix(value)
        or not value.is_number
        or not isinstance(left, sp.Expr)
        or is_matrix(left)
    ):
        return False
    if isinstance(subject, CheckpointSubject):
        is_named = subject.left is None or not left.has(setting.time.frequency)
        return (
            value == 0
            and (not is_named or subject.checkpoint.key in ("charpoly", "auxiliary", "mapped"))
            and (previous is not None or not subject.is_result or subject.left is not None)
        )
    is_set_to_zero = left.has(setting.time.frequency) or subject.key.startswith("det")
    if previous is not None and (value != 0 or not is_set_to_zero):
        return False
    varies = any(
        is_zero(left.diff(symbol), setting.facts) is False for symbol in left.free_symbols - {setting.time.variable}
    )
    return varies and not (
        subject.left is not None and not subject.left.explicit and not left.has(setting.time.frequency)
    )
