"""The signal that an inverse transform gives, and its lines in an answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.poles import Pole
from symctrl.derivation.blocks import Block, Chain, chain
from symctrl.derivation.display import Node, node
from symctrl.derivation.step import Step, step
from symctrl.tasks.showing import factor_definitions, stated


@dataclass(frozen=True)
class Inverse:
    """A signal, and a function that builds its short exact form. One `in_parts` has delays, or terms of two kinds."""

    value: sp.Expr
    exact: Callable[[], Node]
    poles: Sequence[Pole] = ()
    in_parts: bool = False

    @classmethod
    def of(cls, value: sp.Expr) -> "Inverse":
        return cls(value, lambda: node(value))

    def line(self, label: Node) -> Chain:
        """Exact, and in decimals where its roots are named."""
        return chain(label, self.exact(), self.value if self.value.has(sp.CRootOf) else None)


def sum_step(label: Node, inverse: Inverse) -> Step:
    return step("Together:" if inverse.value.is_Add else "So the signal is:", inverse.line(label))


def answer_lines(label: Node, inverse: Inverse) -> list[Block]:
    if inverse.in_parts:
        return [stated(label, inverse.exact())]
    if all(pole.is_explicit for pole in inverse.poles):
        return [stated(label, inverse.value)]
    return [*factor_definitions(inverse.poles), inverse.line(label)]
