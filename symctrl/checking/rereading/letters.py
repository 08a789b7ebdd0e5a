"""Letters that mean something else than they did, or than they do in our own solution."""

import re
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from symctrl.algebra.shapes import is_matrix, is_scalar
from symctrl.algebra.walking import symbols_in
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.comparing.shaping import UNIT
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Meaning, Reading
from symctrl.checking.labels import Target, label_key, mentions, plain_name, simple_name
from symctrl.checking.ledger import Entry
from symctrl.checking.marking.chains import define
from symctrl.checking.marking.members import mark_members
from symctrl.checking.marking.plain import mark_plainly
from symctrl.checking.marks import Mark, unread
from symctrl.checking.notes import Ansatz
from symctrl.checking.page.statements import Statement
from symctrl.checking.subjects import Subject
from symctrl.derivation.blocks import say
from symctrl.errors import SymctrlError
from symctrl.reading.scope import spelling_key

_ANEW = re.compile(r"\b(?:let|now|take|taking|choos\w*|pick|set\w*|put\w*|try|next|define|again)\b", re.I)
_LITERAL = re.compile(r"\s*(?:[-−]?[\d.]+(?:/\d+)?|\[[-−\d./,;\s]*\]'?)\s*")


def reused(desk: Desk, statement: Statement) -> Mark | None:
    if statement.kind != "chain" or statement.qualified or (desk.is_answer and len(desk.statements) == 1):
        return None
    label, *members = statement.members
    name = plain_name(label)
    if desk.notes.awaiting(name):
        return None
    target = desk.labels.target(label) if label else None
    if desk.is_answer and (target is None or target.checkpoint.key in desk.results):
        return None
    if target and name in desk.notes.own_names and name not in desk.notes.constants:
        return _as_own_name(desk, label, members)
    if name and (_is_taken_over(desk, statement, target) if target else _is_new_error(desk, name)):
        return define(desk, label, members)
    is_own = name in desk.notes.own_names and name not in desk.notes.constants
    if target is None and is_own and not mentions(members[0], name) and (mark := _defined_anew(desk, statement)):
        return mark
    return _new_ansatz(desk, statement)


def _as_own_name(desk: Desk, label: str, members: list[str]) -> Mark:
    """A name that the writer has taken over keeps their meaning."""
    left, key = desk.evaluation.read(label), desk.ledger.own_key(plain_name(label))
    subject = Subject(key, left.right.value, desk.setting, desk.ledger, left)
    return replace(mark_members(desk, subject, members, left.shown), explains=True)


def _is_new_error(desk: Desk, name: str) -> bool:
    """e = b - Ax is a residual, and not 2.718."""
    return name == "e" and name not in desk.notes.own_names


def _is_taken_over(desk: Desk, statement: Statement, target: Target) -> bool:
    if _is_named_otherwise_below(desk, statement, target) or _is_the_inverse(desk, plain_name(statement.members[0])):
        return True
    with suppress(SymctrlError):
        return _means_another_thing(desk, statement, target, desk.evaluation.glance(statement.members[1]))
    return False


def _defined_anew(desk: Desk, statement: Statement) -> Mark | None:
    """Without words that say so, a new plain number, or a new value beside other words, may also be a slip."""
    (label, *members), name = statement.members, plain_name(statement.members[0])
    earlier = [one for one in desk.before(statement) if one.members[0] == label]
    is_another = statement.lead in ("and", "or") and desk.before(statement)[0] in earlier
    is_supposed = any(one.supposed for one in (statement, *desk.before(statement)[:1]))  # k = 1: θ = 180°
    is_meant = is_supposed or is_another or _ANEW.search(statement.lead) or name in desk.scene.older_names
    are_numbers = earlier and all(map(_LITERAL.fullmatch, (*earlier[0].members[1:], *members)))
    if not (is_meant or are_numbers or statement.unfamiliar):
        return None
    desk.forget([name])
    desk.publish()
    mark = define(desk, label, members)
    return mark if is_meant else mark.merge(unread(f"{label} had another value above; I took this as a new one."))


