"""One problem of a sheet, solved or checked. This runs in a worker process."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

from symctrl.checking.check import check
from symctrl.derivation.verdict import Verdict
from symctrl.errors import SymctrlError
from symctrl.render import formats
from symctrl.render.document import Document
from symctrl.sheets.parts import Output, Part, part_of
from symctrl.sheets.sheet import Entry
from symctrl.tasks.solving import solve
from symctrl.workers import Failure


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
