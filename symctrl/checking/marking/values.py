"""Marks one written value: it is right, it follows from earlier lines, or it is a slip of its own."""

import re
from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from symctrl.algebra.rootof import ParametricRoot
from symctrl.algebra.shapes import is_matrix, is_scalar
from symctrl.algebra.symbols import s, t, z
from symctrl.algebra.walking import expressions, symbols_in
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import Outcome, Written
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.ledger import Entry
from symctrl.checking.marking.ansatz import mark_ansatz
from symctrl.checking.marks import UNPROVED, Mark, right_to_its_digits, rounded, unread
from symctrl.checking.subjects import CheckpointSubject, Follower, Subject
from symctrl.derivation.blocks import Prose

# Characters in a formula. Trying wrong rules on a longer one takes long, and nobody worked it out by hand.
_LONGEST_BY_HAND = 1500


def mark_value(
    desk: Desk,
    subject: Subject,
    reading: Reading,
    previous: Reading | None = None,
    slip: bool = False,
    last: bool = True,
) -> Mark:
    """In a chain, `previous` is the member ahead of it, which may carry a `slip`, and it may be the `last`."""
    desk.notes.has_compared = True
    is_vague = desk.results and subject.left is not None and symbols_in(subject.right) - desk.known_symbols
    if is_vague and not subject.test(subject.fitted(reading.right)).same:
        return unread("This is about letters that the work has not defined.", slip)
    if constants := _open_letters(desk, subject, reading):
        return mark_ansatz(desk, subject, reading, constants)
    if previous is not None and (in_decimals := _decimals_of_a_choice(subject, reading, previous)):
        return in_decimals
    outcome, written = _tested(subject, reading)
    if outcome.same and outcome.rounded and _may_be_a_slip(subject, written):
        return unread("So few digits fit both the right value and a known slip. Write more of them.")
    if outcome.same:
        mark = _right(subject, reading, written, outcome, form_matters=last and desk.is_answer)
        if previous is not None and not slip and _is_another_choice(subject, written, previous):
            return mark.merge(Mark(remarks=[Prose("Either will do, but the two are not equal.")]))
        return mark
    if follows := _from_earlier_lines(desk, subject, reading, _followers(subject, previous, slip)):
        return follows
    if outcome.same is None:
        return unread(outcome.doubt or UNPROVED, slip)
    return _departure(desk, subject, reading, outcome, slip)


def _open_letters(desk: Desk, subject: Subject, reading: Reading) -> set[sp.Symbol]:
    """Those without a value. They may have come in with a name, as the C of y_h = C e^(-t) does."""
    letters = symbols_in(reading.right.value)
    if desk.results:
        return {x for x in letters - desk.known_symbols - symbols_in(subject.right) if not x.is_Dummy}
    return (letters & reading.unknowns) - symbols_in(subject.right)


def _in_another_domain(desk: Desk, subject: Subject, reading: Reading) -> bool:
    """On the way, a line about z may have s in it, and mean its samples."""
    time = desk.setting.time
    foreign = {s, t} if time.discrete else {z}
    in_problem = symbols_in(subject.right) | set(desk.evaluation.parameters.values())
    return not desk.is_answer and bool((foreign - in_problem) & symbols_in(reading.right.value)) and bool(desk.results)


def _decimals_of_a_choice(subject: Subject, reading: Reading, previous: Reading) -> Mark | None:
    """Behind an exact value that is not unique, its decimals are tested against it: rounding may spoil its property."""
    exact = subject.ledger.entries.get(subject.key)
    if not isinstance(subject, CheckpointSubject) or not subject.checkpoint.needs or exact is None or exact.slip:
        return None
    written = subject.fitted(reading.right)
    if exact.written.variants or exact.written.value != subject.fitted(previous.right).value or not written.variants:
        return None
    outcome = compare(written, exact.written, subject.setting)
    if not outcome.same or not isinstance(written.value, sp.Expr):
        return None
    if not outcome.rounded:
        return Mark()
    moved = written.through(lambda value: exact.written.value + (value - written.value))  # later lines may use either
    subject.record(replace(exact, written=replace(moved, value=exact.written.value), rounded=True))
    return right_to_its_digits(written)


def _is_another_choice(subject: Subject, written: Written, previous: Reading) -> bool:
    """As in v = [1/2; 1] = [1; 2], where a result that is not unique changes within a chain."""
    if not isinstance(subject, CheckpointSubject) or not (subject.checkpoint.needs or subject.how == "scaled"):
        return False
    earlier = subject.fitted(previous.right)
    if previous.is_rounded or not subject.test(earlier).same:
        return False
    return compare(written, earlier, subject.setting).same is False


