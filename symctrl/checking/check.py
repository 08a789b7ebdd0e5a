"""`check`: an answer or worked lines, against a task or by themselves."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from symctrl import limits
from symctrl.algebra.facts import Facts
from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time
from symctrl.checking.asked import Asked, asked_in
from symctrl.checking.cases import marked_in_all_cases
from symctrl.checking.comparing.outcome import Setting
from symctrl.checking.desk import Desk
from symctrl.checking.excuses import Marked, without_idle_excuses
from symctrl.checking.judging import mark_line
from symctrl.checking.marking.endings import is_finished
from symctrl.checking.page.lines import RawLine, read_lines
from symctrl.checking.page.objects import as_text
from symctrl.checking.page.statements import Statement
from symctrl.checking.paper import Paper
from symctrl.checking.preparing import checkpoints_of, keep_parameters, paper_for
from symctrl.checking.report import verdict
from symctrl.checking.script import read_script, statements_of
from symctrl.derivation.style import Style
from symctrl.derivation.verdict import Verdict
from symctrl.errors import SymctrlError
from symctrl.reading.assumptions import read_assumptions
from symctrl.reading.reader import Reader
from symctrl.tasks import catalog
from symctrl.tasks.problem import read_problem
from symctrl.tasks.solving import Solution, within_depth


def check(
    task: str | None = None,
    /,
    *arguments: Any,
    answer: Any = None,
    work: str | Sequence[str] | None = None,
    hint: bool = False,
    **givens: Any,
) -> Verdict:
    """Judge an `answer`, or the lines of `work`, for a task with these givens.

    Without a task, the work is checked as free-standing algebra. With `hint`, the verdict says
    where a slip is and what to try, but not the right value.

    >>> import symctrl
    >>> symctrl.check("inverse_laplace", F="1/(s^2 - 1)", answer="sinh t").correct
    True
    >>> symctrl.check(work=["(s + 1)^2 = s^2 + 1"]).first_error
    1
    """
    task = givens.pop("task", task)
    if (answer is None) == (work is None):
        raise SymctrlError("Give either answer or work: the final result, or the lines that lead to it.")
    lines = _lines(as_text(answer) if work is None else work, "The answer" if work is None else "The work")
    with within_depth():
        if task is None:
            return _check_algebra(lines, arguments, givens, hint)
        solution = Solution(read_problem(catalog.load(task), arguments, givens))
        if not solution.derivation().verify():
            raise SymctrlError("I cannot check this, because my own solution of the problem fails its test.")
        return _check_task(solution, lines, work is None, hint)


def _lines(text: Any, what: str) -> list[RawLine]:
    items = [text] if isinstance(text, str) else text
    if not isinstance(items, (list, tuple)) or not all(isinstance(item, str) for item in items):
        raise SymctrlError(f"{what} must be text, or a list of lines of text.")
    if sum(map(len, items)) > limits.LENGTH:
        raise SymctrlError(f"{what} is over the limit of {limits.LENGTH} characters.")
    if not "".join(items).strip():
        raise SymctrlError(f"{what} is empty.")
    return read_lines(text)


def _check_algebra(lines: list[RawLine], arguments: tuple[Any, ...], givens: dict[str, Any], hint: bool) -> Verdict:
    if arguments or givens.keys() - {"assume"}:
        raise SymctrlError("Givens need a task. Without one, define the names in the work itself.")
    reader = Reader(givens)
    facts = Facts(read_assumptions(reader, givens.get("assume")))
    time = _time_of("\n".join(line.text for line in lines))
    script = read_script(lines, [], reader, Asked())

    def marking(literal: Collection[Statement]) -> Marked:
        desk = Desk(Paper(statements_of(script), Setting(facts, time), reader, literal=literal))
        return Marked([mark_line(desk, found) for _, found in script], is_finished(desk, []))

    marked = without_idle_excuses(marking)
    return verdict(script, marked.marks, marked.finished, hint, Style(time.discrete), notes=tuple(reader.names.notes))


def _time_of(page: str) -> Time:
    """Discrete where k is an index or an exponent, and there is no t."""
    has_samples = re.search(r"\[\s*[kn]\b|\^\s*[({]?\s*k\b", page)
    return DISCRETE if has_samples and not re.search(r"(?<![A-Za-z\\])\d*t\b", page) else CONTINUOUS


def _check_task(solution: Solution, lines: list[RawLine], is_answer: bool, hint: bool) -> Verdict:
    task = solution.task
    keep_parameters(solution)
    per_case = [checkpoints_of(solution, case) for case in solution.cases]
    script = read_script(lines, per_case[0], solution.read.reader, asked_in(solution))
    papers = [
        (case, paper_for(solution, case, checkpoints, statements_of(script), is_answer))
        for case, checkpoints in zip(solution.cases, per_case, strict=True)
    ]
    marked = without_idle_excuses(
        partial(marked_in_all_cases, script, papers, task.endings or ((task.results[0].name,),))
    )
    derivation = solution.derivation()
    extras = {"task": task.name, "given": derivation.given, "notes": derivation.notes, "_problem": solution.problem()}
    return verdict(script, marked.marks, marked.finished, hint, replace(solution.style, decimals=False), **extras)
