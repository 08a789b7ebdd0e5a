"""A star between two signals, which means their convolution where their product does not fit."""

from dataclasses import replace

from symctrl.checking.desk import Desk
from symctrl.checking.marking.plain import mark_plainly
from symctrl.checking.marks import Mark
from symctrl.checking.page.brackets import split_outside
from symctrl.checking.page.statements import Statement
from symctrl.derivation.blocks import Prose


def starred(desk: Desk, statement: Statement) -> Mark | None:
    """Never in the work's last member, where t*e^(-t) would be a wrong answer."""
    if desk.is_answer or statement.kind != "chain":
        return None
    count = len(statement.members) - (not desk.after(statement))
    members = (*(_as_transforms(desk, member) for member in statement.members[:count]), *statement.members[count:])
    if members == statement.members:
        return None
    mark = mark_plainly(desk, replace(statement, members=members))
    if not mark.stands:
        return None
    return Mark(mark.status, remarks=[Prose("The star is taken for a convolution.")])


def _as_transforms(desk: Desk, member: str) -> str:
    factors = split_outside(member, r"(?<!\*)\*(?!\*)|∗|\\ast\b")[::2]
    if len(factors) != 2 or not all(desk.setting.time.variable.name in factor for factor in factors):
        return member
    forth, back = ("ztrans", "iztrans") if desk.setting.time.discrete else ("laplace", "ilaplace")
    return f"{back}({forth}({factors[0]}) {forth}({factors[1]}))"
