"""Marks a line: each statement in its plain reading and, where that fails, in the others that it may have."""

from collections.abc import Callable, Sequence

from symctrl.checking.desk import Desk
from symctrl.checking.excuses import excuse
from symctrl.checking.labels import label_key, simple_name
from symctrl.checking.ledger import NO_RESULT
from symctrl.checking.marking.plain import mark_plainly
from symctrl.checking.marks import Mark
from symctrl.checking.page.statements import Statement
from symctrl.checking.rereading import (
    answers,
    convolution,
    eigenvectors,
    formulas,
    general,
    interpolation,
    letters,
    model_rows,
    models,
    parts,
    roots,
    rows,
    series,
    spectra,
    stretches,
    suppositions,
    tails,
)
from symctrl.derivation.blocks import Prose
from symctrl.errors import SymctrlError
from symctrl.reading.scope import spelling_key

# A way to read a statement gives None where it does not apply.
_Way = Callable[[Desk, Statement], Mark | None]

# What the plain reading would pass as a definition or a supposition.
_FIRST: tuple[_Way, ...] = (
    answers.under_own_name,
    rows.operation,
    formulas.quoted,
    spectra.of_a_matrix,
    models.control_law,
    model_rows.whole_model,
    roots.false_root,
    roots.named_roots,
    eigenvectors.false_vector,
    letters.false_entry,
    suppositions.false_at_value,
)
_OTHERS: tuple[_Way, ...] = (
    rows.reduction,
    rows.read_off,
    series.first_terms,
    roots.roots,
    suppositions.setting,
    roots.equation,
    eigenvectors.equation,
    interpolation.at_all_eigenvalues,
    interpolation.at_one_eigenvalue,
    convolution.starred,
    models.state_equation,
    letters.reused,
    letters.of_the_other_variable,
    letters.identity_among_scalars,
    suppositions.under_supposition,
    suppositions.in_special_case,
    stretches.within,
    suppositions.under_condition,
    general.general_formula,
    parts.part_of_function,
    parts.approximation,
    tails.chain_and_inequality,
    tails.about_all_eigenvalues,
)


def mark_line(desk: Desk, line: Sequence[Statement]) -> Mark:
    mark = Mark()
    for statement in _in_logical_order(desk, line):
        own = _mark_statement(desk, statement)
        desk.statuses[statement] = own.status
        desk.publish()
        suppositions.note(desk, statement)
        mark.merge(own)
        if remark := desk.paper.conventions.get(label_key(statement.members[0])):
            mark.merge(Mark(remarks=[Prose(remark)]))
    return mark


def _mark_statement(desk: Desk, statement: Statement) -> Mark:
    start = desk.saved()
    first = next(filter(None, (_attempt(way, desk, statement) for way in _FIRST)), None)
    mark = first or mark_plainly(desk, statement)
    if mark.stands:
        return mark
    chosen, is_replaced = desk.saved(), False
    for way in _OTHERS if first is None else ():
        start()
        other = _attempt(way, desk, statement)
        if other is not None and other.stands:
            return Mark(other.status, other.shown or mark.shown, other.remarks)
        if other is not None and (other.status != mark.status or other.explains) and not is_replaced:
            other.shown = other.shown or mark.shown
            mark, chosen, is_replaced = other, desk.saved(), True
    chosen()
    if mark.status == "wrong" and (doubtful := excuse(desk, statement, mark)):
        start()
        desk.end_chain()
        return doubtful
    return mark


def _attempt(way: _Way, desk: Desk, statement: Statement) -> Mark | None:
    try:
        return way(desk, statement)
    except (SymctrlError, *NO_RESULT):
        return None


def _in_logical_order(desk: Desk, line: Sequence[Statement]) -> list[Statement]:
    """In "f = sin(wt), with w = 2" and "det = 0 for b = 2", the end must be known first."""
    needed = [statement for statement in line[1:] if _defines_a_part(desk, statement, line[0])]
    last = line[-1]
    if last.supposed and last.lead and last.kind == "chain" and desk.is_free_symbol(last.members[0]):
        needed += [last] * (not any(statement.supposed for statement in line[:-1]))
    return [*needed, *(statement for statement in line if statement not in needed)]


def _defines_a_part(desk: Desk, statement: Statement, formula: Statement) -> bool:
    """The constants of an ansatz enter linearly, and stay behind it."""
    label = statement.members[0]
    found = simple_name(label) if statement.kind == "chain" else None
    if not found or found[1] or desk.labels.target(label) or desk.is_free_symbol(label):
        return False
    try:
        reading = desk.evaluation.read(formula.members[-1])
        own = [symbol for symbol in reading.unknowns if spelling_key(symbol.name) == found[0]]
        return any(reading.right.value.diff(symbol).has(*reading.unknowns) for symbol in own)
    except (SymctrlError, AttributeError):
        return False
