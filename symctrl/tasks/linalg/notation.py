"""Symbols that the working and the checks of several tasks write."""

from typing import Any

import sympy as sp

from symctrl.algebra.poles import Pole
from symctrl.derivation.display import Alias, Node, Words, call, name, power, times
from symctrl.tasks.showing import root

INVERSE, ADJUGATE, DETERMINANT = name("A") ** -1, call("adj", name("A")), call("det", name("A"))


def transposed(letter: str, meaning: Any = None) -> Node:
    return call("transpose", name(letter, meaning))


def length_of(label: Any, meaning: Any) -> Node:
    """Double bars around a vector or a matrix."""
    return Alias(call("abs", call("abs", label)), meaning)


def pseudoinverse_name(letter: str, meaning: Any) -> Node:
    return Alias(name(letter) ** Words("+"), meaning)


def root_term(count: sp.Expr, pole: Pole, letter: str, exponent: int, unknown: Node) -> Node:
    """A term of an equation that fits modes: the count, times a power of a root, times an unknown."""
    if pole.factor.degree == 1:
        return times(count * pole.value**exponent, unknown)
    return times(count, power(root(pole, letter), exponent), unknown)
