"""Equations in one unknown, and their roots.

Such an equation is right if its roots are among those of a polynomial that the problem singles out.
"""

import re
from dataclasses import replace
from itertools import takewhile
from typing import Any

import sympy as sp

from symctrl.algebra.field import is_rational_in
from symctrl.algebra.identity import is_zero
from symctrl.algebra.shapes import is_matrix, is_scalar
from symctrl.algebra.walking import symbols_in
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.comparing.shaping import settled, shaped_like
from symctrl.checking.desk import Desk
from symctrl.checking.labels import Target, label_key, mentions, simple_name
from symctrl.checking.marking.members import mark_members
from symctrl.checking.marking.plain import mark_plainly
from symctrl.checking.marks import Mark
from symctrl.checking.page.statements import Statement
from symctrl.checking.rereading.landmarks import FREQUENCIES, Landmark, divides, landmarks, numerator, solves
from symctrl.checking.rereading.suppositions import SPEAKS_OF_ROOTS, variable_of
from symctrl.derivation.blocks import Prose
from symctrl.derivation.display import joined
from symctrl.errors import SymctrlError


def equation(desk: Desk, statement: Statement) -> Mark | None:
    """The last link of a chain may be an equation to solve, as in det = b^2 + 5b + 6 = 0."""
    if desk.is_answer or statement.kind != "chain" or variable_of(desk, statement) is not None:
        return None
    target = desk.labels.target(statement.members[0])
    if target and target.checkpoint.key in desk.results and len(statement.members) == 2 and not desk.after(statement):
        return None
    if target is None and "Y" in desk.ledger.checkpoints and mentions(statement.label, "Y"):
        return None  # the transformed equation, with a slip in it
    ahead = Mark()
    if len(statement.members) > 2:
        ahead = mark_plainly(desk, replace(statement, members=statement.members[:-1]))
    residual = _residual(desk, statement)
    x = None if residual is None else _unknown(desk, residual.value)
    if residual is None or x is None or not ahead.stands:
        return None
    desk.end_chain()
    desk.notes.has_compared = True
    poly, above = residual.through(numerator), _equation_above(desk, statement, x)
    if above is not None and desk.statuses.get(above[1]) != "unread" and divides(desk, poly, above[0].poly, x):
        return ahead.merge(above[0].mark("This follows from the equation above."))
    if not desk.results:
        return _in_free_algebra(desk, statement, x, above)
    if x not in desk.evaluation.known_symbols and x.name not in FREQUENCIES and sp.degree(poly.value, x) < 2:
        return None
    landmark = next((landmark for landmark in landmarks(desk, x) if divides(desk, poly, landmark.poly, x)), None)
    remark = "Taken as an equation to be solved; its roots belong to the problem."
    return None if landmark is None else ahead.merge(landmark.mark(remark))


def _in_free_algebra(
    desk: Desk, statement: Statement, x: sp.Symbol, above: tuple[Landmark, Statement] | None
) -> Mark | None:
    """Without a task, the first equation is the problem."""
    if not any(label_key(later.members[0]) == label_key(x.name) for later in desk.after(statement)):
        return None
    if above is None or statement.lead.isalpha() or above[1] is not desk.before(statement)[0]:
        return Mark(remarks=[Prose("Taken as the equation to be solved.")])
    return Mark("wrong", remarks=[Prose("It does not have the solutions of the equation above.")])


def roots(desk: Desk, statement: Statement) -> Mark | None:
    """s = -1 ± j and b = -2 are right if they solve the equation above, or one that belongs to the problem."""
    x = _solved_for(desk, statement)
    if x is None:
        return None
    readings = [desk.evaluation.read(member) for member in statement.members[1:]]
    values = [value for reading in readings for value in reading.theirs.through(settled).members()]
    if any(not is_scalar(v.value) or v.value.has(x) for v in values):
        return None
    desk.end_chain()
    shown = Mark(shown=[joined("=", desk.shown(statement.members[0]), *(reading.shown for reading in readings))])
    above = _equation_above(desk, statement, x)
    if above is not None and all(solves(desk, value, above[0].poly, x) for value in values):
        return shown.merge(above[0].mark("This solves the equation above."))
    names_poles = bool(SPEAKS_OF_ROOTS.search(statement.lead) or desk.labels.target(statement.members[0]))
    if "lambda" not in label_key(statement.members[0]) and x in desk.evaluation.known_symbols:
        known = landmarks(desk, x, only_poles=names_poles or above is not None)
        for landmark in (one for one in known if all(solves(desk, value, one.poly, x) for value in values)):
            return shown.merge(landmark.mark("This is a value that the problem singles out."))
    is_put_in = (
        x == desk.setting.time.frequency and len(values) == 1 and values[0].value in (0, 1)
    ) or statement.supposed
    if above is None or is_put_in or symbols_in([above[0].poly, *(value.value for value in values)]) != {x}:
        return None
    return shown.merge(Mark("wrong", remarks=[Prose("This does not solve the equation above.")]))


