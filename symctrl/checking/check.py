"""`check`: an answer or worked lines, against a task or by themselves."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl import limits
from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.systems import symbols_in
from symctrl.algebra.time import CONTINUOUS, DISCRETE
from symctrl.checking.comparing.outcome import Setting
from symctrl.checking.desk import Desk
from symctrl.checking.marking.chains import definitions_first, is_finished, mark_statement, omissions
from symctrl.checking.marks import SEVERITY, Mark, unread
from symctrl.checking.page.blocks import block_names, with_products
from symctrl.checking.page.lines import RawLine, read_lines
from symctrl.checking.page.objects import as_text
from symctrl.checking.page.phrases import with_own_phrases
from symctrl.checking.page.statements import Statement, statements
from symctrl.checking.page.units import with_unit_marks, without_marks
from symctrl.derivation.blocks import Prose, say
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.display import Node
from symctrl.derivation.style import Style
from symctrl.derivation.verdict import Line, Verdict
from symctrl.errors import SymctrlError
from symctrl.reading.assumptions import read_assumptions
from symctrl.reading.reader import Reader
from symctrl.tasks import catalog
from symctrl.tasks.cases import Case
from symctrl.tasks.problem import read_problem
from symctrl.tasks.solving import Solution, within_depth

Script = list[tuple[RawLine, list[Statement]]]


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


def _script(lines: Sequence[RawLine], checkpoints: Sequence[Checkpoint], reader: Reader) -> Script:
    words = {
        name
        for c in checkpoints
        for name in (c.key, *c.names)
        if re.fullmatch(r"[a-zA-Z][a-z_ ]{2,}", name) and name not in ("lambda", "omega", "Phi", "chi", "Lambda")
    }
    names = {symbol.name for symbol in reader.names.symbols.values()}
    labels = sorted(words, key=len, reverse=True)
    marked = with_unit_marks if any(checkpoint.unit for checkpoint in checkpoints) else str
    blocks = block_names(checkpoints)
    texts = (with_own_phrases(with_products(line.text, blocks), checkpoints) for line in lines)
    script = [(line, statements(marked(text), labels, names)) for line, text in zip(lines, texts, strict=True)]
    reader.survey(without_marks(member) for _, found in script for statement in found for member in statement.members)
    if checkpoints and names:  # ac is a product of the parameters a and c, so acw is not made of a name ac
        product = re.compile(f"(?:{'|'.join(map(re.escape, names))}){{2,}}")
        reader.names.alone -= {
            word for word in reader.names.alone - names if len(word) < 12 and product.fullmatch(word)
        }
    return [(line, found) for line, found in script if found]


def _check_algebra(lines: list[RawLine], arguments: tuple[Any, ...], givens: dict[str, Any], hint: bool) -> Verdict:
    if arguments or givens.keys() - {"assume"}:
        raise SymctrlError("Givens need a task. Without one, define the names in the work itself.")
    reader = Reader(givens)
    facts = Facts(read_assumptions(reader, givens.get("assume")))
    page = "\n".join(line.text for line in lines)
    time = (
        DISCRETE
        if re.search(r"\[\s*[kn]\b|\^\s*[({]?\s*k\b", page) and not re.search(r"(?<![A-Za-z\\])\d*t\b", page)
        else CONTINUOUS
    )
    script = _script(lines, [], reader)
    desk = Desk([], [], Setting(facts, time), reader, {}, [s for _, found in script for s in found], False)
    marks = [_mark_line(desk, found) for _, found in script]
    return _verdict(script, marks, is_finished(desk, []), hint, Style(time.discrete), notes=tuple(reader.names.notes))


def _mark_line(desk: Desk, found: Sequence[Statement]) -> Mark:
    mark = Mark()
    for statement in definitions_first(desk, found):
        mark.merge(mark_statement(desk, statement))
    return mark


def _check_task(solution: Solution, lines: list[RawLine], is_answer: bool, hint: bool) -> Verdict:
    task, reader = solution.task, solution.read.reader
    names = [result.name for result in task.results]
    endings = task.endings or ((names[0],),)
    known = symbols_in([solution.read.givens, solution.read.assumed, solution.cases[0].results])
    reader.names.symbols = {
        key: x for key, x in reader.names.symbols.items() if x.name not in ("s", "z") and x in known
    }
    # A method may bring in parameters of its own, such as an unknown gain.
    reader.names.symbols |= {x.name: x for case in solution.cases for x in case.results.get("introduced", ())}
    per_case = [_checkpoints(solution, case) for case in solution.cases]
    script = _script(lines, per_case[0], reader)
    marks: list[list[tuple[Case, Mark]]] = [[] for _ in script]
    finished = []
    for case, checkpoints in zip(solution.cases, per_case, strict=True):
        setting = Setting(case.work.facts.plus(*case.work.taken.values()), case.work.time)
        substitution = {
            old: new.xreplace(case.substitution) for old, new in solution.read.substitution.items()
        } | case.substitution
        desk = Desk(
            checkpoints, names, setting, reader, substitution, [s for _, found in script for s in found], is_answer
        )
        applies = True
        for own, (_, found) in zip(marks, script, strict=True):
            heading = _case_heading(desk, found) if len(solution.cases) > 1 else None
            if heading is not None:
                (applies, shown), found = heading, [statement for statement in found if not statement.supposed]
                own += [] if found else [(case, Mark(shown=[shown]))]
            if applies and found:
                own.append((case, _mark_line(desk, found)))
        finished.append(is_finished(desk, endings))
        if finished[-1] and marks and (omitted := omissions(desk)).status == "wrong":
            marks[-1].append((case, omitted))
    derivation = solution.derivation()
    combined = [_across_cases(own, len(solution.cases) > 1) for own in marks]
    extras = {"task": task.name, "given": derivation.given, "notes": derivation.notes, "_problem": solution.problem()}
    return _verdict(script, combined, all(finished), hint, replace(solution.style, decimals=False), **extras)


def _checkpoints(solution: Solution, case: Case) -> list[Checkpoint]:
    """The task's own, and a plain one for each result that it does not describe."""
    facts = case.work.facts.plus(*case.work.taken.values())
    found = list(solution.task.checkpoints(case.results, facts, **case.givens))
    described = {checkpoint.key for checkpoint in found}
    plain = (sp.Basic, sp.MatrixBase, tuple, int, str, type(None))
    return found + [
        Checkpoint(result.name, (result.name,), case.results[result.name])
        for result in solution.task.results
        if result.name not in described and isinstance(case.results[result.name], plain)
    ]


