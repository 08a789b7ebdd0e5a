"""A whole sheet: which jobs it takes, and their parts in order."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from symctrl.sheets import parts
from symctrl.sheets.parts import Output, Part
from symctrl.sheets.pool import Job, run_jobs
from symctrl.sheets.sheet import Entry, Sheet
from symctrl.workers import Failure

Progress = Callable[[int, int], None]


def needs_of(entry: Entry) -> tuple[int, ...]:
    return tuple({number for number, _ in entry.uses.values()})


def used_numbers(sheet: Sheet) -> set[int]:
    return {number for entry in sheet.entries for number in needs_of(entry)}


def outcomes(jobs: Sequence[Job], seconds: float, progress: Progress) -> dict[Hashable, Any]:
    found = {}
    for key, outcome in run_jobs(jobs, seconds):
        found[key] = outcome
        progress(len(found), len(jobs))
    return found


def in_place(entry: Entry, outcome: Part | Failure, output: Output) -> Part:
    return parts.remark(entry, output, "failed", outcome.reason) if isinstance(outcome, Failure) else outcome


def solve_sheet(
    sheet: Sheet, output: Output, problems_only: bool, hint: bool, seconds: float, progress: Progress
) -> list[Part]:
    used = used_numbers(sheet)
    jobs, keys = [], []
    for entry in sheet.entries:
        keys.append(("checked", entry.number) if entry.attempt and not problems_only else entry.number)
        if problems_only:
            jobs.append(Job(entry.number, parts.stated, (entry, output)))
            continue
        if entry.attempt:
            jobs.append(Job(keys[-1], parts.checked, (entry, output, hint), needs_of(entry)))
        if not entry.attempt or entry.number in used:
            arguments = entry, None if entry.attempt else output, entry.number in used
            jobs.append(Job(entry.number, parts.solved, arguments, needs_of(entry)))
    found = outcomes(jobs, seconds, progress)
    return [in_place(entry, found[key], output) for entry, key in zip(sheet.entries, keys, strict=True)]
