"""The value of a syntax tree, with what a hand calculation may use beyond a given."""

import re
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.conjugates import conjugated
from symctrl.algebra.models.transition import transition_matrix
from symctrl.algebra.premises import Premises
from symctrl.algebra.shapes import is_matrix
from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time, with_closed_steps
from symctrl.algebra.timevarying import calculus
from symctrl.algebra.timevarying.limits import limit_at_infinity
from symctrl.algebra.walking import symbols_in
from symctrl.checking.comparing.outcome import MAGNIFICATION, Setting
from symctrl.checking.comparing.shaping import UNIT, shaped_like
from symctrl.checking.evaluating.meanings import Glossary, Meaning
from symctrl.checking.evaluating.numerals import half_digit
from symctrl.checking.evaluating.operators import TRANSFORMS, at_matrix, exponential
from symctrl.reading import functions
from symctrl.reading.build import Builder
from symctrl.reading.scope import Scope, spelling_key
from symctrl.reading.source import Source
from symctrl.reading.syntax.tree import Tree


class Evaluator(Builder):
    """Takes each name as it was written if `trusting`, and else as it should be.

    With `degrees`, every angle is a number of degrees, as on a calculator in that mode.
    """

    def __init__(
        self, source: Source, scope: Scope, glossary: Glossary, setting: Setting, trusting: bool, degrees: bool
    ) -> None:
        super().__init__(source, scope)
        self.glossary, self.setting, self.trusting = glossary, setting, trusting
        self.moved: Tree | None = None
        self.bound: dict[str, sp.Symbol] = {}
        self.radian = 180 / sp.pi if degrees else sp.S.One
        self.used: list[Meaning] = []
        self.solved_for_them = False
        # By the identity of a part and the side of its ±. The part is kept, so that its identity stays its own.
        self._values: dict[tuple[int, int | None], tuple[Tree, Any]] = {}
        self._changed: set[int] = set()

    def moving(self, path: Sequence[Tree]) -> "Evaluator":
        """One that moves the number at the end of a path a little, and works out anew only the parts on that path."""
        other = copy(self)
        other.moved, other._changed, other.used = path[-1], set(map(id, path)), []
        return other

    def value(self, tree: Tree) -> Any:
        key = id(tree), self.side
        if self.bound or id(tree) in self._changed:
            return self._fresh_value(tree)
        if key not in self._values:
            self._values[key] = tree, self._fresh_value(tree)
        return self._values[key][1]

    def _fresh_value(self, tree: Tree) -> Any:
        if self.trusting and tree.kind in ("power", "call") and self.glossary.compounds:
            meaning = self.glossary.compounds.get(self.glossary.key(self._typed(tree)))
            if meaning is not None:
                return self._use(meaning)
        return super().value(tree)

    def _refuse_if_unfit(self, result: Any, tree: Tree) -> None:
        if self.moved is None:  # what was fit as written is fit with a decimal moved
            super()._refuse_if_unfit(result, tree)

    def _use(self, meaning: Meaning) -> Any:
        self.used.append(meaning)
        value = meaning.theirs if self.trusting else meaning.right
        scale = {"rad": self.radian, "deg": self.radian * sp.pi / 180}.get(meaning.unit)
        return value if scale is None else value * scale

    def _degrees(self, tree: Tree) -> sp.Expr:
        return super()._degrees(tree) * self.radian

    def _number(self, tree: Tree) -> sp.Expr:
        return super()._number(tree) + (half_digit(tree.text) / MAGNIFICATION if tree is self.moved else 0)

    def _power(self, tree: Tree) -> Any:
        """A moved exponent would be a root of huge order, so the power is moved along its tangent."""
        base, raised = tree.children
        if not any(part is self.moved for part in raised.walk()):
            return super()._power(tree)
        shifted, moved, self.moved = self.scalar(raised), self.moved, None
        power, change = super()._power(tree), shifted - self.scalar(raised)
        self.moved = moved
        return power if is_matrix(power) or power == 0 else power * (1 + change * sp.log(self.scalar(base)))

    def _imaginary(self, tree: Tree) -> sp.Expr:
        return self.bound.get("j", sp.I)

    def _name(self, tree: Tree) -> Any:
        if tree.text in self.bound:
            return self.bound[tree.text]
        meaning = self.glossary.meanings.get(spelling_key(tree.text))
        if meaning is not None and tree is self.moved:
            meaning = replace(meaning, theirs=meaning.theirs + meaning.doubt, right=meaning.right + meaning.doubt)
        return super()._name(tree) if meaning is None else self._use(meaning)

    def _sum(self, tree: Tree) -> Any:
        terms = [self.value(term) for term in tree.children]
        matrix = next(filter(is_matrix, terms), None)
        return self._added(
            terms if matrix is None else [t if is_matrix(t) else shaped_like(t, matrix) for t in terms], tree
        )

    def _product(self, tree: Tree) -> Any:
        """A function may have a power ahead of its argument, as in X^-1(t0), or two arguments."""
        factors = list(tree.children[:1])
        for factor in tree.children[1:]:
            head = factors[-1].children[0] if factors[-1].kind == "power" else factors[-1]
            meaning = self.glossary.meanings.get(spelling_key(head.text)) if head.kind == "name" else None
            is_called = self.source.text[factors[-1].end : factor.start] == "" and factor.text == "("
            if meaning is not None and re.fullmatch(r"\[\d+\]", self.source.text[head.end : factor.end]):
                raise self.fail(f"I cannot tell which sample or entry of {head.text} this is.", factor)
            has_two = factor.kind == "list" and head.kind == "name" and re.fullmatch("[A-Z]\\w*|phi|h", head.text)
            if is_called and has_two and (meaning is None or self.setting.time.variable in symbols_in(meaning.right)):
                call = Tree("call", factor.children, head.text, head.start, factor.end)
                if head is not factors[-1] or self.glossary.key(self._typed(call)) not in self.glossary.fixed:
                    raise self.fail(f"I do not know {head.text} at these two arguments.", call)
                factors[-1] = call
            elif is_called and head is not factors[-1] and meaning is not None and meaning.variable is not None:
                is_argument = not factor.bare.mentions("s", "z") or factor.bare.kind == "name"
                call = Tree("call", factor.children, head.text, head.start, factor.end)
                raised = replace(factors[-1], children=(call, factors[-1].children[1]), end=factor.end)
                factors[-1:] = [raised] if is_argument else [factors[-1], factor]
            else:
                factors.append(factor)
        return super()._product(replace(tree, children=tuple(factors)))

    def _typed(self, tree: Tree) -> str:
        return self.source.text[tree.start : tree.end]

    def _times(self, left: Any, right: Any, tree: Tree) -> Any:
        if is_matrix(right) and not is_matrix(left):
            left = left.xreplace({UNIT: sp.S.One})
        return super()._times(left, right, tree)

    def _matrix_power(self, base: sp.MatrixBase, exponent: sp.Expr, tree: Tree) -> Any:
        if not any(x == DISCRETE.variable or x in self.bound.values() for x in exponent.free_symbols):
            return super()._matrix_power(base, exponent, tree)
        self.solved_for_them = True
        return transition_matrix(functions.square(base), DISCRETE, self.setting.facts).xreplace(
            {DISCRETE.variable: exponent}
        )

    def _matrix(self, tree: Tree) -> sp.ImmutableMatrix:
        """In [A I], the identity is as high as its neighbour."""
        cells = tree.children[0].children
        if len(tree.children) == 1 and len(cells) == 2 and cells[1].text == "I":
            left = self.value(cells[0])
            if is_matrix(left):
                return left.row_join(sp.ImmutableMatrix.eye(left.rows))
        return super()._matrix(tree)

    def _with_variable(self, body: Tree, variable: Tree) -> tuple[Any, sp.Symbol]:
        """The value of a body in a variable of its own."""
        if variable.kind != "name":
            raise self.fail("a single letter is needed here.", variable)
        outer, x = self.bound, sp.Dummy(variable.text)
        self.bound, self.solved_for_them = outer | {variable.text: x}, True
        try:
            return self.value(body), x
        finally:
            self.bound = outer

    def _integral(self, tree: Tree) -> Any:
        body, variable, low, high = tree.children
        value, x = self._with_variable(body, variable)
        value = value.xreplace({sp.Symbol(variable.text): x, UNIT: sp.I})  # a bare f stands for f(t)
        return calculus.integral(value, x, self.scalar(low), self.scalar(high), Premises(self.setting.facts))

    def _series(self, tree: Tree) -> Any:
        body, variable, low, high = tree.children
        value, x = self._with_variable(body, variable)
        return calculus.finite_sum(value, x, self.scalar(low), self.scalar(high), Premises(self.setting.facts))

    def _between(self, tree: Tree) -> Any:
        """An antiderivative between two limits. Its variable is the one that a limit names, or the likeliest."""
        body, *limits = tree.children
        named = [limit.children[0] for limit in limits if limit.kind == "relation"]
        likely = (part for letter in ("tau", "t", "x") for part in body.walk() if part.text == letter)
        value, x = self._with_variable(body, next(iter([*named, *likely]), body))
        low, high = (self.scalar(limit.children[-1] if limit.kind == "relation" else limit) for limit in limits)

        def difference(F: sp.Expr) -> sp.Expr:
            premises = Premises(self.setting.facts)
            end = limit_at_infinity(F, x, premises) if high is sp.oo else F.xreplace({x: high})
            return end - F.xreplace({x: low})

        return value.applyfunc(difference) if is_matrix(value) else difference(value)

    def _partial(self, tree: Tree) -> Any:
        value, variable = self.value(tree.children[0]), self.scalar(tree.children[1])
        is_undefined = (
            value.is_Symbol and value != variable and spelling_key(value.name) == spelling_key(tree.children[0].text)
        )
        if not variable.is_Symbol or is_undefined:
            raise self.fail("I do not know how the one depends on the other.", tree)
        self.solved_for_them = True
        return value.diff(variable)

    def _prime(self, tree: Tree) -> Any:
        value = self.value(tree.children[0])
        t = CONTINUOUS.variable
        operand = next(part for part in tree.walk() if part.kind != "prime")
        meaning = self.glossary.meanings.get(spelling_key(operand.text)) if operand.kind == "name" else None
        is_signal = value.has(t) or (meaning is not None and meaning.variable == t and not is_matrix(value))
        return value.diff(t) if operand.kind != "matrix" and is_signal else super()._prime(tree)

    def _call(self, tree: Tree) -> Any:
        name = tree.text.rstrip("'")
        if self.glossary.fixed and (key := self.glossary.key(self._typed(tree))) in self.glossary.fixed:
            return self._use(self.glossary.fixed[key])
        meaning = self.glossary.meanings.get(spelling_key(name))
        if meaning is not None and name in self.scope.functions:
            value, variable = self._use(meaning), meaning.variable
            if variable is None and self._typed(tree)[len(name) :] in ("(s)", "(z)", "(t)"):  # T(s) after T = ...
                return value
            if len(tree.children) != 1 or variable is None or not isinstance(value, (sp.Expr, sp.MatrixBase)):
                raise self.fail(f"{name} takes one argument.", tree)
            value = value.diff(variable, len(tree.text) - len(name)) if name != tree.text else value
            inner = self.value(tree.children[0])
            if is_matrix(inner) and len(inner) > 1 and not is_matrix(value) and value.is_polynomial(variable):
                return at_matrix(sp.Poly(value, variable), functions.square(inner))
            argument = self.scalar(tree.children[0])
            return (with_closed_steps(value) if argument.is_number else value).xreplace({variable: argument})
        if name in TRANSFORMS or name in ("exp", "expm"):
            argument = self.value(tree.children[0])
            if name in TRANSFORMS or is_matrix(argument):
                self.solved_for_them = True
                return TRANSFORMS.get(name, exponential)(argument, self.setting)
        if name in ("re", "im") and len(tree.children) == 1:
            return _part_of(name, self.scalar(tree.children[0]), self.setting.time)
        if self.radian != 1 and name in ("sin", "cos", "tan") and len(tree.children) == 1:
            return functions.SCALAR[name](self.scalar(tree.children[0]) / self.radian)
        if self.radian != 1 and name in ("asin", "acos", "atan", "atan2", "arg"):
            return super()._call(tree) * self.radian
        return super()._call(tree)


def _part_of(name: str, value: sp.Expr, time: Time) -> sp.Expr:
    """The real or imaginary part. sympy does not know that time is real."""
    if not value.has(time.variable) or value.has(time.frequency, sp.CRootOf):
        return getattr(sp, name)(value)
    value = value.xreplace({UNIT: sp.I})
    conjugate = conjugated(value)
    return (value + conjugate) / 2 if name == "re" else (value - conjugate) / (2 * sp.I)
