"""An answer under a name of the writer's own, as in c(t) = ... or ans = ..."""

from symctrl.checking.comparing.shaping import same_kind
from symctrl.checking.desk import Desk
from symctrl.checking.labels import Target
from symctrl.checking.ledger import NO_RESULT
from symctrl.checking.marking.members import mark_members
from symctrl.checking.marks import Mark
from symctrl.checking.page.statements import Statement
from symctrl.errors import SymctrlError


def under_own_name(desk: Desk, statement: Statement) -> Mark | None:
    """It is the main result if it has its value; and meant as it, if it is like no other result in kind."""
    if not desk.is_answer or len(desk.statements) > 1 or statement.kind != "chain" or len(statement.members) != 2:
        return None
    label, text = statement.members
    main, *others = (desk.ledger.checkpoints.get(key) for key in desk.results)
    if main is None or not label or desk.labels.target(label) or not _is_own(desk, label):
        return None
    value, restore = desk.evaluation.glance(text).right.value, desk.saved()
    alike = [one for one in (main, *others) if one is not None and same_kind(value, one.value, desk.setting)]
    try:
        mark = mark_members(desk, desk.subject_for(Target(main)), [text], desk.shown(label))
    except (SymctrlError, *NO_RESULT):
        mark = Mark("unread")
    if mark.status == "correct" or (mark.status == "wrong" and alike == [main]):
        return mark
    restore()
    return None


def _is_own(desk: Desk, label: str) -> bool:
    """A formula in known names says what it is about."""
    return not desk.is_free_symbol(label) and (label == "ans" or bool(desk.evaluation.glance(label).unknowns))