def _is_named_otherwise_below(desk: Desk, statement: Statement, target: Target) -> bool:
    """A_c is a model on the way where the work goes on to A_o."""
    name = plain_name(statement.members[0])
    for later in (one.members[0] for one in desk.after(statement) if one.label):
        other, its_target = plain_name(later), desk.labels.target(later)
        if len(name) > 1 and other[:1] == name[0] and other != name and its_target == target:
            return True
    return False


def _is_the_inverse(desk: Desk, name: str) -> bool:
    """Some books change the state by z = P x, which shows in P A P^-1."""
    other_way = re.compile(rf"{re.escape(name)}A{re.escape(name)}\^-1|^(?:z|xbar|x̄)={re.escape(name)}x$")
    return any(other_way.search(label_key("=".join(one.members))) for one in desk.statements)


def _means_another_thing(desk: Desk, statement: Statement, target: Target, reading: Reading) -> bool:
    """R(s) = 1/s is no resolvent, v1 = 1 no eigenvector, and N = A - 2I no null space."""
    label, checkpoint, value = statement.members[0], target.checkpoint, reading.right.value
    is_letter = re.fullmatch(r"[A-Za-z][a-z\d]?[sztk]?", label_key(label))
    if is_letter and target.entry and is_matrix(value):  # x1(t) is a solution, and not the first state
        return len(value) > 1
    if not is_letter or target.entry or target.items or reading.unknowns or not isinstance(checkpoint.value, sp.Expr):
        return False
    is_borrowed = label_key(label) in desk.labels.renamed
    is_introduced = (
        re.search(r"\b(?:let|define|where)$", statement.lead, re.I) or label[0].swapcase() in desk.notes.own_names
    )
    is_undelayed = checkpoint.key not in desk.results and checkpoint.value.has(sp.exp) and not sp.S(value).has(sp.exp)
    if (
        is_borrowed
        and (is_introduced or is_undelayed)
        and (desk.after(statement) or _is_of_another_signal(desk, label))
    ):
        return True
    if checkpoint.key in desk.results and label_key(label) == label_key(checkpoint.names[0]):
        return False
    if is_matrix(checkpoint.value) != is_matrix(value):
        return isinstance(value, sp.Expr) and len(checkpoint.value if is_matrix(checkpoint.value) else value) > 1
    if checkpoint.key in desk.results:
        return False
    x = desk.setting.time.frequency
    is_constant = "(" not in label and checkpoint.value.has(x) and not symbols_in(value) and value != 0
    return is_constant or (is_borrowed and not reading.explicit)


def _is_of_another_signal(desk: Desk, label: str) -> bool:
    """G(s) belongs to the writer's g(t), which need not be the given signal."""
    own, given = desk.evaluation.meanings.get(label[0].swapcase()), desk.paper.givens.values()
    alike = (value for value in given if own and is_scalar(value))
    return own is not None and not any(compare(Written(own.theirs), Written(v), desk.setting).same for v in alike)


def _new_ansatz(desk: Desk, statement: Statement) -> Mark | None:
    """A/(s + 1) + B/(s + 2) has constants of its own, if later lines give A and B values again."""
    text = " ".join(statement.members[1:])
    later = {plain_name(one.members[0]) for one in desk.after(statement) if one.kind == "chain"}
    names = {name for name in later & desk.evaluation.meanings.keys() if mentions(text, name)}
    names -= {plain_name(statement.members[0])}
    if not names or "[" in text or all(_keeps_its_value(desk, statement, name) for name in names):
        return None
    desk.forget(names)
    desk.publish()
    awaited = len(desk.notes.ansatzes)
    with desk.evaluation.using({name: m for name, m in desk.evaluation.meanings.items() if name not in names}):
        mark = mark_plainly(desk, statement)
    if len(desk.notes.ansatzes) == awaited or not desk.notes.ansatzes[-1].sound:
        return None
    entries = _as_entries(desk, statement, desk.notes.ansatzes[-1])
    if not entries:
        return mark
    desk.notes.ansatzes.pop()
    for key, value in entries.items():
        is_right = compare(Written(value), Written(desk.truth(key)), desk.setting).same
        desk.ledger.entries[key] = Entry(Written(value), desk.truth(key), slip=not is_right, explicit=False)
    where = say("With these letters as the entries of the matrix below, it does not hold. Look at its signs and terms.")
    return Mark("wrong", mark.shown, [where], carries_slip=True, explains=True)


