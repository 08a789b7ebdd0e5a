"""What a name stands for, and what one side of a line comes to."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from symctrl.checking.comparing.outcome import Written
from symctrl.derivation.display import Node


@dataclass(frozen=True)
class Meaning:
    """What a name stands for: as the writer has it, and as it should be. It is `given` if they never wrote it.

    The `unit` of an angle says whether the values are in degrees or in radians.
    `doubt` is how far the rounding of the decimals that define it moves it, as in a variant of `Written`.
    """

    theirs: Any
    right: Any
    variable: sp.Symbol | None = None
    slip: bool = False
    rounded: bool = False
    given: bool = False
    unit: str = ""
    doubt: Any = 0


@dataclass
class Reading:
    """One side of a line. `right` takes each name as it should be, and `theirs` as it was written."""

    shown: Node
    right: Written
    theirs: Written
    terms: Callable[[], list[Any]] = list
    slip: bool = False
    rounded: bool = False
    explicit: bool = True
    unknowns: set[sp.Symbol] = field(default_factory=set)
    typed: str = ""
    in_radians: bool = False

    @property
    def is_rounded(self) -> bool:
        """By its own decimals, or by those of a name in it."""
        return self.rounded or bool(self.theirs.variants)

    def through(self, change: Callable[[Any], Any]) -> "Reading":
        right = self.right.through(change)
        return replace(self, right=right, theirs=right if self.theirs is self.right else self.theirs.through(change))


@dataclass
class Glossary:
    """The names that a formula may use. `key` gives all spellings of a label one form.

    `compounds` are formulas such as T^-1 to which the writer has given a value of their own.
    `fixed` are values such as y[-1] and Φ(T, 0), which no formula in one variable gives.
    """

    key: Callable[[str], str]
    meanings: dict[str, Meaning] = field(default_factory=dict)
    compounds: dict[str, Meaning] = field(default_factory=dict)
    fixed: dict[str, Meaning] = field(default_factory=dict)
