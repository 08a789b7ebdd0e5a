"""From the marks of the lines to the verdict."""

from collections.abc import Sequence
from typing import Any

from symctrl.checking.marks import Mark
from symctrl.checking.script import Script
from symctrl.derivation.blocks import Prose
from symctrl.derivation.style import Style
from symctrl.derivation.verdict import Line, Verdict


def verdict(script: Script, marks: Sequence[Mark], finished: bool, hint: bool, style: Style, **extras: Any) -> Verdict:
    lines = []
    for (raw, _), mark in zip(script, marks, strict=True):
        follows = [Prose("This follows from an earlier slip.")] * (mark.status == "follows")
        remarks = (*follows, *mark.remarks, *(mark.advice if hint else mark.reveals))
        lines.append(Line(raw.number, raw.typed, mark.status, tuple(mark.shown), remarks, style))
    wrong = [line.number for line in lines if line.status == "wrong"]
    correct, message = _judgement(lines, finished)
    if correct and marks[-1].rounding:
        message = marks[-1].rounding
    return Verdict(correct, wrong[0] if wrong else None, tuple(lines), finished, message, _style=style, **extras)


def _judgement(lines: Sequence[Line], finished: bool) -> tuple[bool | None, str]:
    if wrong := next((line for line in lines if line.status == "wrong"), None):
        return False, "Wrong." if len(lines) == 1 else f"Wrong: the first slip is in line {wrong.number}."
    if not lines:
        return None, "Undecided: I found no formula."
    if doubtful := dict.fromkeys(str(line.number) for line in lines if line.status != "correct"):
        rest = " The answer itself is right." if finished else ""
        return None, f"Undecided: I could not read or decide line {', '.join(doubtful)}.{rest}"
    if not finished:
        return None, "Unfinished: right so far, but it stops short of a final answer."
    return True, "Right."