def _case_heading(desk: Desk, found: Sequence[Statement]) -> tuple[bool, Node] | None:
    """Whether a line such as "For zeta < 1:" takes in this case; None if the line is no such heading."""
    supposed = [statement for statement in found if statement.supposed]
    if not supposed:
        return None
    text = " and ".join(s.members[1] if s.kind == "condition" else " = ".join(s.members) for s in supposed)
    try:
        reading = desk.evaluation.read(text, "condition")
        if reading.unknowns or re.match(r"\s*(?:[szt]|λ|\\lambda)\s*=", text):
            return None
        condition = sp.S(reading.right.value)
        return any(
            Point(values)(condition) for values in desk.setting.facts.points(condition.free_symbols, 4)
        ), reading.shown
    except (SymctrlError, NoValue):
        return None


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


def _verdict(script: Script, marks: Sequence[Mark], finished: bool, hint: bool, style: Style, **extras: Any) -> Verdict:
    lines = []
    for (raw, _), mark in zip(script, marks, strict=True):
        follows = [Prose("This follows from an earlier slip.")] * (mark.status == "follows")
        remarks = (*follows, *mark.remarks, *(mark.advice if hint else mark.reveals))
        lines.append(Line(raw.number, raw.typed, mark.status, tuple(mark.shown), remarks, style))
    wrong = [line.number for line in lines if line.status == "wrong"]
    doubtful = [line.number for line in lines if line.status != "correct"]
    correct = False if wrong else True if finished and lines and not doubtful else None
    return Verdict(
        correct,
        wrong[0] if wrong else None,
        tuple(lines),
        finished,
        _summary(lines, wrong, doubtful, finished),
        _style=style,
        **extras,
    )


def _summary(lines: Sequence[Line], wrong: list[int], doubtful: list[int], finished: bool) -> str:
    if wrong:
        return "Wrong." if len(lines) == 1 else f"Wrong: the first slip is in line {wrong[0]}."
    if not lines:
        return "Undecided: I found no formula."
    if doubtful:
        rest = " The answer itself is right." * finished
        return f"Undecided: I could not read or decide line {', '.join(map(str, dict.fromkeys(doubtful)))}.{rest}"
    if not finished:
        return "Unfinished: right so far, but it stops short of a final answer."
    rounding = [remark.text for line in lines[-1:] for remark in line.remarks if remark.text.startswith("Right")]
    return rounding[0] if rounding else "Right."
