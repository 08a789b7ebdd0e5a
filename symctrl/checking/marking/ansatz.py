"""An ansatz: a formula with unknown constants, which must exist and which later lines give."""

import re
from operator import methodcaller

import sympy as sp

from symctrl.algebra.shapes import is_matrix
from symctrl.algebra.walking import symbols_in
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.fitting import NotLinear, solve_ansatz
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.labels import label_key, plain_name
from symctrl.checking.ledger import Entry
from symctrl.checking.marks import Mark, in_a_list, undefined, unread
from symctrl.checking.notes import Ansatz
from symctrl.checking.subjects import CheckpointSubject, Subject
from symctrl.derivation.blocks import Prose
from symctrl.derivation.letters import GREEK
from symctrl.reading.scope import spelling_key


def mark_ansatz(desk: Desk, subject: Subject, reading: Reading, unknowns: set[sp.Symbol]) -> Mark:
    names = in_a_list(unknowns)
    if isinstance(subject, CheckpointSubject) and subject.checkpoint.needs:
        return _family(subject, reading, names)
    targets = [(subject.right, False), *((one.value, True) for one in subject.followers() if one.slip)]
    for target, slip in targets:
        try:
            solved = solve_ansatz(reading.theirs.value if slip else reading.right.value, target, unknowns, desk.setting)
        except NotLinear:
            return undefined(unknowns)
        if solved is None:
            continue
        outcome = compare(reading.right.through(methodcaller("xreplace", solved.values)), Written(target), desk.setting)
        if outcome.same is None or (outcome.same and solved.fixed != unknowns):
            return unread(f"I cannot tell the values of {names} from this.")
        if outcome.same:
            desk.notes.ansatzes.append(Ansatz(subject, reading, solved.values, sound=True))
            remarks = [Prose(f"Taken as an ansatz in {names}.")]
            return Mark("follows" if slip else "correct", remarks=remarks, carries_slip=slip)
    if not _is_meant_as_ansatz(desk, subject, reading, unknowns):
        return undefined(unknowns)
    desk.notes.ansatzes.append(Ansatz(subject, reading, {symbol: symbol for symbol in unknowns}, sound=False))
    return Mark(
        "wrong",
        remarks=[Prose(f"No values of {names} make the two sides equal.")],
        advice=[Prose("Check that the ansatz has a term for every power of every factor.")],
        carries_slip=True,
    )


def _is_meant_as_ansatz(desk: Desk, subject: Subject, reading: Reading, unknowns: set[sp.Symbol]) -> bool:
    """Only then is it wrong if no constants fit. The letters may also be words, functions or whole matrices."""
    names = {symbol.name for symbol in unknowns}
    if reading.right.variants or any(re.fullmatch(r"\w+_ij|[a-z]{3,}", name) for name in names - GREEK.keys()):
        return False
    if any(_is_called(name, reading) for name in names):
        return False
    given_later = {plain_name(statement.members[0]) for statement in desk.statements}
    has_values = any(spelling_key(name) in given_later for name in names)
    if is_matrix(subject.right):
        return has_values and not any(name[0].isupper() for name in names)
    variables = symbols_in(subject.right) & {*sp.symbols("s z x"), desk.setting.time.variable}
    return bool(variables & symbols_in(reading.right.value)) and (has_values or len(names) > 1)


def _is_called(name: str, reading: Reading) -> bool:
    called = re.findall(r"(\\?[^\W\d][\w{}]*)[(\[][sztk][)\]]", reading.typed)
    return any(label_key(word).endswith(spelling_key(name)) for word in called)


def _family(subject: Subject, reading: Reading, names: str) -> Mark:
    """A value that is not unique cannot fix constants, but it may be right for all of them."""
    written = subject.fitted(reading.right)
    if not subject.test(written).same:
        return unread(f"This does not hold for all values of {names}, and I cannot tell which are meant.")
    subject.record(Entry(written, explicit=reading.explicit))
    return Mark(remarks=[Prose(f"This holds for general values of {names}.")])
