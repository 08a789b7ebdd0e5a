"""A class's answer files, checked against a sheet."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import replace

from symctrl.sheets.answers import Submission
from symctrl.sheets.jobs import checked
from symctrl.sheets.parts import Output, remark
from symctrl.sheets.pool import Job
from symctrl.sheets.sheet import Sheet
from symctrl.sheets.solving import Progress, in_place, needs_of, outcomes, results_job, used_numbers


def mark(sheet: Sheet, submissions: Sequence[Submission], output: Output, seconds: float, progress: Progress) -> None:
    """Fill in each submission's parts. The givens are always the sheet's own."""
    jobs = [results_job(entry) for entry in sheet.entries if entry.number in used_numbers(sheet)]
    for index, submission in enumerate(submissions):
        for entry in sheet.entries:
            if attempt := submission.attempts.get(entry.number):
                arguments = replace(entry, attempt=attempt), output
                jobs.append(Job((index, entry.number), checked, arguments, needs_of(entry)))
    found = outcomes(jobs, seconds, progress)
    for index, submission in enumerate(submissions):
        for entry in () if submission.fault else sheet.entries:
            if outcome := found.get((index, entry.number)):
                submission.parts.append(in_place(entry, outcome, output))
            else:
                submission.parts.append(remark(entry, output, "missing", "There is no answer to this problem."))


def summary(sheet: Sheet, submissions: Sequence[Submission]) -> str:
    """CSV, a row for each file."""
    count = len(sheet.entries)
    problems = [f"{entry.number}. {entry.title or entry.task}" for entry in sheet.entries]
    rows = [["file", "student", *problems, "right", "of", "remark"]]
    for one in submissions:
        cells = [part.status + (f" (line {part.first_error})" if part.first_error else "") for part in one.parts]
        right = "" if one.fault else str(sum(part.status == "right" for part in one.parts))
        rows.append([one.path, one.student, *(cells or ["unread"] * count), right, str(count), one.fault])
    buffer = io.StringIO()
    csv.writer(buffer, quoting=csv.QUOTE_ALL).writerows(map(_inert, row) for row in rows)
    return buffer.getvalue()


def _inert(cell: str) -> str:
    """No spreadsheet takes this for a formula, not even one that splits the line at semicolons."""
    cell = " ".join(cell.split())
    return re.sub(r"(^|[;,])(\W*?)(?=[-=+@＝＋－＠])", r"\1'\2", cell)
