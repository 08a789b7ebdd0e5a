"""One problem of a sheet, solved or checked and rendered. This runs in a worker process."""

import json
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from symctrl.checking.check import check
from symctrl.derivation.blocks import Block, Prose
from symctrl.errors import SymctrlError
from symctrl.render import as_json, formats
from symctrl.render.document import Document, Section
from symctrl.render.notation import Notation
from symctrl.sheets.sheet import Entry
from symctrl.tasks import catalog
from symctrl.tasks.problem import read_problem
from symctrl.tasks.solving import solve
from symctrl.workers import Failure


@dataclass(frozen=True)
class Output:
    form: str
    notation: Notation


@dataclass(frozen=True)
class Part:
    """`status` is solved, set, right, wrong, undecided, unfinished, missing or failed."""

    status: str
    body: Any
    message: str = ""
    results: Mapping[str, Any] | None = None
    first_error: int | None = None


def _heading(entry: Entry, fallback: str = "") -> str:
    return f"{entry.number}. {entry.title or fallback or entry.task}"


def _part(entry: Entry, output: Output, status: str, document: Document, data: Mapping[str, Any]) -> Part:
    if output.form == "json":
        return Part(
            status, {"number": entry.number, "title": entry.title, "note": entry.note, "status": status, **data}
        )
    sections = (*([Section("", (Prose(entry.note),))] if entry.note else []), *document.sections)
    writer = formats.writer_for(output.form, output.notation, document.style)
    return Part(status, writer.document(replace(document, title=_heading(entry, document.title), sections=sections)))


def remark(entry: Entry, output: Output, status: str, reason: str) -> Part:
    """A problem for which there is nothing to show but a sentence."""
    lines = tuple(Prose(line.strip()) for line in reason.splitlines() if line.strip(" ^"))
    document = Document("", (Section("Not solved" if status == "failed" else "Not answered", lines, boxed=True),))
    return replace(_part(entry, output, status, document, {"task": entry.task, "error": reason}), message=reason)


def _givens(entry: Entry, earlier: Mapping[Hashable, Any]) -> dict[str, Any]:
    if entry.fault:
        raise SymctrlError(entry.fault)
    givens = dict(entry.givens)
    for key, (number, result) in entry.uses.items():
        source = earlier[number]
        if isinstance(source, Failure):
            raise SymctrlError(f"It needs the result of problem {number}, which was not solved.")
        if source.results[result] is None:
            raise SymctrlError(f"It needs {result} of problem {number}, and there is none.")
        givens[key] = source.results[result]
    return givens


def solved(entry: Entry, output: Output | None, keep_results: bool, earlier: Mapping[Hashable, Any]) -> Part:
    """With no `output`, only the results, for later problems to use."""
    givens = _givens(entry, earlier)
    derivation = solve(entry.task, **givens)
    if not derivation.verify():
        raise SymctrlError("Its answer failed the check, so it is not shown.")
    part = Part("solved", None) if output is None else _rendered(entry, output, "solved", derivation)
    return replace(part, results=derivation.results if keep_results else None)


def checked(entry: Entry, output: Output, hint: bool, earlier: Mapping[Hashable, Any]) -> Part:
    givens = _givens(entry, earlier)
    verdict = check(entry.task, hint=hint, **entry.attempt, **givens)
    doubt = "unfinished" if verdict.message.startswith("Unfinished") else "undecided"
    status = doubt if verdict.correct is None else "right" if verdict.correct else "wrong"
    return replace(_rendered(entry, output, status, verdict), message=verdict.message, first_error=verdict.first_error)


def _rendered(entry: Entry, output: Output, status: str, item: Any) -> Part:
    if output.form == "json":
        return _part(entry, output, status, Document("", ()), formats.json_of(item, output.notation))
    return _part(entry, output, status, formats.document_of(item, output.notation), {})


def stated(entry: Entry, output: Output, earlier: Mapping[Hashable, Any]) -> Part:
    """For the handout: nothing is solved, so an earlier result is only named."""
    if entry.fault:
        raise SymctrlError(entry.fault)
    task = catalog.load(entry.task)
    blocks: Sequence[Block] = [Prose(f"{key} = {value}") for key, value in entry.givens.items() if key != "method"]
    style = Document.style
    if not entry.uses:
        problem = read_problem(task, (), entry.givens)
        blocks, style = problem.statement, replace(style, decimals=problem.reader.names.decimals)
    borrowed = [
        Prose(f"As {key}, take the result {result} of problem {number}.")
        for key, (number, result) in entry.uses.items()
    ]
    method = (
        [Prose(f"Use the method: {entry.givens['method'].replace('_', ' ')}.")]
        if isinstance(entry.givens.get("method"), str)
        else []
    )
    wanted = Prose(f"Find: {task.summary[0].lower()}{task.summary[1:]}")
    document = Document(task.title, (Section("", (wanted, *blocks, *borrowed, *method)),), style)
    return _part(entry, output, "set", document, {"task": task.name, "given": entry.givens})


def bound(title: str, note: str, parts: Sequence[Part], output: Output) -> str:
    """The text of the whole file."""
    bodies = [part.body for part in parts]
    if output.form == "json":
        whole = {"version": as_json.VERSION, "title": title, "note": note, "problems": bodies}
        return json.dumps(whole, indent=2, ensure_ascii=output.notation.ascii) + "\n"
    opening = formats.writer_for(output.form, output.notation, Document.style).blocks([Prose(note)], 0)
    return formats.bound_together(title, [*opening, *bodies], output.form, output.notation)
