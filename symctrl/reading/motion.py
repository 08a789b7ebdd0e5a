"""Formulas in the states of a nonlinear model and their derivatives."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symctrl.algebra.shapes import is_matrix
from symctrl.algebra.symbols import t
from symctrl.derivation.display import Node, equal, node
from symctrl.errors import SymctrlError
from symctrl.reading.build import Builder
from symctrl.reading.conditions import refuse_missing_comma
from symctrl.reading.reader import Reader, finite
from symctrl.reading.scope import Scope
from symctrl.reading.source import Source
from symctrl.reading.syntax.tree import Tree
from symctrl.reading.text import Text
from symctrl.reading.written import as_written

TIME_ARGUMENT = re.compile(
    r"(?<=[\w'’′}])(?<!sin)(?<!cos)(?<!tan)(?<!exp)(?<!log)(?<!ln)(?<!sqrt)(?<!abs)(?:\(t\)|\[k\]|\(k\))"
)


class Rates:
    """A symbol for each derivative of each coordinate. The first derivative of q is the state v_q."""

    def __init__(self, reader: Reader, coordinates: Sequence[sp.Symbol]) -> None:
        self.reader, self.coordinates = reader, list(coordinates)
        self.next: dict[sp.Symbol, sp.Symbol] = {}

    def derivative(self, expr: sp.Expr) -> sp.Expr:
        moving = [x for x in (*self.coordinates, *self.next.values()) if expr.has(x)]
        if not moving and not expr.has(t):
            raise SymctrlError("only a state can be differentiated here. Is it missing from states?")
        for x in (x for x in moving if x not in self.next):
            if isinstance(x, sp.Dummy):
                raise SymctrlError("derivatives above the second need state equations f of first order.")
            self.next[x] = self.reader.names.symbol(f"v_{x.name}") if x in self.coordinates else sp.Dummy(x.name)
        return expr.diff(t) + sp.Add(*(expr.diff(x) * self.next[x] for x in moving))


class _MotionBuilder(Builder):
    def __init__(self, source: Source, scope: Scope, rates: Rates) -> None:
        super().__init__(source, scope)
        self.rates = rates

    def _prime(self, tree: Tree) -> sp.Expr:
        return self.rates.derivative(self.scalar(tree.children[0]))

    def _derivative(self, tree: Tree) -> sp.Expr:
        value = self.scalar(tree.children[0])
        for _ in tree.text:
            value = self.rates.derivative(value)
        return value


class Formulas:
    """Reads formulas in the model's variables, and keeps how each looked."""

    def __init__(self, reader: Reader, rates: Rates, inputs: Sequence[sp.Symbol]) -> None:
        self.reader, self.rates = reader, rates
        names = sorted((x.name for x in (*rates.coordinates, *inputs)), key=len, reverse=True)
        self.scope = reader.scope.but(variables=(*names, *("t",) * ("t" in reader.names.alone)))

    def sides(self, label: str, given: Any) -> tuple[list[Any], Node]:
        """One value, or the sides of an equation."""
        if isinstance(given, str):
            return self.reader.text(label, TIME_ARGUMENT.sub("", given), partial(self._of_text, label))
        values = [self._of_sympy(label, side) for side in (given.args if isinstance(given, sp.Eq) else [given])]
        return values, equal(*values) if len(values) > 1 else node(values[0])

    def _of_text(self, label: str, text: Text) -> tuple[list[Any], Node]:
        tree, builder = text.formula(self.scope), _MotionBuilder(text.source, self.scope, self.rates)
        if tree.kind == "relation" and set(tree.text.split()) != {"="}:
            raise builder.fail("an equals sign is needed here.", tree)
        refuse_missing_comma(tree, text.source)
        parts = tree.children if tree.kind == "relation" else [tree]
        return [finite(label, builder.value(part)) for part in parts], as_written(tree, self.scope)

    def _of_sympy(self, label: str, given: Any) -> sp.Expr:
        expr = self.reader.objects.scalar(given, label)
        changes = {call: self.reader.names.symbol(call.name) for call in expr.atoms(AppliedUndef)}
        for derivative in expr.atoms(sp.Derivative):
            value = derivative.expr.xreplace(changes)
            for _ in range(derivative.derivative_count):
                value = self.rates.derivative(value)
            changes[derivative] = value
        return expr.xreplace(changes)

    def scalars(self, label: str, given: Any) -> tuple[list[sp.Expr], Node]:
        values, shown = self.sides(label, given)
        if any(map(is_matrix, values)):
            raise SymctrlError(f"Part the entries of {label} with commas or semicolons, each a single formula.")
        require_real(label, values)
        return values, shown


def require_real(label: str, values: Sequence[sp.Expr]) -> None:
    if any(value.has(sp.re, sp.im, sp.arg, sp.conjugate) for value in values):
        raise SymctrlError(f"{label} must be written without Re, Im, arg and conj: states and parameters are real.")
