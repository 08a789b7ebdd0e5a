"""Symbols that the working and the checks of several tasks write."""

from typing import Any

from symctrl.derivation.display import Alias, Node, Words, call, name


def transposed(letter: str, meaning: Any = None) -> Node:
    return call("transpose", name(letter, meaning))


def length_of(label: Any, meaning: Any) -> Node:
    """Double bars around a vector or a matrix."""
    return Alias(call("abs", call("abs", label)), meaning)


INVERSE, ADJUGATE, DETERMINANT = name("A") ** -1, call("adj", name("A")), call("det", name("A"))


def pseudoinverse_name(letter: str, meaning: Any) -> Node:
    return Alias(name(letter) ** Words("+"), meaning)
