"""The names of signals in a state equation, in either time."""

from typing import Any

import sympy as sp

from symctrl.algebra.time import Time
from symctrl.derivation.display import Name, Node, node, signal_name

ESTIMATE = "x_e"


def now(letter: str, time: Time) -> Node:
    """x, or x[k]."""
    return Name(letter, None, (node(time.variable),), indexed=True) if time.discrete else Name(letter)


def advanced(letter: str, time: Time) -> Node:
    """x', or x[k + 1]."""
    return Name(letter, None, (node(time.variable + 1),), indexed=True) if time.discrete else Name(letter, primes=1)


def sample(letter: str, index: sp.Expr | int, meaning: Any = None) -> Node:
    """P[3]."""
    return signal_name(letter, meaning, index, True)
