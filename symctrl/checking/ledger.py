"""What the writer has written so far, and what follows from it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sympy.polys.polyerrors import BasePolynomialError

from symctrl.algebra.premises import Undecided
from symctrl.checking.comparing.outcome import Written
from symctrl.derivation.checkpoint import Checkpoint

# What a rule may run into when it is given a writer's values, which can be of any shape.
NO_RESULT = (
    ArithmeticError,
    AttributeError,
    LookupError,
    TypeError,
    ValueError,
    NotImplementedError,
    Undecided,
    BasePolynomialError,
)


@dataclass(frozen=True)
class Entry:
    """`right` is what it should have been, where that is known. A `slip` is wrong, or follows from something wrong."""

    written: Written
    right: Any = None
    slip: bool = False
    rounded: bool = False
    explicit: bool = True

    @classmethod
    def of_parts(cls, written: Written, right: Any, parts: Sequence["Entry"]) -> "Entry":
        slip, rounded = any(part.slip for part in parts), any(part.rounded for part in parts)
        return cls(written, right, slip, rounded, all(part.explicit for part in parts))

    @property
    def departs(self) -> bool:
        return self.slip or self.rounded or self.right is None or self.written.value != self.right


@dataclass
class Ledger:
    """Entries are keyed by checkpoint, or by the label that the writer used. A part has its place behind a dot.

    `coming` has the last value that the work gives, further down too, to each checkpoint that is not unique.
    """

    checkpoints: Mapping[str, Checkpoint]
    entries: dict[str, Entry] = field(default_factory=dict)
    coming: dict[str, Any] = field(default_factory=dict)

    @property
    def has_units(self) -> bool:
        return any(checkpoint.unit for checkpoint in self.checkpoints.values())

    def own_key(self, name: str) -> str:
        """A writer's constant A is kept apart from the checkpoint A."""
        return f"own {name}" if name in self.checkpoints else name

    def items(self, key: str) -> dict[int, Entry]:
        """The members of a list that have been written, by their numbers."""
        parts = ((own.partition("."), entry) for own, entry in self.entries.items())
        return {int(number): entry for (whole, _, number), entry in parts if whole == key and number.isdigit()}

    def followers(self, checkpoint: Checkpoint) -> Iterator[tuple[Any, "View"]]:
        """The values that its rules give from the writer's own, where those depart from ours."""
        for rule in checkpoint.rules:
            view = View(self, hidden={checkpoint.key})
            try:
                value = rule(view)
            except NO_RESULT:
                continue
            if value is not None and view.used:
                yield value, view


class View:
    """A `Seen` that remembers which of the writer's departures it handed out."""

    def __init__(
        self,
        ledger: Ledger,
        hidden: set[str] | None = None,
        moved: Mapping[str, Any] | None = None,
        is_rounded: bool = False,
    ) -> None:
        self.ledger, self.hidden, self.moved, self.is_rounded = ledger, hidden or set(), moved or {}, is_rounded
        self.used: dict[str, Entry] = {}

    @property
    def has_rounding(self) -> bool:
        return any(entry.rounded for entry in self.used.values())

    @property
    def has_slip(self) -> bool:
        return any(entry.slip for entry in self.used.values())

    def _entry(self, key: str) -> Entry | None:
        if key in self.hidden:
            return None
        is_label = key not in self.ledger.checkpoints  # whose key has no brackets
        return self.ledger.entries.get(key.replace("(", "").replace(")", "") if is_label else key)

    def written(self, key: str) -> Any:
        entry = self._entry(key)
        if entry is None:
            return None
        if entry.departs:
            self.used[key] = entry
        return self.moved.get(key, entry.written.value)

    def accepted(self, key: str) -> Any:
        entry = self._entry(key)
        return None if entry is None or entry.slip else self.written(key)

    def coming(self, key: str) -> Any:
        return self.ledger.coming.get(key)

    def truth(self, key: str) -> Any:
        return self.ledger.checkpoints[key].value

    def __getitem__(self, key: str) -> Any:
        if self._entry(key) is not None:
            return self.written(key)
        checkpoint = self.ledger.checkpoints[key]
        for rule in checkpoint.rules if self.ledger.entries and key not in self.hidden else ():
            inner = View(self.ledger, self.hidden | {key}, self.moved)
            try:
                value = rule(inner)
            except NO_RESULT:
                continue
            is_rescaled = inner.used and checkpoint.compare == "scaled"
            if value is not None and (inner.has_slip or inner.has_rounding or is_rescaled):
                self.used |= inner.used
                return value
        return checkpoint.value
