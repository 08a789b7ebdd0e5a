"""Solutions as students and books write them, with side remarks and equations on the way.

In `solutions/`, each begins with its problem. A line is correct unless it has another status in brackets ahead.
"""

import ast
import re
from pathlib import Path

import pytest

import symctrl
from tests.laws import assert_renders

SOLUTIONS = [
    pytest.param(text, id=f"{path.stem}-{number}-{text.partition('(')[0]}")
    for path in sorted((Path(__file__).parent / "solutions").glob("*.txt"))
    for number, text in enumerate(path.read_text(encoding="utf-8").strip().split("\n\n"), 1)
]


@pytest.mark.parametrize("text", SOLUTIONS)
def test_each_line_gets_its_status(text):
    problem, *lines = text.split("\n")
    call = ast.parse(problem, mode="eval").body
    givens = {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}
    marked = [re.fullmatch(r"(?:\[(wrong|follows|unread)\] )?(.*)", line).groups() for line in lines]
    task = None if call.func.id == "algebra" else call.func.id
    verdict = symctrl.check(task, work=[line for _, line in marked], **givens)
    found = {line.number: line.status for line in verdict.lines if line.status != "correct"}
    assert found == {number: status for number, (status, _) in enumerate(marked, 1) if status}, str(verdict)
    assert (verdict.correct is False) == ("wrong" in found.values())
    assert_renders(verdict)
