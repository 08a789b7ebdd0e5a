"""Values that are put in, as in "for s = 0" and "try K = 5", and the lines that hold only there."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.samples import Values
from symctrl.algebra.shapes import is_matrix, is_scalar
from symctrl.algebra.walking import expressions, symbols_in
from symctrl.checking.desk import Desk
from symctrl.checking.labels import label_key
from symctrl.checking.marking.chains import define
from symctrl.checking.marking.plain import mark_plainly
from symctrl.checking.marks import Mark, unread
from symctrl.checking.naming import put_in
from symctrl.checking.notes import Scene
from symctrl.checking.page.statements import Statement
from symctrl.checking.page.units import without_marks
from symctrl.derivation.blocks import Prose, say
from symctrl.derivation.display import Words, equal, joined, listed
from symctrl.errors import SymctrlError

SPEAKS_OF_ROOTS = re.compile("pole|root|eigenvalue|mode", re.I)


def variable_of(desk: Desk, statement: Statement) -> sp.Symbol | None:
    """The variable or parameter that stands alone on the left; λ1 and s_2 count as the variable."""
    key = label_key(statement.label)
    time, parameters = desk.setting.time, desk.evaluation.parameters
    if key in parameters:
        return parameters[key]
    if re.fullmatch(rf"(?:lambda|{time.frequency})(?:\d(?:,\d)*)?", key):
        return time.frequency
    if key in ("omega", "w") and desk.evaluation.has_frequency:
        return omega
    return time.variable if key == time.variable.name else None


def note(desk: Desk, statement: Statement) -> None:
    """Remember the value that a statement gives to a variable."""
    if (symbol := variable_of(desk, statement)) is None:
        return
    with suppress(SymctrlError):
        value = desk.evaluation.glance(without_marks(statement.members[-1])).theirs.value
        values = {x: old for x, old in desk.scene.values.items() if x != symbol}
        if is_scalar(value) and not value.has(symbol):
            values[symbol] = value
        desk.scene = Scene(values, statement, frozenset(desk.notes.own_names))


def setting(desk: Desk, statement: Statement) -> Mark | None:
    """t = 0, s = jω, k = 0, 1, 2 and a lone s = 0 claim nothing."""
    if desk.is_answer or statement.kind != "chain":
        return None
    label, time = label_key(statement.members[0]), desk.setting.time
    if label in desk.evaluation.parameters or label not in ("t", "k", "n", "i", "j", "s", "z"):
        return None
    is_spare = label in ("k", "z") and not time.discrete and not _has_variable(desk, label)
    if len(statement.members) != 2 and not is_spare:
        return None
    reading = desk.evaluation.read(statement.members[1])
    value = reading.theirs.value
    if label == time.frequency.name and (isinstance(value, tuple) or _claims_a_root(desk, statement)):
        return None
    if is_spare and not isinstance(value, tuple) and (label == "k" or not symbols_in(value) & {time.frequency}):
        return define(desk, label, statement.members[1:])
    desk.end_chain()
    shown = Mark(shown=[joined("=", desk.shown(statement.members[0]), reading.shown)])
    is_order = label == "n" and value == _order(desk)
    is_usual = value == int(label == "z") or (desk.notes.ansatzes and label in "sz")  # the static gain, or a cover-up
    if label in "kij" or is_order or is_usual or symbols_in(value):
        return shown.merge(Mark(remarks=[Prose("Taken as a value to put in.")]))
    return shown.merge(unread(f"This gives {label} a value, and I cannot tell what for.")) if label in "sz" else None


def _has_variable(desk: Desk, name: str) -> bool:
    """A problem in continuous time may still have z, as a sampled model does. Otherwise it often names a zero."""
    values = [checkpoint.value for checkpoint in desk.ledger.checkpoints.values()]
    return name == "z" and (not desk.results or sp.Symbol(name) in symbols_in(values))


def _order(desk: Desk) -> int | None:
    A, poly = desk.truth("A"), desk.truth("charpoly")
    return A.rows if is_matrix(A) else None if poly is None else sp.degree(poly, desk.setting.time.frequency)


def _claims_a_root(desk: Desk, statement: Statement) -> bool:
    before, after = desk.before(statement)[:1], desk.after(statement)[:1]
    target = desk.labels.target(statement.members[0])
    is_one_of_several = any(variable_of(desk, other) == desk.setting.time.frequency for other in (*before, *after))
    follows_equation = any(other.members[-1] == "0" and re.search("[szλ]", "".join(other.members)) for other in before)
    is_the_end = not after and target is not None and target.checkpoint.key in desk.results
    return bool(SPEAKS_OF_ROOTS.search(statement.lead)) or is_one_of_several or follows_equation or is_the_end


def eigenvalues_meant(desk: Desk) -> list[sp.Expr]:
    """The one that a heading names, or else any."""
    scene, x = desk.scene, desk.setting.time.frequency
    if x in scene.values and scene.set_by is not None and scene.set_by.supposed:
        return [scene.values[x]]
    found = desk.truth("eigenvalues") or ()
    return [value for value in dict.fromkeys(found) if not value.has(sp.CRootOf)]


def under_supposition(desk: Desk, statement: Statement) -> Mark | None:
    """A value that is free of K may be meant for the K that was last put in."""
    if statement.kind not in ("chain", "row"):
        return None
    last = desk.evaluation.glance(without_marks(statement.members[-1]), "row" if statement.kind == "row" else "value")
    free = symbols_in(last.right.value) | {variable_of(desk, statement)}
    restore, awaited = desk.saved(), len(desk.notes.ansatzes)
    for values in (values for values in _places(desk, statement) if values and not free & values.keys()):
        with desk.supposing(values):
            mark = mark_plainly(desk, statement)
        is_ansatz = len(desk.notes.ansatzes) > awaited  # which some constants fit at any single point
        restore()
        desk.end_chain()
        if mark.status == "correct" and not is_ansatz:
            return mark.merge(Mark(remarks=[say("This holds at {}.", listed(equal(*at) for at in values.items()))]))
    return None


def in_special_case(desk: Desk, statement: Statement) -> Mark | None:
    """ "If a = b, f(t) = t e^(-at)" is about a case in which the general formula may have no value."""
    for closing in (one for one in desk.after(statement)[:1] if one.is_hypothesis):
        note(desk, closing)
    heading = desk.scene.set_by
    target = desk.labels.target(statement.members[0]) if statement.kind == "chain" else None
    if target is None or heading is None or not heading.is_hypothesis:
        return None
    values = {x: value for x, value in desk.scene.values.items() if x in desk.evaluation.parameters.values()}
    desk.end_chain()
    if any(expr.has(sp.zoo, sp.nan) for expr in expressions(put_in(target.checkpoint.value, values))):
        return unread("My solution leaves this case out. To have it checked, give its values with assume.")
    if not values or heading not in desk.before(statement)[:1]:
        return None
    restore = desk.saved()
    with desk.supposing(values):
        mark = mark_plainly(desk, statement)
    restore()
    return mark if mark.status == "correct" else None


def false_at_value(desk: Desk, statement: Statement) -> Mark | None:
    """In "for a = 2 it is semidefinite", the yes is for that value, and not for some value."""
    target, heading = desk.labels.target(statement.label) if statement.label else None, desk.scene.set_by
    if target is None or not target.checkpoint.needs or statement.members[1:] != ("yes",):
        return None
    if heading is None or not heading.is_hypothesis or heading not in desk.before(statement)[:1]:
        return None
    if put_in(target.checkpoint.value, desk.scene.values) is not sp.false:
        return None
    shown = joined("=", desk.shown(statement.label), Words("yes"))
    return Mark("wrong", [shown], [Prose("It is not so at this value.")])


def under_condition(desk: Desk, statement: Statement) -> Mark | None:
    """In "for K < 2 there are two unstable roots", the count is meant for those K."""
    near = (*desk.before(statement)[:1], *desk.after(statement)[:1], *desk.before(statement))
    heading = next((one for one in near if one.supposed and one.kind == "condition"), None)
    if heading is None or statement.kind != "chain":
        return None
    relations = sp.And.make_args(desk.evaluation.glance(heading.members[1], "condition").right.value)
    if not all(relation.is_Relational for relation in relations):
        return None
    general, restore = desk.setting, desk.saved()
    desk.setting = replace(general, facts=general.facts.plus(*relations))
    try:
        mark = None if desk.setting.facts.contradictory else mark_plainly(desk, statement)
    finally:
        desk.setting = general
        restore()
    return mark if mark is not None and mark.status == "correct" else None


def _places(desk: Desk, statement: Statement) -> Iterator[Values]:
    scene, target = desk.scene, desk.labels.target(statement.members[0])
    parameters = desk.evaluation.parameters
    # A result is meant in general, unless the value was put in just now, or for a parameter.
    if target is None or target.checkpoint.key not in desk.results:
        yield from ({symbol: value} for symbol, value in scene.values.items())
        yield scene.values if len(scene.values) > 1 else {}
    elif scene.set_by in (*desk.before(statement)[:1], *desk.after(statement)[:1]):
        yield {x: value for x, value in scene.values.items() if x == variable_of(desk, scene.set_by)}
    yield {x: value for x, value in scene.values.items() if x in parameters.values()}
    if omega in scene.values and target is None and not desk.setting.time.discrete:
        yield {desk.setting.time.frequency: sp.I * scene.values[omega]}
    if target is None and "lambda" in label_key(statement.members[0]) and "det" not in statement.members[0]:
        yield from ({desk.setting.time.frequency: value} for value in eigenvalues_meant(desk))
    at_rest = {x: desk.labels.target(f"{name}_eq") for name, x in parameters.items()}
    yield {x: point.checkpoint.value for x, point in at_rest.items() if point is not None}
