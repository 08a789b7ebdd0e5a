"""What the two inverse transforms share: the answer, its check, and typical slips."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.poles import Pole
from symctrl.derivation.blocks import chain
from symctrl.derivation.display import Node
from symctrl.tasks.showing import factor_definitions, stated


@dataclass(frozen=True)
class Inverse:
    """A signal, and a function that builds its short exact form."""

    value: sp.Expr
    exact: Callable[[], Node]
    poles: Sequence[Pole] = ()
    in_parts: bool = False


def answer_lines(label: Node, inverse: Inverse) -> Any:
    if inverse.in_parts:
        return stated(label, inverse.exact())
    if all(pole.is_explicit for pole in inverse.poles):
        return stated(label, inverse.value)
    return [
        factor_definitions(inverse.poles),
        chain(label, inverse.exact(), inverse.value if inverse.value.has(sp.CRootOf) else None),
    ]
