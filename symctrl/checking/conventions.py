"""Names that a writer uses as another book does, which shows in the values that the work gives them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.shapes import is_matrix
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.labels import Target, label_key
from symctrl.checking.ledger import NO_RESULT
from symctrl.checking.marking.measures import fitting_reading
from symctrl.checking.page.statements import Statement
from symctrl.checking.paper import Paper
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.errors import SymctrlError

_NEAR = 0.02  # rounding that was carried along moves a number by less than this share


def desk_for(paper: Paper) -> Desk:
    """With the checkpoints under the names that the work uses for them."""
    desk = Desk(paper)
    renamed, remarks = _with_their_names(desk, paper.checkpoints)
    return Desk(replace(paper, checkpoints=renamed, conventions=remarks)) if remarks else desk


def _with_their_names(desk: Desk, checkpoints: Sequence[Checkpoint]) -> tuple[list[Checkpoint], dict[str, str]]:
    """The renamed checkpoints, and a remark for each label whose meaning has changed.

    A name moves to a checkpoint if its value fits that one and not its usual owner, and the work has no other name
    for it. So a line such as ω_c = 1.41 is still wrong beside ω_180 = 1.41.
    """
    chains = [one for one in desk.statements if one.label]
    claims = {
        label_key(name): (checkpoint.key, name, convention.remark)
        for checkpoint in reversed(checkpoints)
        for convention in checkpoint.conventions
        for name in convention.names
        if _fits_better(desk, [one for one in chains if label_key(one.members[0]) == label_key(name)], checkpoint)
    }
    targets = (desk.labels.target(one.members[0]) for one in chains if label_key(one.members[0]) not in claims)
    named = {target.checkpoint.key for target in targets if target}
    claims = {label: claim for label, claim in claims.items() if claim[0] not in named}

    def renamed(checkpoint: Checkpoint) -> Checkpoint:
        gained = (name for key, name, _ in claims.values() if key == checkpoint.key)
        kept = tuple(name for name in checkpoint.names if label_key(name) not in claims)
        borrowed = tuple(name for name in checkpoint.borrowed if label_key(name) not in claims)
        return replace(checkpoint, names=(*gained, *kept) or (f"{checkpoint.key}_unused",), borrowed=borrowed)

    # Where a name is also a key, the first checkpoint gets it.
    ordered = sorted(checkpoints, key=lambda one: one.key in claims)
    return list(map(renamed, ordered)), {label: remark for label, (_, _, remark) in claims.items()}


def _fits_better(desk: Desk, statements: Sequence[Statement], checkpoint: Checkpoint) -> bool:
    if not statements or not any(fits(desk, one, checkpoint) for one in statements):
        return False
    usual = desk.labels.target(statements[0].members[0])
    return usual is None or not any(fits(desk, one, usual.checkpoint) for one in statements)


def fits(desk: Desk, statement: Statement, checkpoint: Checkpoint) -> bool:
    """Any member may tell, since one in letters that earlier lines define has no value yet."""
    subject, members = desk.subject_for(Target(replace(checkpoint, rivals=()))), statement.members[1:]
    for index in reversed(range(len(members))):
        with suppress(SymctrlError, NoValue, *NO_RESULT):
            if is_matrix(subject.right) and _differs_in_size(desk.evaluation.glance(members[index]), subject.right):
                continue
            reading = fitting_reading(desk, subject, members, index, "value", None)
            written = subject.fitted(reading.right)
            if not reading.unknowns and (subject.test(written).same or _is_near(written, subject.right)):
                return True
    return False


def _differs_in_size(reading: Reading, right: sp.MatrixBase) -> bool:
    return is_matrix(reading.right.value) and len(reading.right.value) != len(right)


def _is_near(written: Written, right: Any) -> bool:
    is_number = all(isinstance(x, sp.Expr) and x.is_number and not x.is_infinite for x in (written.value, right))
    point = Point({}, 30)
    return bool(written.variants and is_number and abs(point(written.value - right)) < _NEAR * abs(point(right)))
