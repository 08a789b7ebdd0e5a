"""Values that right work meets and then rejects, such as the other root of a quadratic."""

from typing import Any

from symctrl.algebra.shapes import is_matrix
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.marks import Mark
from symctrl.checking.subjects import CheckpointSubject, Subject
from symctrl.derivation.blocks import Prose


def mark_candidate(desk: Desk, subject: Subject, reading: Reading) -> Mark | None:
    """Such a value passes in a list beside the right one, or where another statement settles the matter."""
    if not isinstance(subject, CheckpointSubject) or subject.target.entry or not subject.checkpoint.candidates:
        return None
    checkpoint, written = subject.checkpoint, reading.right
    listed = [written] if isinstance(checkpoint.value, tuple) else written.members()

    def among(value: Written, options: Any) -> bool:
        sized = (o for o in options if not is_matrix(o) or len(o) == 1 or is_matrix(value.value))
        return any(compare(value, Written(option), desk.setting, checkpoint.compare).same for option in sized)

    if not all(among(value, (checkpoint.value, *checkpoint.candidates)) for value in listed):
        return None
    if len(listed) == 1 and among(written, [checkpoint.value]):
        return None
    if not desk.is_given_twice(checkpoint.key) and (desk.is_answer or len(listed) == 1):
        return None
    return Mark(remarks=[Prose("Right as a step on the way; the work must still settle on one value.")])