def _tested(subject: Subject, reading: Reading) -> tuple[Outcome, Written]:
    """With each name as it should be; failing that, with the names as they were written, if that comes out right."""
    written = subject.fitted(reading.right)
    outcome = subject.test(written)
    if not outcome.same and reading.theirs is not reading.right:
        theirs = subject.fitted(reading.theirs)
        if (other := subject.test(theirs)).same:
            return other, theirs
    return outcome, written


def _may_be_a_slip(subject: Subject, written: Written) -> bool:
    """0.2 is 1/6 to one digit, and it is exactly the 1/5 that a wrong rule gives."""
    is_number = is_scalar(written.value) and written.value.is_number
    return is_number and written.digits == 1 and subject.mistake(Written(written.value)) is not None


def _right(subject: Subject, reading: Reading, written: Written, outcome: Outcome, form_matters: bool) -> Mark:
    fault = subject.form_fault(reading.terms) if reading.explicit else None
    is_whole = reading.explicit and not fault and not subject.is_partial(written)
    subject.record(Entry(written, rounded=outcome.rounded, explicit=is_whole))
    if fault and form_matters:
        return Mark("wrong", remarks=[Prose(fault)])
    mark = Mark(remarks=list(outcome.where[:1]) if subject.how == "scaled" else [], carries_slip=reading.slip)
    return mark.merge(right_to_its_digits(written)) if outcome.rounded else mark


def _followers(subject: Subject, previous: Reading | None, slip: bool) -> Iterator[Follower]:
    if previous is not None:
        yield Follower(subject.fitted(previous.theirs).value, slip, previous.is_rounded)
    yield from subject.followers()


def _from_earlier_lines(desk: Desk, subject: Subject, reading: Reading, followers: Iterator[Follower]) -> Mark | None:
    """A result may differ from ours only by a slip or by rounding; a value on the way may also be another choice."""
    theirs = subject.fitted(reading.theirs)
    for follower in followers:
        carries_rounding = follower.rounded and reading.is_rounded
        is_choice = not subject.is_result and not follower.rounded
        if not (follower.slip or carries_rounding or is_choice):
            continue
        if compare(theirs, Written(follower.value), desk.setting, subject.how).same:
            subject.record(Entry(theirs, slip=follower.slip, rounded=carries_rounding, explicit=reading.explicit))
            if follower.slip:
                return Mark("follows", carries_slip=True)
            return rounded("Right, with the rounding carried from earlier lines.") if carries_rounding else Mark()
    return None


def _departure(desk: Desk, subject: Subject, reading: Reading, outcome: Outcome, slip: bool) -> Mark:
    """It is not our value. That makes it wrong, unless the writer may mean something else by it."""
    theirs = subject.fitted(reading.theirs)
    if is_matrix(subject.right) and isinstance(theirs.value, tuple) and any(map(is_matrix, theirs.value)):
        return unread("I cannot tell which member of this list is meant.", slip)
    if re.search(r"p_?\{?[\d₁-₉]", reading.typed) and any(x.has(ParametricRoot) for x in expressions(subject.right)):
        return unread("I cannot tell which roots these names stand for.", slip)
    if _in_another_domain(desk, subject, reading):
        return unread("This mixes continuous and discrete time, so I cannot tell what it says.", slip)
    mistake = subject.mistake(theirs, only_conventions=len(reading.typed) > _LONGEST_BY_HAND)
    if mistake is not None and mistake.is_convention:
        return unread(mistake.description, slip)
    if mistake is None and isinstance(subject, CheckpointSubject) and subject.checkpoint.is_loose:
        desk.ledger.entries[subject.key] = Entry(theirs, explicit=reading.explicit)
        return unread("This is not what the name stands for in the problem, so I took it as your own choice.")
    subject.record(Entry(theirs, slip=True, explicit=reading.explicit))
    remarks = list(outcome.where)
    if mistake is not None:
        blame = subject.key.partition(".")[0], mistake.description
        if blame in desk.notes.blamed:  # one wrong rule, applied to a second root or entry
            return Mark("follows", carries_slip=True)
        desk.notes.blamed.add(blame)
        remarks.append(Prose(f"A known slip gives exactly this. {mistake.description}"))
    advice = [Prose(subject.advice)] if subject.advice else []
    return Mark("wrong", remarks=remarks, reveals=list(outcome.witness), advice=advice, carries_slip=True)