def _keeps_its_value(desk: Desk, statement: Statement, name: str) -> bool:
    """Whether the next line on that name gives it the value that it has already."""
    later = next(one for one in desk.after(statement) if plain_name(one.label) == name)
    written = desk.evaluation.read(later.members[-1]).theirs
    return bool(compare(written, Written(desk.evaluation.meanings[name].right), desk.setting).same)


def _as_entries(desk: Desk, statement: Statement, ansatz: Ansatz) -> dict[str, sp.Expr]:
    """k1 and k2 are no constants of their own if the work puts them into K as they are. Their keys and values."""
    values = {spelling_key(symbol.name): value for symbol, value in ansatz.values.items()}
    for later in (one for one in desk.after(statement) if one.label):
        target = desk.labels.target(later.members[0])
        keys = target.checkpoint.parts if target else ()
        names = [spelling_key(desk.ledger.checkpoints[key].names[0]) for key in keys]
        if set(names) == values.keys():
            with desk.evaluation.using(desk.evaluation.meanings | {n: Meaning(v, v) for n, v in values.items()}):
                whole = desk.evaluation.read(later.members[-1]).theirs
            own = tuple(values[name] for name in names)
            return dict(zip(keys, own, strict=True)) if compare(whole, Written(own), desk.setting).same else {}
    return {}


def of_the_other_variable(desk: Desk, statement: Statement) -> Mark | None:
    """Where the problem has both G(s) and G(z), G(1) may be either's."""
    for spelling, checkpoint in desk.labels.spellings.items() if statement.label else ():
        name, variable = simple_name(spelling) or ("", None)
        usual, entry = desk.evaluation.meanings.get(name), desk.ledger.entries.get(checkpoint.key)
        if usual is None or entry is None or variable in (None, usual.variable) or usual.variable is None:
            continue
        if re.search(rf"{re.escape(name)}\s*\((?![szt]\))", statement.label):
            other = Meaning(entry.written.value, checkpoint.value, variable, entry.slip, entry.rounded)
            with desk.evaluation.using(desk.evaluation.meanings | {name: other}):
                return mark_plainly(desk, statement)
    return None


def false_entry(desk: Desk, statement: Statement) -> Mark | None:
    """w22 beside a result W is hardly a name of the writer's own."""
    name = plain_name(statement.label)
    if not re.fullmatch(r"[a-z]\d\d", name) or desk.labels.target(statement.label) or desk.notes.awaiting(name):
        return None
    target = desk.labels.target(name.upper())
    if target is None or target.entry is None or target.checkpoint.key not in desk.results:
        return None
    matrix = desk.ledger.coming.get(target.checkpoint.key, target.checkpoint.value)
    reading = desk.evaluation.read(statement.members[-1])
    if reading.unknowns or compare(reading.right, Written(matrix[target.entry]), desk.setting).same is not False:
        return None
    doubt = unread(f"This is not that entry of {name[0].upper()}, if it is meant as one.")
    return define(desk, statement.label, statement.members[1:]).merge(doubt)


def identity_among_scalars(desk: Desk, statement: Statement) -> Mark | None:
    """With no matrix beside it, I is the imaginary unit; in e^(-3It) = e^(-3t) I it is the identity all the same."""
    if statement.kind != "chain" or not all("I" in member for member in statement.members):
        return None
    with desk.supposing({UNIT: sp.S.One}):
        mark = mark_plainly(desk, statement)
    return mark if mark.status == "correct" else None
