"""Marks a statement as it is most plainly read."""

from symctrl.checking.desk import Desk
from symctrl.checking.ledger import NO_RESULT
from symctrl.checking.marking.bare import mark_bare
from symctrl.checking.marking.chains import mark_chain
from symctrl.checking.marking.inequalities import mark_denial, mark_inequality
from symctrl.checking.marks import Mark, unread
from symctrl.checking.page.statements import Statement
from symctrl.errors import SymctrlError
from symctrl.reading.source import ReadError


def mark_plainly(desk: Desk, statement: Statement) -> Mark:
    try:
        match statement.kind:
            case "condition":
                return mark_inequality(desk, statement)
            case "denial":
                return mark_denial(desk, statement)
            case "bare":
                return mark_bare(desk, statement.members[0])
        return mark_chain(desk, statement)
    except ReadError as error:
        reason = f"I cannot read this: {error.reason}"
    except SymctrlError as error:
        reason = f"I cannot judge this: {error}"
    except NO_RESULT:
        reason = "I cannot judge this: its values are not of the kind that their names call for."
    desk.end_chain()
    return unread(reason)
