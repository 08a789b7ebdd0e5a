"""`check`: an answer or worked lines, against a task or by themselves."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl import limits
from symctrl.algebra.facts import Facts
from symctrl.algebra.shapes import is_scalar
from symctrl.algebra.systems import symbols_in
from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time
from symctrl.checking.cases import across_cases, marks_in_case
from symctrl.checking.comparing.outcome import Setting
from symctrl.checking.conventions import desk_for
from symctrl.checking.desk import Desk
from symctrl.checking.judging import mark_line
from symctrl.checking.marking.endings import is_finished, omissions
from symctrl.checking.marks import Mark
from symctrl.checking.page.lines import RawLine, read_lines
from symctrl.checking.page.objects import as_text
from symctrl.checking.paper import Paper
from symctrl.checking.report import verdict
from symctrl.checking.script import Script, read_script, statements_of
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.style import Style
from symctrl.derivation.verdict import Verdict
from symctrl.errors import SymctrlError
from symctrl.reading.assumptions import read_assumptions
from symctrl.reading.reader import Reader
from symctrl.tasks import catalog
from symctrl.tasks.cases import Case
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
    script = read_script(lines, [], reader)
    desk = Desk(Paper(statements_of(script), Setting(facts, time), reader))
    marks = [mark_line(desk, found) for _, found in script]
    return verdict(script, marks, is_finished(desk, []), hint, Style(time.discrete), notes=tuple(reader.names.notes))


def _time_of(page: str) -> Time:
    """Discrete where k is an index or an exponent, and there is no t."""
    has_samples = re.search(r"\[\s*[kn]\b|\^\s*[({]?\s*k\b", page)
    return DISCRETE if has_samples and not re.search(r"(?<![A-Za-z\\])\d*t\b", page) else CONTINUOUS


def _check_task(solution: Solution, lines: list[RawLine], is_answer: bool, hint: bool) -> Verdict:
    task, has_cases = solution.task, len(solution.cases) > 1
    _keep_parameters(solution)
    per_case = [_checkpoints(solution, case) for case in solution.cases]
    script = read_script(lines, per_case[0], solution.read.reader)
    marks: list[list[tuple[Case, Mark]]] = [[] for _ in script]
    finished = []
    for case, checkpoints in zip(solution.cases, per_case, strict=True):
        desk = desk_for(_paper(solution, case, checkpoints, script, is_answer))
        for own, mark in zip(marks, marks_in_case(desk, script), strict=True):
            if mark is not None:
                own.append((case, mark))
        finished.append(is_finished(desk, task.endings or ((task.results[0].name,),)))
        if finished[-1] and marks and (omitted := omissions(desk)).status == "wrong":
            marks[-1].append((case, omitted))
    derivation = solution.derivation()
    combined = [across_cases(own, has_cases) for own in marks]
    extras = {"task": task.name, "given": derivation.given, "notes": derivation.notes, "_problem": solution.problem()}
    return verdict(script, combined, all(finished), hint, replace(solution.style, decimals=False), **extras)


def _keep_parameters(solution: Solution) -> None:
    """Of the names that were read, only the parameters keep their meaning in the work.

    A method may bring in parameters of its own, such as an unknown gain.
    """
    problem, names = solution.read, solution.read.reader.names
    known = symbols_in([problem.givens, problem.assumed, solution.cases[0].results])
    names.symbols = {key: x for key, x in names.symbols.items() if x.name not in ("s", "z") and x in known}
    names.symbols |= {x.name: x for case in solution.cases for x in case.results.get("introduced", ())}


def _paper(solution: Solution, case: Case, checkpoints: list[Checkpoint], script: Script, is_answer: bool) -> Paper:
    assumed = {old: new.xreplace(case.substitution) for old, new in solution.read.substitution.items()}
    return Paper(
        statements_of(script),
        _setting(case),
        solution.read.reader,
        checkpoints,
        results=[result.name for result in solution.task.results],
        is_answer=is_answer,
        givens=case.givens,
        substitution=assumed | case.substitution,
        other_cases=[other.substitution for other in solution.cases if other is not case],
        boundaries=_boundaries([*(one.condition for one in solution.cases), *(c.value for c in checkpoints)]),
    )


def _setting(case: Case) -> Setting:
    sample_time, time = case.givens.get("T"), case.work.time
    whole = symbols_in(case.givens.get("t0")) if time.discrete else set()
    return Setting(case.work.granted, time, sample_time if is_scalar(sample_time) else None, frozenset(whole))


def _boundaries(values: Sequence[Any]) -> list[sp.Expr]:
    relations = (r for value in values if isinstance(value, sp.Basic) for r in value.atoms(sp.Rel))
    return sorted({relation.lhs - relation.rhs for relation in relations}, key=sp.default_sort_key)


def _checkpoints(solution: Solution, case: Case) -> list[Checkpoint]:
    """The task's own, and a plain one for each result that it does not describe."""
    facts = case.work.granted
    found = list(solution.task.checkpoints(case.results, facts, **case.givens))
    described = {checkpoint.key for checkpoint in found}
    plain = (sp.Basic, sp.MatrixBase, tuple, int, str, type(None))
    return found + [
        Checkpoint(result.name, (result.name,), case.results[result.name])
        for result in solution.task.results
        if result.name not in described and isinstance(case.results[result.name], plain)
    ]
