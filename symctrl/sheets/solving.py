"""A whole sheet: which jobs it takes, and their parts in order."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from symctrl.sheets.handout import stated
from symctrl.sheets.jobs import checked, solved
from symctrl.sheets.parts import Output, Part, remark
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
    return remark(entry, output, "failed", outcome.reason) if isinstance(outcome, Failure) else outcome


def results_job(entry: Entry) -> Job:
    """For a problem whose solution is not shown, but is needed by later ones."""
    return Job(entry.number, solved, (entry, None, True), needs_of(entry))


def state_sheet(sheet: Sheet, output: Output, seconds: float, progress: Progress) -> list[Part]:
    """The handout."""
    found = outcomes([Job(entry.number, stated, (entry, output)) for entry in sheet.entries], seconds, progress)
    return [in_place(entry, found[entry.number], output) for entry in sheet.entries]


def solve_sheet(sheet: Sheet, output: Output, seconds: float, progress: Progress) -> list[Part]:
    """A problem that has an answer or work is checked instead."""
    used = used_numbers(sheet)
    shown = [
        Job(("checked", entry.number), checked, (entry, output), needs_of(entry))
        if entry.attempt
        else Job(entry.number, solved, (entry, output, entry.number in used), needs_of(entry))
        for entry in sheet.entries
    ]
    unshown = [results_job(entry) for entry in sheet.entries if entry.attempt and entry.number in used]
    found = outcomes([*unshown, *shown], seconds, progress)
    return [in_place(entry, found[job.key], output) for entry, job in zip(sheet.entries, shown, strict=True)]
