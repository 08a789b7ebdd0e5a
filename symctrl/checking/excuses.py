"""The benefit of the doubt for a line that does not hold, but has unfamiliar words beside it.

"Its inverse: T = ..." and "We need rank = 2" are no slips. Such a line is unread, unless the work relies on it.
"""

import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from symctrl.checking.conventions import fits
from symctrl.checking.desk import Desk
from symctrl.checking.labels import label_key, plain_name
from symctrl.checking.marks import Mark, unread
from symctrl.checking.page.spellings import EQUALS
from symctrl.checking.page.statements import Statement
from symctrl.checking.page.vocabulary import is_shifting

_MOST_TRIALS = 6  # each marks the whole work again


class Marked(NamedTuple):
    marks: Sequence[Mark]
    finished: bool

    @property
    def first_wrong(self) -> int | None:
        return next((index for index, mark in enumerate(self.marks) if mark.status == "wrong"), None)


def excuse(desk: Desk, statement: Statement, wrong: Mark) -> Mark | None:
    """The mark in place of `wrong`, if the words may change what the statement says."""
    if statement.qualified or (statement.is_hypothesis and _rests_on_a_name(desk, statement)):
        return unread("The words beside this formula may change its meaning. Write it in symbols alone.")
    if desk.is_answer or statement in desk.paper.literal or not _rests_on_a_name(desk, statement):
        return None
    words = [word for word in statement.unfamiliar if not _names_it(desk, statement, word)]
    if not any(map(is_shifting, words)) and not (words and _is_name_taken(desk, statement)):
        return None
    quoted = ", ".join(f'"{word}"' for word in words[:3])
    reason = f"By itself this does not hold, but the words beside it ({quoted}) may change its meaning."
    return unread(f"{reason} Write it in symbols alone.").merge(Mark(shown=wrong.shown, excused=[statement]))


def _rests_on_a_name(desk: Desk, statement: Statement) -> bool:
    """Words hardly change an identity among formulas, a constant of an ansatz, or a part that has been tested."""
    if not statement.label:
        return statement.kind in ("condition", "bare")
    name = plain_name(statement.label)
    if name in desk.notes.constants or statement.part in ("free", "forced"):
        return False
    return bool(name or re.search("[A-Z]", statement.label) or desk.labels.target(statement.label))


def _names_it(desk: Desk, statement: Statement, word: str) -> bool:
    target = desk.labels.target(statement.label) if statement.label else None
    names = [target.checkpoint.key, *target.checkpoint.names] if target else []
    return word in re.findall("[a-z]+", " ".join(names))


def _is_name_taken(desk: Desk, statement: Statement) -> bool:
    """Whether the problem gives that quantity, the work has it right in another line, or its answer is to come."""
    if not statement.label:
        return not re.search(EQUALS, statement.members[-1])  # p(1) = 1 - 2 < 0 is a calculation
    target, key = desk.labels.target(statement.label), label_key(statement.label)
    if target is not None and any(target.checkpoint.value == given for given in desk.paper.givens.values()):
        return True
    for other in (one for one in desk.statements if one.label and one is not statement):
        if label_key(other.label) != key and (target is None or desk.labels.target(other.label) != target):
            continue
        status = desk.statuses.get(other)
        if status == "correct":
            return True
        to_come = target.checkpoint if target and status is None else None
        if to_come and (to_come.key in desk.results or fits(desk, other, to_come)):
            return True
    return False


def without_idle_excuses(marking: Callable[[Collection[Statement]], Marked]) -> Marked:
    """`marking` marks the work, with the given statements taken literally.

    An excuse falls if the line is the work's only answer, or if the first slip then follows from it.
    """
    literal: list[Statement] = []
    best = marking(literal)
    excused = [(index, statement) for index, mark in enumerate(best.marks) for statement in mark.excused]
    for index, statement in excused[::-1][:_MOST_TRIALS]:
        slip = best.first_wrong
        if best.finished if slip is None else slip < index:
            continue
        trial = marking([*literal, statement])
        if trial.finished if slip is None else slip == index or trial.marks[slip].status == "follows":
            best, literal = trial, [*literal, statement]
    return best
