"""Letters that mean something else than they did, and letters that the work has not defined."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.systems import symbols_in
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Meaning, Reading
from symctrl.checking.labels import Target, label_key, plain_name, simple_name
from symctrl.checking.ledger import NO_RESULT
from symctrl.checking.marking.chains import define
from symctrl.checking.marking.plain import mark_plainly
from symctrl.checking.marks import Mark, unread
from symctrl.checking.page.statements import Statement
from symctrl.derivation.blocks import Prose
from symctrl.derivation.display import joined
from symctrl.errors import SymctrlError
from symctrl.reading.build import is_matrix

_ANEW = re.compile(r"\b(?:let|now|take|taking|choos\w*|pick|set\w*|put\w*|try|next|define|again)\b", re.I)
_WAVES = re.compile(r"\\?(?:sinh?|cosh?|exp|sqrt)")
_LITERAL = re.compile(r"\s*(?:[-−]?[\d.]+(?:/\d+)?|\[[-−\d./,;\s]*\]'?)\s*")


def reused(desk: Desk, statement: Statement) -> Mark | None:
    if statement.kind != "chain" or statement.qualified or (desk.is_answer and len(desk.script) == 1):
        return None
    label, *members = statement.members
    name = plain_name(label)
    if desk.notes.awaiting(name):
        return None
    target = desk.labels.target(label) if label else None
    if desk.is_answer and (target is None or target.checkpoint.key in desk.results):
        return None
    if name == "e" and target is None and name not in desk.notes.own_names:  # an error or a residual, and not 2.718
        return define(desk, label, members)
    if name and target and _is_named_otherwise_below(desk, statement, target):
        return define(desk, label, members)
    with suppress(SymctrlError):
        if name and target and _means_another_thing(desk, statement, target, desk.evaluation.read(members[0])):
            return define(desk, label, members)
    if (
        name in desk.notes.own_names
        and target is None
        and name not in desk.notes.constants
        and not _mentions(members[0], name)
    ):
        is_another = statement.lead in ("and", "or") and desk.before(statement)[0].members[0] == label
        is_meant = statement.supposed or is_another or _ANEW.search(statement.lead) or name in desk.scene.older_names
        earlier = next((one for one in desk.before(statement) if one.members[0] == label), None)
        if is_meant or (earlier and all(map(_LITERAL.fullmatch, (*earlier.members[1:], *members)))):
            desk.forget([name])
            desk.publish()
            mark = define(desk, label, members)
            return (
                mark if is_meant else mark.merge(unread(f"{label} had another value above; I took this as a new one."))
            )
    return _new_ansatz(desk, statement)


def _mentions(text: str, name: str) -> bool:
    """Whether the name may stand in the text, alone or in a run of letters. The n of sin does not count."""
    return name in label_key(_WAVES.sub(" ", text))


def _is_named_otherwise_below(desk: Desk, statement: Statement, target: Target) -> bool:
    """A_c is a model on the way where the work goes on to A_o."""
    name = plain_name(statement.members[0])
    for later in (one.members[0] for one in desk.after(statement) if one.kind == "chain" and one.members[0]):
        other, its_target = plain_name(later), desk.labels.target(later)
        if len(name) > 1 and other[:1] == name[0] and other != name and its_target == target:
            return True
    return False


def _means_another_thing(desk: Desk, statement: Statement, target: Target, reading: Reading) -> bool:
    """R(s) = 1/s is no resolvent, v1 = 1 no eigenvector, and N = A - 2I no null space."""
    label, checkpoint, value = statement.members[0], target.checkpoint, reading.right.value
    is_letter = re.fullmatch(r"[A-Za-z]\d?[sztk]?", label_key(label))
    if is_letter and target.entry and is_matrix(value):  # x1(t) is a solution, and not the first state
        return len(value) > 1
    if not is_letter or target.entry or target.items or reading.unknowns or not isinstance(checkpoint.value, sp.Expr):
        return False
    is_borrowed = label_key(label) in desk.labels.renamed
    is_introduced = (
        re.search(r"\b(?:let|define|where)$", statement.lead, re.I) or label[0].swapcase() in desk.notes.own_names
    )
    if is_borrowed and is_introduced and desk.after(statement):
        return True
    if checkpoint.key in desk.results:
        return False
    if is_matrix(checkpoint.value) != is_matrix(value):
        return isinstance(value, sp.Expr) and len(checkpoint.value if is_matrix(checkpoint.value) else value) > 1
    x = desk.setting.time.frequency
    is_constant = "(" not in label and checkpoint.value.has(x) and not symbols_in(value) and value != 0
    return is_constant or (is_borrowed and not reading.explicit)


def _new_ansatz(desk: Desk, statement: Statement) -> Mark | None:
    """A/(s + 1) + B/(s + 2) has constants of its own, if later lines give A and B values again."""
    text = " ".join(statement.members[1:])
    later = {plain_name(one.members[0]) for one in desk.after(statement) if one.kind == "chain"}
    names = {name for name in later & desk.evaluation.meanings.keys() if _mentions(text, name)}
    names -= {plain_name(statement.members[0])}
    if not names or "[" in text:
        return None
    desk.forget(names)
    desk.publish()
    awaited = len(desk.notes.ansatzes)
    with desk.evaluation.using({name: m for name, m in desk.evaluation.meanings.items() if name not in names}):
        mark = mark_plainly(desk, statement)
    return mark if len(desk.notes.ansatzes) > awaited and desk.notes.ansatzes[-1].sound else None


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
            if name not in taken and _mentions(text if name in known else undefined, name)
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
        if mark.status in ("correct", "follows") and len(desk.notes.ansatzes) == awaited:
            return mark.merge(Mark(remarks=[Prose("Taken as a general formula, with this problem's values.")]))
        restore()
    return _identity(desk, statement)


def _undefined_words(desk: Desk, statement: Statement) -> str:
    """All of a member that cannot be read, since that may be for want of a letter."""
    words = []
    for member in filter(None, statement.members):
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
        if name and not desk.labels.target(later.members[0]) and _mentions(statement.members[-1], name[0]):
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
    if statement.kind != "chain" or not all(statement.members):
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
