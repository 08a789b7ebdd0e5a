"""The mark that a statement gets."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import sympy as sp

from symctrl.checking.comparing.outcome import Written
from symctrl.checking.page.statements import Statement
from symctrl.derivation.blocks import Prose
from symctrl.derivation.display import Node
from symctrl.derivation.verdict import Status

SEVERITY: tuple[Status, ...] = ("correct", "follows", "unread", "wrong")
UNPROVED = "I could neither prove nor refute this, so it counts as neither right nor wrong."


@dataclass
class Mark:
    """`remarks` may be shown as hints; `reveals` give right values away; `rounding` is the remark on decimals.

    A member of a chain `carries_slip` to the next one if it is wrong, or made of something wrong.
    One that `explains` a slip has noted what the writer took from it, and so takes the place of the plain one.
    The `excused` statements would be wrong but for the unfamiliar words beside them.
    """

    status: Status = "correct"
    shown: list[Node] = field(default_factory=list)
    remarks: list[Prose] = field(default_factory=list)
    reveals: list[Prose] = field(default_factory=list)
    advice: list[Prose] = field(default_factory=list)
    rounding: str = ""
    carries_slip: bool = False
    explains: bool = False
    excused: list[Statement] = field(default_factory=list)

    @property
    def stands(self) -> bool:
        """Whether the statement has no fault of its own."""
        return self.status in ("correct", "follows")

    def merge(self, other: "Mark") -> "Mark":
        self.status = max(self.status, other.status, key=SEVERITY.index)
        self.rounding = self.rounding or other.rounding
        for part in ("shown", "remarks", "reveals", "advice", "excused"):
            getattr(self, part).extend(item for item in getattr(other, part) if item not in getattr(self, part))
        return self


def unread(reason: str, carries_slip: bool = False) -> Mark:
    return Mark("unread", remarks=[Prose(reason.replace("{}", "{ }"))], carries_slip=carries_slip)


def in_a_list(letters: Iterable[sp.Symbol]) -> str:
    return ", ".join(sorted(letter.name for letter in letters))


def undefined(letters: Iterable[sp.Symbol]) -> Mark:
    return unread(f"I do not know what is meant by {in_a_list(letters)}. Define names on an earlier line.")


def right_to_its_digits(written: Written) -> Mark:
    if not written.digits:
        return Mark()
    return rounded(f"Right to {written.digits} digit{'s' * (written.digits != 1)}.")


def rounded(remark: str) -> Mark:
    return Mark(remarks=[Prose(remark)], rounding=remark)
