"""Letters for gains, and for unknowns that no parameter of the problem uses."""

from collections.abc import Iterable
from typing import Any

import sympy as sp

from symctrl.algebra.symbols import free_symbol
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.display import Name, name
from symctrl.tasks.structure.side import Side

_SPARE = "hmqv"


def gain_letter(side: Side) -> str:
    return "L" if side.observing else "K"


def free_letter(choices: str, taken: Iterable[sp.Symbol]) -> str:
    """The first letter that none of the symbols uses, with or without a number."""
    return free_symbol(choices + _SPARE, {symbol.name.rstrip("_0123456789") for symbol in taken}).name


def numbered_letter(choices: str, problem: Any) -> str:
    """For unknowns that all get a number, and so may share their letter with a plain parameter."""
    return free_letter(choices, (symbol for symbol in symbols_in(problem) if symbol.name[-1].isdigit()))


def unknown_gains(side: Side, gain: sp.MatrixBase, problem: Any) -> list[Name]:
    """k_1, k_2 and so on, each with its value as its meaning."""
    letter = numbered_letter("lgh" if side.observing else "kfg", problem)
    return [name(f"{letter}_{n}", value) for n, value in enumerate(gain, 1)]
