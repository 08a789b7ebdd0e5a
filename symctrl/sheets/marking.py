"""A class's answer files, checked against a sheet."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from symctrl.errors import suggestion
from symctrl.sheets import parts
from symctrl.sheets.parts import Output, Part
from symctrl.sheets.pool import Job
from symctrl.sheets.sheet import Form, Sheet
from symctrl.sheets.solving import Progress, in_place, needs_of, outcomes, used_numbers
from symctrl.sheets.typed_yaml import Item, load, plain

_FILE_KEYS = ("version", "student", "name", "title", "note", "systems", "answers", "problems")


@dataclass
class Submission:
    """One file. `attempts` are keyed by the problem's number; `fault` says why it could not be read."""

    path: str
    student: str = ""
    attempts: dict[int, dict[str, Any]] = field(default_factory=dict)
    fault: str = ""
    parts: list[Part] = field(default_factory=list)


def read_submission(text: str, path: str, sheet: Sheet) -> Submission:
    """Answers keyed by number, name or title; or a copy of the sheet with the answers filled in."""
    form, root = Form(path), load(text, path)
    top = {"answers": root} if isinstance(root.value, list) else form.mapping(root, "an answer file")
    form.require_version(top)
    labels = {
        label: entry.number
        for entry in sheet.entries
        for label in (entry.title, entry.name, str(entry.number))
        if label
    }
    listed = top.get("answers") or top.get("problems")
    if listed is not None:
        form.mapping(Item(top, root.line), "an answer file", _FILE_KEYS)
    answers = {key: item for key, item in top.items() if key not in _FILE_KEYS} if listed is None else listed.value
    pairs = (
        list(answers.items())
        if isinstance(answers, dict)
        else [(_label(item, n, sheet), item) for n, item in enumerate(answers or [], 1) if isinstance(item, Item)]
    )
    attempts = {}
    for label, item in pairs:
        number = labels.get(label) or labels.get(re.sub(r"(?i)^(?:problem|exercise)\s*|\.$", "", label))
        if number is None or number in attempts:
            raise form.error(
                item,
                f"problem {label} is answered twice."
                if number
                else f"the sheet has no problem {label}.{suggestion(label, labels)}",
            )
        attempts[number] = _attempt(form, item)
    return Submission(path, form.text(top, "student") or form.text(top, "name"), attempts)


def _label(item: Item, position: int, sheet: Sheet) -> str:
    """An item of a list says which problem it is for, or else its place does."""
    keys = item.value if isinstance(item.value, dict) else {}
    for key in ("problem", "number"):
        if key in keys:
            return str(keys[key].value)
    for key in ("name", "title"):
        numbers = [entry.number for entry in sheet.entries if key in keys and getattr(entry, key) == keys[key].value]
        if len(numbers) == 1:
            return str(numbers[0])
    return str(position)


def _attempt(form: Form, item: Item) -> dict[str, Any]:
    if isinstance(item.value, dict):
        found = form.attempt(item.value)
        for key in (key for key in item.value if not found and key not in ("answer", "work")):
            if hint := suggestion(key, ("answer", "work")):
                raise form.error(item.value[key], f"an answer has no key {key}.{hint}")
        return found
    is_work = isinstance(item.value, list) or "\n" in item.value.strip()
    return {"work" if is_work else "answer": plain(item)} if item.value else {}


def mark(
    sheet: Sheet, submissions: Sequence[Submission], output: Output, hint: bool, seconds: float, progress: Progress
) -> None:
    """Fill in each submission's parts. The givens are always the sheet's own."""
    jobs = [
        Job(e.number, parts.solved, (e, None, True), needs_of(e))
        for e in sheet.entries
        if e.number in used_numbers(sheet)
    ]
    for index, submission in enumerate(submissions):
        for entry in sheet.entries:
            if attempt := submission.attempts.get(entry.number):
                jobs.append(
                    Job(
                        (index, entry.number),
                        parts.checked,
                        (replace(entry, attempt=attempt), output, hint),
                        needs_of(entry),
                    )
                )
    found = outcomes(jobs, seconds, progress)
    for index, submission in enumerate(submissions):
        for entry in () if submission.fault else sheet.entries:
            outcome = found.get((index, entry.number))
            submission.parts.append(
                in_place(entry, outcome, output)
                if outcome
                else parts.remark(entry, output, "missing", "There is no answer to this problem.")
            )


def summary(sheet: Sheet, submissions: Sequence[Submission]) -> str:
    """CSV, a row for each file."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, quoting=csv.QUOTE_ALL)
    rows = [["file", "student", *(f"{e.number}. {e.title or e.task}" for e in sheet.entries), "right", "of", "remark"]]
    for one in submissions:
        cells = [part.status + (f" (line {part.first_error})" if part.first_error else "") for part in one.parts]
        right = "" if one.fault else str(sum(part.status == "right" for part in one.parts))
        rows.append(
            [
                one.path,
                one.student,
                *(cells or ["unread"] * len(sheet.entries)),
                right,
                str(len(sheet.entries)),
                one.fault,
            ]
        )
    writer.writerows([_inert(cell) for cell in row] for row in rows)
    return buffer.getvalue()


def _inert(cell: str) -> str:
    """No spreadsheet takes this for a formula, not even one that splits the line at semicolons."""
    cell = " ".join(cell.split())
    return re.sub(r"(^|[;,])(\W*?)(?=[-=+@＝＋－＠])", r"\1'\2", cell)
