"""An expression in named matrices, read into a tree of the operations that it asks for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import sympy as sp

from symctrl import limits
from symctrl.algebra.shapes import is_matrix
from symctrl.derivation.blocks import say
from symctrl.derivation.display import Derivative, Group, Node, Product, Sum, call, name, node
from symctrl.errors import SymctrlError
from symctrl.reading.build import Builder
from symctrl.reading.reader import Reader
from symctrl.reading.scope import spelling_key
from symctrl.reading.syntax.tree import Tree
from symctrl.reading.syntax.vocabulary import WHOLE_WORDS
from symctrl.reading.text import Text
from symctrl.tasks.declaration import Given
from symctrl.tasks.linalg.operands import read_matrix

_KRONECKER = "otimes"
_SPELLINGS = {r"\.T\b": "'", "ᵀ": "'", r"\\top\b|\\intercal\b": "T", "@": "*", r"⊗|\\otimes\b": f" {_KRONECKER} "}
_FUNCTIONS = {"inv": "inverse", "abs": "det", **{key: key for key in ("transpose", "tr", "det", "adj", "rank")}}
_OPERANDS = {"kron": 2, **dict.fromkeys(_FUNCTIONS.values(), 1)}


@dataclass(frozen=True)
class Formula:
    """The text, and what each name in it stands for."""

    text: str
    values: dict[str, Any]


@dataclass(frozen=True, eq=False)
class Term:
    """`kind` is value, identity, sum, neg, product, quotient, power, derivative, kron, or a function of one matrix.

    `detail` is the value, the exponent, or the variable and the order. `label` is the name of a value, or "bars"
    for a determinant that was typed so.
    """

    kind: str
    operands: tuple["Term", ...] = ()
    detail: Any = None
    label: str = ""

    @property
    def shown(self) -> Node:
        parts = tuple(operand.shown for operand in self.operands)
        match self.kind:
            case "value":
                return name(self.label) if self.label else node(self.detail)
            case "identity":
                return name("I")
            case "sum":
                return Sum(tuple(Group(part) if isinstance(part, Sum) else part for part in parts))
            case "neg":
                return -parts[0]
            case "product":
                return Product(parts)
            case "quotient":
                return parts[0] / parts[1]
            case "power" | "inverse":
                return parts[0] ** (self.detail if self.kind == "power" else -1)
            case "derivative":
                return Derivative(parts[0], *self.detail)
        return call(self.kind, *parts)


class _Translator:
    def __init__(self, text: Text, reader: Reader, values: Mapping[str, Any]) -> None:
        self.labels = {spelling_key(key): key for key, value in values.items() if is_matrix(value)}
        known = {spelling_key(key): value for key, value in values.items()}
        # The identity and the Kronecker sign are listed so that they part a run of letters, as in sI.
        self.scope = reader.scope.but(
            variables=("s", "z", "t"), values={"I": None, _KRONECKER: None} | known, functions={"kron": sp.Mul}
        )
        self.source = text.source
        self.builder, self.tree = Builder(text.source, self.scope), text.without_label().formula(self.scope)

    def term(self, tree: Tree) -> Term:
        tree = tree.bare
        if tree.kind == "name":
            return self._name(tree)
        if tree.kind in ("number", "imaginary", "matrix", "list"):
            return Term("value", detail=self._literal(tree))
        if tree.kind == "product":
            return self._product(tree)
        if tree.kind == "power":
            return self._power(tree)
        operands = tuple(map(self.term, tree.children))
        kind = {"prime": "transpose", "divide": "quotient"}.get(tree.kind, tree.kind)
        kind = _FUNCTIONS.get(tree.text, tree.text) if tree.kind == "call" else kind
        if all(map(_is_scalar, operands)) and kind != "kron":
            return Term("value", detail=self._literal(tree))
        if tree.kind == "call" and tree.text == "abs":
            return self._bars(tree, operands)
        if kind == "derivative":
            return Term(kind, operands, (sp.Symbol(tree.text[0]), len(tree.text)))
        if kind == "diff" and len(operands) <= 3:
            return self._derivative(tree, operands)
        if kind in ("sum", "neg", "quotient") or len(operands) == _OPERANDS.get(kind):
            return Term(kind, operands)
        raise self.builder.fail("this cannot be applied to a matrix here. For f(A), use matrix_function.", tree)

    def _name(self, tree: Tree) -> Term:
        key = spelling_key(tree.text)
        if key in self.labels:
            return Term("value", detail=self.scope.values[key], label=self.labels[key])
        if key == "I":
            return Term("identity")
        if key not in self.scope.values and re.fullmatch(r"[A-Z]+\d*", key):
            advice = f'If it is a number, give it as one, such as {tree.text}="{tree.text}".'
            raise self.builder.fail(f"no matrix is given for {tree.text}. {advice}", tree)
        inside = [label for label in self.labels if label[0].isupper() and label in key]
        if inside and key not in self.scope.values and key not in WHOLE_WORDS:
            raise self.builder.fail(f"this is no given name, and no product of {inside[0]} with one. Use *.", tree)
        return Term("value", detail=self._literal(tree))

    def _literal(self, tree: Tree) -> Any:
        if any(part.kind == "name" and self.scope.values.get(part.text, 0) is None for part in tree.walk()):
            raise self.builder.fail("the size of I is unclear here. Write eye(2), with its order.", tree)
        return self.builder.value(tree)

    def _product(self, tree: Tree) -> Term:
        groups: list[list[Term]] = [[]]
        for child in tree.children:
            if child.kind == "name" and child.text == _KRONECKER:
                groups.append([])
            else:
                groups[-1].append(self.term(child))
        if not all(groups):
            raise self.builder.fail("a Kronecker product needs a matrix on each side.", tree)
        if len(groups) == 1 and all(map(_is_scalar, groups[0])):
            return Term("value", detail=self._literal(tree))
        result, *others = (reduce(lambda a, b: Term("product", (a, b)), group) for group in groups)
        return reduce(lambda a, b: Term("kron", (a, b)), others, result)

    def _power(self, tree: Tree) -> Term:
        base, raised = self.term(tree.children[0]), tree.children[1].bare
        if _is_scalar(base):
            return Term("value", detail=self._literal(tree))
        if raised.kind == "name" and raised.text == "T":
            return Term("transpose", (base,))
        exponent = self.builder.scalar(raised)
        if not exponent.is_Integer or abs(exponent) > limits.DEGREE:
            reason = f"a matrix can be raised here only to a whole power, up to the limit of {limits.DEGREE}."
            raise self.builder.fail(f"{reason} Use matrix_power or matrix_function.", raised)
        base = Term("inverse", (base,)) if exponent < 0 else base
        return base if abs(exponent) == 1 else Term("power", (base,), abs(int(exponent)))

    def _bars(self, tree: Tree, operands: tuple[Term, ...]) -> Term:
        if len(operands) > 1 or self.source.text[tree.start].isalpha():
            raise self.builder.fail("I know no absolute value in matrix algebra. Write det(A), or use norm.", tree)
        return Term("det", operands, label="bars")

    def _derivative(self, tree: Tree, operands: tuple[Term, ...]) -> Term:
        variable, order = [*(operand.detail for operand in operands[1:]), None, None][:2]
        variable, order = variable or sp.Symbol("t"), sp.S(1 if order is None else order)
        if not isinstance(variable, sp.Symbol) or not order.is_Integer or not 0 < order <= limits.ORDER:
            raise self.builder.fail("write a derivative as diff(A, t), or diff(A, t, 2).", tree)
        return Term("derivative", operands[:1], (variable, int(order)))


def _is_scalar(term: Term) -> bool:
    return term.kind == "value" and not is_matrix(term.detail)


def _translated(reader: Reader, text: str, values: Mapping[str, Any]) -> tuple[Term, Tree]:
    if re.search(r"[^\W\d]\w*\s*\.[*/^]|[)\]']\s*\.[*/^]", text):
        raise SymctrlError("expr holds an entrywise operation such as .*, and I only know those of matrix algebra.")
    for pattern, spelling in _SPELLINGS.items():
        text = re.sub(pattern, spelling, text)
    text = re.sub(
        r"\bd([^\W\d]\w*)\s*/\s*d([a-z])\b", lambda m: f"diff({m[1]}, {m[2]})" if m[1] in values else m[0], text
    )

    def read(cut: Text) -> tuple[Term, Tree]:
        translator = _Translator(cut, reader, values)
        return translator.term(translator.tree), translator.tree

    return reader.text("expr", text, read)


def term_of(formula: Formula) -> Term:
    return _translated(Reader({}), formula.text, formula.values)[0]


def _read(reader: Reader, raw: Mapping[str, Any]) -> Formula:
    text = raw["expr"] if isinstance(raw.get("expr"), str) else None
    if text is None:
        raise SymctrlError('evaluate needs expr, a text such as "A B + 2 C", and a matrix for each name in it.')
    start = len(reader.shown)
    matrices = {key: read_matrix(reader, key, given) for key, given in raw.items() if key != "expr"}
    term, tree = _translated(reader, text, matrices)
    reader.shown.insert(start, say("Evaluate {}.", term.shown))
    used = {spelling_key(part.text) for part in tree.walk() if part.kind == "name"}
    for key in (key for key in matrices if spelling_key(key) not in used):
        reader.names.note(f"{key} is given, but expr does not use it.")
    scalars = {x.name: x for key, x in reader.names.symbols.items() if key in used and x.name not in matrices}
    return Formula(text, matrices | scalars)


GIVEN = Given("expr", {"expr": "an expression such as A B + 2 C'"}, _read, further="a matrix that expr names")
