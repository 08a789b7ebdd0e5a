"""The judgement of a hand calculation."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from symctrl.derivation.blocks import Block, Prose
from symctrl.derivation.display import Node
from symctrl.derivation.printable import Printable
from symctrl.derivation.step import Step
from symctrl.derivation.style import Style

Status = Literal["correct", "wrong", "follows", "unread"]


@dataclass(frozen=True, repr=False)
class Line:
    """One line of the work. `number` counts from 1, prose and blank lines included.

    `number`, `text`, `status` and `message` are public; `reading`, `remarks` and `style` are internal, and may change.
    """

    number: int
    text: str
    status: Status
    reading: tuple[Node, ...] = ()
    remarks: tuple[Prose, ...] = ()
    style: Style = Style()

    @property
    def message(self) -> str:
        """What there is to say about the line, as plain text."""
        return " ".join(Step(remark, style=self.style).title for remark in self.remarks)

    def __repr__(self) -> str:
        return f"<Line {self.number}: {self.status}>"


@dataclass(frozen=True, repr=False)
class Verdict(Printable):
    """`correct` is True, False, or None where the work is unfinished or could not be decided.

    >>> import symctrl
    >>> v = symctrl.check("expm", A="[0 1; -2 -3]", work=["det(sI - A) = s^2 - 3s + 2", "eigenvalues = 1, 2"])
    >>> v.correct, v.first_error, [line.status for line in v.lines]
    (False, 1, ['wrong', 'follows'])
    """

    correct: bool | None
    first_error: int | None
    lines: tuple[Line, ...]
    finished: bool
    message: str
    task: str | None = None
    given: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    _problem: tuple[Block, ...] = ()
    _style: Style = Style()

    def __repr__(self) -> str:
        return f"<Verdict: {self.message}>"
