"""The rendered parts of a sheet, one for each problem, and the file that they make together."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from symctrl.derivation.blocks import Prose
from symctrl.derivation.style import Style
from symctrl.render import as_json, formats
from symctrl.render.document import Document, Section
from symctrl.render.notation import Notation
from symctrl.sheets.sheet import Entry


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


def whole_file(title: str, note: str, parts: Sequence[Part], output: Output) -> str:
    bodies = [part.body for part in parts]
    if output.form == "json":
        whole = {"version": as_json.VERSION, "title": title, "note": note, "problems": bodies}
        return json.dumps(whole, indent=2, ensure_ascii=output.notation.ascii) + "\n"
    opening = formats.writer_for(output.form, output.notation, Style()).blocks([Prose(note)], 0)
    return formats.bound_together(title, [*opening, *bodies], output.form, output.notation)
