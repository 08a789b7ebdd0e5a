"""The mark that a statement gets."""

from dataclasses import dataclass, field

from symctrl.checking.comparing.outcome import Written
from symctrl.derivation.blocks import Prose
from symctrl.derivation.display import Node
from symctrl.derivation.verdict import Status

SEVERITY: tuple[Status, ...] = ("correct", "follows", "unread", "wrong")


@dataclass
class Mark:
    """`remarks` may be shown as hints; `reveals` give right values away."""

    status: Status = "correct"
    shown: list[Node] = field(default_factory=list)
    remarks: list[Prose] = field(default_factory=list)
    reveals: list[Prose] = field(default_factory=list)
    advice: list[Prose] = field(default_factory=list)

    def merge(self, other: "Mark") -> "Mark":
        self.status = max(self.status, other.status, key=SEVERITY.index)
        for part in ("shown", "remarks", "reveals", "advice"):
            getattr(self, part).extend(item for item in getattr(other, part) if item not in getattr(self, part))
        return self


def unread(reason: str | Prose) -> Mark:
    return Mark("unread", remarks=[Prose(reason.replace("{}", "{ }")) if isinstance(reason, str) else reason])


def digits_remark(written: Written) -> list[Prose]:
    return [Prose(f"Right to {written.digits} digit{'s' * (written.digits != 1)}.")] if written.digits else []
