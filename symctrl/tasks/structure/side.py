"""The two dual sides of a system. Work is done on the input side, and a `Side` puts it into words and letters."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.systems import StateSpace, dual
from symctrl.derivation.display import DOTS, Grid, Name, Node, name, power, times
from symctrl.errors import SymctrlError


@dataclass(frozen=True)
class Side:
    """What is observable in a model is controllable in its dual, so one calculation serves both."""

    observing: bool
    adjective: str
    noun: str
    weaker: str
    signal: str
    verb: str
    letter: str
    line: str
    index: str

    @property
    def subspace(self) -> str:
        return "unobservable subspace" if self.observing else "controllable subspace"

    @property
    def other(self) -> "Side":
        return CONTROL if self.observing else OBSERVE

    def require_matrix(self, model: StateSpace) -> None:
        if self.letter not in model.matrices:
            raise SymctrlError(f"{self.letter} is missing: {self.noun} depends on the {self.signal} matrix.")

    def pair(self, model: StateSpace) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
        """A and B, or the transposes of A and C."""
        self.require_matrix(model)
        seen = dual(model) if self.observing else model
        return seen.A, seen.matrices["B"]

    def turned(self, matrix: Any) -> Any:
        """A matrix of the input side as this side has it, and back."""
        return matrix.transpose() if self.observing else matrix

    def product(self, *factors: Any) -> Node:
        """The factors in the input side's order: A, B gives AB or CA."""
        return times(*(factors[::-1] if self.observing else factors))

    def beside(self, parts: list[Node]) -> Grid:
        """Blocks side by side, or one above the other."""
        return Grid(tuple((part,) for part in parts) if self.observing else (tuple(parts),))

    def matrix_name(self, meaning: Any = None) -> Name:
        """M_c or M_o, the controllability or observability matrix."""
        return name(f"M_{self.index}", meaning)

    def block_name(self, count: int, model: StateSpace | None = None) -> Node:
        """A^count B or C A^count; with a model, the letters have their meanings."""
        A, B = (name(letter, model and model.matrices[letter]) for letter in ("A", self.letter))
        return self.product(power(A, count), B)

    def gramian_name(self, meaning: Any = None) -> Name:
        return name(f"W_{self.index}", meaning)

    def pattern(self, order: int, letters: tuple[Node, Node] | None = None) -> Grid:
        """[B  AB  A^2 B], or its dual; with `letters`, of another pair."""
        A, B = letters or (name("A"), name(self.letter))
        parts = [self.product(power(A, n), B) for n in range(order)]
        return self.beside(parts if order <= 4 else [*parts[:2], DOTS, parts[-1]])


CONTROL = Side(False, "controllable", "controllability", "stabilizable", "input", "reach", "B", "column", "c")
OBSERVE = Side(True, "observable", "observability", "detectable", "output", "see", "C", "row", "o")
