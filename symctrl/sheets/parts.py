"""One problem of a sheet, solved or checked and rendered. This runs in a worker process."""

import json
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from symctrl.checking.check import check
from symctrl.derivation.blocks import Prose
from symctrl.derivation.verdict import Verdict
from symctrl.errors import SymctrlError
from symctrl.render import as_json, formats
from symctrl.render.document import Document, Section
from symctrl.render.notation import Notation
from symctrl.sheets.sheet import Entry
from symctrl.tasks.solving import solve
from symctrl.workers import Failure


@dataclass(frozen=True)
class Output:
    """With `hint`, a verdict keeps the right values to itself."""

    form: str
    notation: Notation
    hint: bool = False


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


def part_of(entry: Entry, output: Output, status: str, document: Document, data: Mapping[str, Any]) -> Part:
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
    return replace(part_of(entry, output, status, document, {"task": entry.task, "error": reason}), message=reason)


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


def checked(entry: Entry, output: Output, earlier: Mapping[Hashable, Any]) -> Part:
    givens = _givens(entry, earlier)
    verdict = check(entry.task, hint=output.hint, **entry.attempt, **givens)
    return replace(
        _rendered(entry, output, _status(verdict), verdict), message=verdict.message, first_error=verdict.first_error
    )


def _status(verdict: Verdict) -> str:
    if verdict.correct is not None:
        return "right" if verdict.correct else "wrong"
    is_right_so_far = verdict.lines and all(line.status == "correct" for line in verdict.lines)
    return "unfinished" if is_right_so_far else "undecided"


def _rendered(entry: Entry, output: Output, status: str, item: Any) -> Part:
    if output.form == "json":
        return part_of(entry, output, status, Document("", ()), formats.json_of(item, output.notation))
    return part_of(entry, output, status, formats.document_of(item, output.notation), {})


def bound(title: str, note: str, parts: Sequence[Part], output: Output) -> str:
    """The text of the whole file."""
    bodies = [part.body for part in parts]
    if output.form == "json":
        whole = {"version": as_json.VERSION, "title": title, "note": note, "problems": bodies}
        return json.dumps(whole, indent=2, ensure_ascii=output.notation.ascii) + "\n"
    opening = formats.writer_for(output.form, output.notation, Document.style).blocks([Prose(note)], 0)
    return formats.bound_together(title, [*opening, *bodies], output.form, output.notation)
