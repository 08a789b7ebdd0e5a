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
    doubtful = [line.number for line in lines if line.status != "correct"]
    correct = False if wrong else True if finished and lines and not doubtful else None
    return Verdict(
        correct,
        wrong[0] if wrong else None,
        tuple(lines),
        finished,
        _summary(lines, wrong, doubtful, finished),
        _style=style,
        **extras,
    )


def _summary(lines: Sequence[Line], wrong: list[int], doubtful: list[int], finished: bool) -> str:
    if wrong:
        return "Wrong." if len(lines) == 1 else f"Wrong: the first slip is in line {wrong[0]}."
    if not lines:
        return "Undecided: I found no formula."
    if doubtful:
        rest = " The answer itself is right." * finished
        return f"Undecided: I could not read or decide line {', '.join(map(str, dict.fromkeys(doubtful)))}.{rest}"
    if not finished:
        return "Unfinished: right so far, but it stops short of a final answer."
    rounding = [remark.text for line in lines[-1:] for remark in line.remarks if remark.text.startswith("Right")]
    return rounding[0] if rounding else "Right."