def false_root(desk: Desk, statement: Statement) -> Mark | None:
    """r = -3 behind r^2 + 3r + 2 = 0 is no definition of r."""
    x = _solved_for(desk, statement)
    mark = None if x is None or x in desk.evaluation.known_symbols else roots(desk, statement)
    return mark if mark is not None and mark.status != "correct" else None


def named_roots(desk: Desk, statement: Statement) -> Mark | None:
    target = _named_in_words(desk, statement)
    if target is None:
        return None
    subject = desk.subject_for(target)
    subject.how = "among"
    return mark_members(desk, subject, statement.members[1:], desk.shown(statement.members[0]))


def _named_in_words(desk: Desk, statement: Statement) -> Target | None:
    """In "the zeros are at s = -1 and s = -3", the words say which result is meant."""
    x = desk.setting.time.frequency
    run = takewhile(lambda one: variable_of(desk, one) == x, (statement, *desk.before(statement)))
    lead = next((one.lead for one in run if one.lead not in ("", "and")), "")
    noun = re.search(r"\b(pole|zero|eigenvalue)s?(?: (?:is|are|lies?|located|at))+$", lead.lower())
    target = desk.labels.target(noun[1] + "s") if noun else None
    if re.search(r"\bbreaks?[- ]?(?:away|in)(?: points?)?(?: (?:is|are|lies?|occurs?|at))+$", lead.lower()):
        target = desk.labels.target("breakaway")
    return target if target and target.checkpoint.key in desk.results and not re.search("open|cancel", lead) else None


def _solved_for(desk: Desk, statement: Statement) -> sp.Symbol | None:
    if desk.is_answer or statement.kind != "chain":
        return None
    if statement.qualified and re.fullmatch("poles?|eigenvalues?", statement.members[0]):
        return desk.setting.time.frequency
    name = simple_name(statement.members[0])
    if name and desk.notes.awaiting(name[0]):
        return None
    is_letter = (
        name and not name[1] and not desk.labels.target(statement.members[0]) and name[0] not in desk.notes.constants
    )
    return variable_of(desk, statement) or (sp.Symbol(name[0]) if name and is_letter else None)


def _residual(desk: Desk, statement: Statement) -> Written | None:
    """What the last link sets to zero. s^2 = -2, -4 and s + 1 = ±2 give a product."""
    left_text, right_text = statement.members[-2:]
    target = desk.labels.target(left_text) if left_text else None
    value = target.checkpoint.value if target and not target.entry else None
    if is_scalar(value) and symbols_in(value):
        left = Written(value)
    else:
        left = desk.evaluation.read(left_text).theirs.through(lambda side: shaped_like(side, sp.S.Zero))
    right = desk.evaluation.read(right_text).theirs

    def gap(one: Any, others: Any) -> sp.Expr:
        return sp.Mul(*(one - shaped_like(other, one) for other in (others if isinstance(others, tuple) else [others])))

    if not is_scalar(left.value) or is_matrix(right.value):
        return None
    variants = [*(gap(one, right.value) for one in left.variants), *(gap(left.value, one) for one in right.variants)]
    residual = gap(left.value, right.value)
    is_formula = desk.results and symbols_in(right.value)  # a slip in an identity may well vanish at a pole
    return None if is_formula or is_zero(residual, desk.setting.facts) else Written(residual, tuple(variants))


def _unknown(desk: Desk, residual: sp.Expr) -> sp.Symbol | None:
    symbols, frequency = residual.free_symbols, desk.setting.time.frequency
    letters = symbols - desk.evaluation.known_symbols
    if letters:
        x = letters.pop() if len(letters) == 1 and frequency not in symbols else None
    else:
        x = frequency if frequency in symbols else min(symbols - {desk.setting.time.variable}, key=str, default=None)
    return x if x is not None and is_rational_in(residual, x) and numerator(residual).has(x) else None


def _equation_above(desk: Desk, statement: Statement, x: sp.Symbol) -> tuple[Landmark, Statement] | None:
    """The statement ahead of the roots, if it is an equation in their unknown."""
    above = next((one for one in desk.before(statement) if _solved_for(desk, one) != x), None)
    if above is None or above.kind != "chain" or (simple_name(above.members[0]) and above.members[-1] != "0"):
        return None
    if desk.results and re.search(r"[^\W\d_]", above.members[-1]):
        return None
    meanings = {name: meaning for name, meaning in desk.evaluation.meanings.items() if name != label_key(x.name)}
    try:
        with desk.evaluation.using(meanings):
            residual = _residual(desk, above)
    except SymctrlError:
        return None
    if residual is None or residual.variants or _unknown(desk, residual.value) != x:
        return None
    return Landmark(numerator(residual.value), desk.has_slip(above)), above
