"""What the page asks for, worked out in a worker."""

import json
import re
from functools import lru_cache
from typing import Any

from symctrl.derivation.derivation import Derivation
from symctrl.derivation.style import Style
from symctrl.errors import SymctrlError
from symctrl.exercises import catalog as exercises
from symctrl.exercises.making import practice
from symctrl.reading.source import ReadError
from symctrl.render import document, formats
from symctrl.tasks import catalog
from symctrl.tasks.declaration import Task
from symctrl.tasks.givens import chosen
from symctrl.tasks.problem import read_problem
from symctrl.tasks.solving import solve, within_depth
from symctrl.web import api
from symctrl.web.query import Keys, Query, task_of
from symctrl.web.typeset import WIDEST, PageWriter

PROBLEM: Keys = {**api.PROBLEM, "width": (int,)}
ATTEMPT: Keys = {**api.ATTEMPT, "width": (int,)}
STEP: Keys = {**PROBLEM, "path": (list,)}
DOWNLOAD: Keys = {**PROBLEM, "format": (str,)}
EXERCISE: Keys = {"task": (str,), "seed": (int,), "level": (int,), "width": (int,)}
_SUBJECT_WORDS = 4  # a given that a message names this early is what it is about


def reading(query: Query) -> dict[str, Any]:
    """The problem as it is read. Text that is still being typed is often faulty, so a fault is an answer too."""
    task = catalog.load(task_of(query))
    try:
        with within_depth():
            problem = read_problem(task, (), query["given"])
    except SymctrlError as error:
        return {"fault": _fault(error, task, query["given"])}
    writer = _writer(query, problem.reader.style(problem.givens.values()))
    return {"html": writer.html(problem.statement), "notes": problem.reader.names.notes, "method": problem.method}


def _fault(error: SymctrlError, task: Task, given: dict[str, Any]) -> dict[str, Any]:
    """The message, with the field that it is about and the stretch of its text, where these are known."""
    if isinstance(error, ReadError) and (source := error.source):
        holders = [name for name, text in given.items() if isinstance(text, str) and source.text in text]
        if not holders:  # the text was rewritten before it was read
            return {"message": str(error), "key": source.label}
        key = source.label if source.label in holders else holders[0]
        span = [given[key].find(source.text) + end for end in error.span]
        return {"message": f"Cannot read {key}: {error.reason}", "key": key, "span": span}
    named = (word for word in re.findall(r"\w+", str(error))[:_SUBJECT_WORDS] if word in task.keys or word in given)
    return {"message": str(error), "key": next(named, None)}


def solution(query: Query) -> dict[str, Any]:
    return _typeset(query)[0]


def figures(query: Query) -> list[str]:
    _, writer = _typeset(query)
    return [draw() for draw in writer.postponed]


def step_latex(query: Query) -> dict[str, str]:
    """`path` holds the index of a step, then that of its substep, and so on."""
    try:
        first, *deeper = query["path"]
        step = _derivation(query).steps[first]
        for index in deeper:
            step = step.substeps[index]
    except SymctrlError:
        raise
    except (LookupError, TypeError, ValueError):
        raise SymctrlError("There is no such step.") from None
    return {"latex": step.latex()}


def file_text(query: Query) -> str:
    form = chosen("format", query.get("format"), ("tex", "pdf", "html", "md"))
    return formats.file_text(_derivation(query), formats.ENDINGS[f".{form}"])


def marks(query: Query) -> dict[str, Any]:
    verdict = api.verdict_on(query)
    writer = _writer(query, verdict._style)
    return {
        "correct": verdict.correct,
        "message": verdict.message,
        "notes": verdict.notes,
        "lines": [writer.marked(line) for line in verdict.lines],
    }


def exercise(query: Query) -> dict[str, Any]:
    problem = practice(task_of(query), seed=query.get("seed"), level=query.get("level", 1))
    return {
        "given": problem.given,
        "question": problem.question,
        "sample": exercises.EXERCISES[problem.task].sample,
        **reading(query | {"given": problem.given}),
    }


def _writer(query: Query, style: Style) -> PageWriter:
    return PageWriter(style, query.get("width", WIDEST))


def _typeset(query: Query) -> tuple[dict[str, Any], PageWriter]:
    derivation = _derivation(query)
    content = document.of_derivation(derivation, "answer")
    writer = _writer(query, content.style)
    _, *closing = content.sections
    typeset = {
        "method": derivation.method and document.in_words(derivation.method),
        "notes": derivation.notes,
        "verified": derivation.verify(),
        "steps": [writer.tree(step) for step in derivation.steps],
        "closing": [
            {"heading": part.heading, "isAnswer": part.boxed, "html": writer.html(part.blocks, 1)} for part in closing
        ],
    }
    return typeset, writer


def _derivation(query: Query) -> Derivation:
    return _remembered(task_of(query), json.dumps(query["given"]))


@lru_cache(maxsize=8)
def _remembered(task: str, given: str) -> Derivation:
    """The page comes back for a solution's figures, its LaTeX and its files."""
    return solve(task, **json.loads(given))
