"""The names that people write for transfer functions and signals, less those that a problem uses itself."""

from collections.abc import Iterable
from typing import Any

import sympy as sp

from symctrl.algebra.walking import symbols_in
from symctrl.reading.scope import spelling_key


def free_names(stems: Iterable[str], problem: Any) -> tuple[str, ...]:
    """Those that are not the name of a parameter."""
    taken = {spelling_key(symbol.name) for symbol in symbols_in(problem)}
    return tuple(stem for stem in stems if spelling_key(stem) not in taken)


def function_names(stems: Iterable[str], variable: sp.Symbol, problem: Any) -> tuple[str, ...]:
    """T(s) and T for each free stem."""
    return tuple(text for stem in free_names(stems, problem) for text in (f"{stem}({variable})", stem))


def ratio_names(outputs: Iterable[str], source: str, variable: sp.Symbol) -> tuple[str, ...]:
    """Y/R and Y(s)/R(s), also as LaTeX writes them."""
    pairs = [(f"{top}{end}", f"{source}{end}") for top in outputs for end in ("", f"({variable})")]
    return tuple(text for a, b in pairs for text in (f"{a}/{b}", rf"\frac{{{a}}}{{{b}}}"))


def at_infinity(letter: str) -> tuple[str, ...]:
    """The ways to write a signal's final value."""
    return tuple(letter + end for end in ("(oo)", "(∞)", r"(\infty)", "_inf", "_∞", r"_\infty"))
