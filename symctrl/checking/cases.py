"""Work on a problem that splits into cases: which lines belong to each, and one mark from all."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import NoValue, Point
from symctrl.checking.conventions import desk_for
from symctrl.checking.desk import Desk
from symctrl.checking.excuses import Marked
from symctrl.checking.judging import mark_line
from symctrl.checking.marking.endings import is_finished, omissions
from symctrl.checking.marks import SEVERITY, Mark, unread
from symctrl.checking.page.statements import Statement
from symctrl.checking.paper import Paper
from symctrl.checking.rereading import suppositions
from symctrl.checking.script import Script
from symctrl.derivation.blocks import say
from symctrl.derivation.display import Node
from symctrl.errors import SymctrlError
from symctrl.tasks.cases import Case


def marked_in_all_cases(
    script: Script,
    papers: Sequence[tuple[Case, Paper]],
    endings: Sequence[Sequence[str]],
    literal: Collection[Statement],
) -> Marked:
    marks: list[list[tuple[Case, Mark]]] = [[] for _ in script]
    finished = []
    for case, paper in papers:
        desk = desk_for(replace(paper, literal=literal))
        for own, mark in zip(marks, _marks_in_case(desk, script), strict=True):
            if mark is not None:
                own.append((case, mark))
        finished.append(is_finished(desk, endings))
        if finished[-1] and marks and (omitted := omissions(desk)).status == "wrong":
            marks[-1].append((case, omitted))
    return Marked([_across_cases(own, len(papers) > 1) for own in marks], all(finished))


def _marks_in_case(desk: Desk, script: Script) -> Iterator[Mark | None]:
    """None for a line about another case."""
    if desk.paper.other_cases:
        desk.look_ahead(
            [statement for found, applies, _ in _sorted_out(desk, script) if applies for statement in found]
        )
    for found, applies, heading in _sorted_out(desk, script):
        if heading is None:
            yield mark_line(desk, found) if applies else None
            continue
        for statement in (statement for statement in found if applies and statement.supposed):
            suppositions.note(desk, statement)
        if rest := [statement for statement in found if not statement.supposed]:
            yield mark_line(desk, rest) if applies else None
        else:
            yield Mark(shown=[heading])


def _sorted_out(desk: Desk, script: Script) -> Iterator[tuple[list[Statement], bool, Node | None]]:
    """Each line, whether it is about this case, and the condition in it that tells.

    A heading holds until the next, a closing condition for its line.
    """
    under_heading = True
    for _, found in script:
        heading = _case_heading(desk, found) if desk.paper.other_cases else None
        if heading is None:
            yield found, under_heading or any(statement.kind == "denial" for statement in found), None
        else:
            under_heading = heading[0] if found[0].supposed else under_heading
            yield found, *heading


def _case_heading(desk: Desk, found: Sequence[Statement]) -> tuple[bool, Node] | None:
    """Whether a line such as "For zeta < 1:" takes in this case; None if the line is no such heading."""
    supposed = [statement for statement in found if statement.supposed and statement.kind != "denial"]
    if not supposed:
        return None
    parts = [one.condition for one in supposed]
    text = (" or " if any(one.lead == "or" for one in supposed) else " and ").join(parts)
    try:
        reading = desk.evaluation.read(text, "condition")
        if reading.unknowns or re.match(r"\s*(?:[szt]|λ|\\lambda)\s*=", text):
            return None
        condition = sp.S(reading.right.value)
        has_own_case = condition.has(sp.Eq) and any(
            condition.xreplace(one) is sp.true for one in desk.paper.other_cases
        )
        return _can_hold(condition, desk.setting.facts) and not has_own_case, reading.shown
    except (SymctrlError, NoValue):
        return None


def _can_hold(condition: sp.Basic, facts: Facts) -> bool:
    """A single value, as in b = 2, belongs to the general case, though no sample would hit it."""
    fixed = {r.lhs: r.rhs for r in condition.atoms(sp.Eq) if r.lhs.is_Symbol and r.rhs.is_number}
    whole = sp.And(condition, *facts.relations)
    return any(Point(values | put)(whole) for values in facts.points(condition.free_symbols, 4) for put in ({}, fixed))


def _across_cases(marks: Sequence[tuple[Case, Mark]], several: bool) -> Mark:
    if not marks:
        return unread("It belongs to a case that the assumptions rule out.")
    case, worst = max(marks, key=lambda pair: SEVERITY.index(pair[1].status))
    if several and any(mark.status != worst.status for _, mark in marks):
        worst.remarks.insert(
            0,
            say(
                "This is about the case {}; begin a line with For and a condition to keep the cases apart.",
                case.condition,
            ),
        )
    for other, mark in marks:
        worst.merge(mark if other is case else Mark(shown=mark.shown * (not worst.shown)))
    return worst
