"""What the marking of a statement leaves behind for those that follow, besides the ledger's values."""

from copy import copy
from dataclasses import dataclass, field, fields
from typing import NamedTuple

import sympy as sp

from symctrl.checking.comparing.outcome import Written
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.page.statements import Statement
from symctrl.checking.subjects import Subject
from symctrl.reading.scope import spelling_key


@dataclass
class Ansatz:
    """A formula whose constants are still to be written. It is `sound` if some `values` make it right.

    One that the work only implies does not finish it.
    """

    subject: Subject
    reading: Reading
    values: dict[sp.Symbol, sp.Expr]
    sound: bool
    is_stated: bool = True


class OpenChain(NamedTuple):
    """A chain of equalities that the next line may continue, and whether its last member carries a slip."""

    subject: Subject
    last: Reading | None
    slip: bool


class Reduced(NamedTuple):
    """The matrix that row operations have reached."""

    matrix: sp.ImmutableMatrix
    statement: Statement


@dataclass
class Scene:
    """The values last put in for variables and parameters, the statement that did so, and the names older than it."""

    values: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    set_by: Statement | None = None
    older_names: frozenset[str] = frozenset()


@dataclass
class Notes:
    """All of this is taken back when a statement is read again in another way."""

    # The names that the writer has defined, each with its variable if it is a function.
    own_names: dict[str, sp.Symbol | None] = field(default_factory=dict)
    own_angles: set[str] = field(default_factory=set)
    ansatzes: list[Ansatz] = field(default_factory=list)
    # Those of the own names that are constants of an ansatz.
    constants: set[str] = field(default_factory=set)
    chain: OpenChain | None = None
    reduced: Reduced | None = None
    # For a checkpoint that is a condition, the necessary ones that have been written.
    partial_conditions: dict[str, tuple[Written, ...]] = field(default_factory=dict)
    # Each wrong rule is blamed once for each checkpoint.
    blamed: set[tuple[str, str]] = field(default_factory=set)
    has_compared: bool = False

    def awaiting(self, name: str) -> Ansatz | None:
        """The first ansatz that has a constant of this name."""
        return next((one for one in self.ansatzes if name in (spelling_key(x.name) for x in one.values)), None)

    def copied(self) -> "Notes":
        return Notes(**{part.name: copy(getattr(self, part.name)) for part in fields(self)})
