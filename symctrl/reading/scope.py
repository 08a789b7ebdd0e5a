"""What the names in a problem mean."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from symctrl.algebra.time import Time
from symctrl.reading.syntax.tokens import Token


def spelling_key(name: str) -> str:
    """`a1`, `a_1` and `a_{1}` are one name."""
    return name.replace("_", "")


@dataclass
class Names:
    """What all the givens of one problem share."""

    alone: set[str] = field(default_factory=set)
    declared: set[str] = field(default_factory=set)
    symbols: dict[str, sp.Symbol] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    decimals: bool = False

    def symbol(self, name: str) -> sp.Symbol:
        return self.symbols.setdefault(spelling_key(name), sp.Symbol(name))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def survey(self, tokens: Sequence[Token]) -> None:
        """Learn the words that stand alone. The j of 2j and the e of e^t are not parameters."""
        for before, token, after in zip([tokens[-1], *tokens], tokens, tokens[1:], strict=False):
            imaginary = token.text in ("i", "j") and before.kind == "number" and not token.gap
            if token.kind == "word" and not imaginary and not (token.text == "e" and after.is_sign("^")):
                self.alone.add(token.text)


@dataclass(frozen=True)
class Scope:
    """How one piece of text is read.

    `variables` may end a run of letters. `time` gives u(t) and δ(t) their meaning. `values` are names
    that stand for something, and `functions` names that take arguments; both are keyed by `spelling_key`.
    """

    names: Names = field(default_factory=Names)
    variables: tuple[str, ...] = ()
    time: Time | None = None
    imaginary: bool = False
    matrices: bool = True
    values: dict[str, Any] = field(default_factory=dict)
    functions: dict[str, Callable[..., Any]] = field(default_factory=dict)

    def but(self, **changes: Any) -> "Scope":
        return replace(self, **changes)

    def defines(self, word: str) -> bool:
        return spelling_key(word) in self.values or spelling_key(word) in self.functions

    def is_imaginary(self, word: str) -> bool:
        return self.imaginary and word in ("i", "j", "I") and word not in self.names.symbols and not self.defines(word)
