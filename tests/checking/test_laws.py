"""For every task: what it prints reads back as right, and with one value changed as wrong, at that line."""

import pytest
import sympy as sp

import symctrl
from symctrl.derivation.display import node
from symctrl.render.latex import LatexWriter
from symctrl.render.notation import Notation
from symctrl.render.text import TextWriter
from tests.laws import TASKS, assert_renders, spoiled
from tests.problems import PROBLEMS, TOO_LONG_TO_READ_BACK

EVERY_PROBLEM = [
    pytest.param(task, given, id=f"{task.name}-{name}")
    for task in TASKS
    for name, given in ({"example": task.example} | PROBLEMS.get(task.name, {})).items()
    if name.partition(",")[0] not in TOO_LONG_TO_READ_BACK
]
EXAMPLES = [
    pytest.param(task, given, id=f"{task.name}-{index}")
    for task in TASKS
    for index, given in enumerate([task.example, *list(PROBLEMS.get(task.name, {}).values())[1:3]])
]


def printed_answer(derivation, form):
    if form == "text":
        return derivation.text(detail="answer").rpartition("\nAnswer\n")[2]
    return derivation.latex(detail="answer").rpartition("{Answer}")[2]


def printed(value, form, style):
    shown = node(sp.S(value) if isinstance(value, bool) else value)
    if form == "text":
        writer = TextWriter(Notation(decimals=False), style)
        return writer.math.line(writer.layout.formula(shown))
    writer = LatexWriter(Notation(decimals=False), style)
    return writer.math(writer.layout.formula(shown))


def line_of(checkpoint, value, form, style):
    name = checkpoint.names[0]
    return f"{name} {printed(value, form, style)}" if name.endswith(":") else f"{name} = {printed(value, form, style)}"


@pytest.mark.parametrize("form", ["text", "latex"])
@pytest.mark.parametrize(("task", "given"), EVERY_PROBLEM)
def test_own_answer_reads_back(task, given, form):
    answer = printed_answer(symctrl.solve(task.name, **given), form)
    verdict = symctrl.check(task.name, answer=answer, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize("form", ["text", "latex"])
@pytest.mark.parametrize(("task", "given"), EXAMPLES)
def test_own_checkpoints_read_back_and_spoiled_ones_fail(task, given, form):
    derivation = symctrl.solve(task.name, **given)
    style, (case,) = derivation.steps[0].style, derivation._source.cases
    found = task.checkpoints(case.results, case.work.facts, **case.givens)
    checkpoints = [c for c in found if c.compare != "equation" and c.value is not None]
    lines = [line_of(c, c.value, form, style) for c in checkpoints]
    verdict = symctrl.check(task.name, work=lines, **given)
    assert verdict.correct is True, str(verdict)
    assert_renders(verdict)
    for index, checkpoint in enumerate(checkpoints):
        if checkpoint.is_loose:
            continue
        changed = [*lines[:index], line_of(checkpoint, spoiled(checkpoint.value), form, style), *lines[index + 1 :]]
        verdict = symctrl.check(task.name, work=changed, **given)
        assert (verdict.correct, verdict.first_error) == (False, index + 1), str(verdict)


@pytest.mark.parametrize("task", TASKS, ids=lambda task: task.name)
def test_side_remarks_are_never_called_wrong(task):
    remarks = ["t = 0", "k = 0, 1, 2", "i = 1, 2", "n = 2", "t > 0", "Re(s) > 0", "|z| > 1", "z = e^(sT)", "1 + 1 = 2"]
    verdict = symctrl.check(task.name, work=remarks, **task.example)
    assert verdict.first_error is None, str(verdict)
