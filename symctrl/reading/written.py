"""A syntax tree as a display tree, to show how the text was read."""

import sympy as sp

from symctrl.derivation import display as show
from symctrl.reading.scope import Scope
from symctrl.reading.syntax.tree import Tree

_SIGNS = {"~": "≈", "<=": "≤", ">=": "≥", "!=": "≠", "in": "∈", "list": ","}
_SWITCHES = {"step": "u", "impulse": "delta"}
_FUNCTIONS = {"re": "Re", "im": "Im", "log": "ln"}


def as_written(tree: Tree, scope: Scope) -> show.Node:
    parts = tuple(as_written(child, scope) for child in tree.children)
    match tree.kind:
        case "number":
            return show.Numeral(tree.text)
        case "name" if tree.text == "True":
            return show.Leaf(sp.true)
        case "name" if not scope.is_imaginary(tree.text):
            return show.Leaf(sp.oo) if tree.text.lower() in ("oo", "inf") else show.Name(tree.text)
        case "name" | "imaginary":
            return show.Leaf(sp.I)
        case "empty":
            return show.Words(tree.text)
        case "group":
            return parts[0]
        case "neg":
            return show.Neg(parts[0])
        case "±" | "∓":
            return show.Infix((show.Words(""), parts[0]), (tree.kind,))
        case "sum":
            return show.Sum(parts)
        case "product":
            return show.Product(parts)
        case "divide":
            return show.Fraction(*parts)
        case "power":
            return show.Power(*parts)
        case "degrees":
            return show.Call("degrees", parts)
        case "prime":
            return show.Call("prime", parts)
        case "call":
            return _call(tree.text, parts, scope)
        case "matrix":
            return _matrix(parts)
        case "row":
            return show.Grid((parts,))
        case "at" | "total" | "integral" | "series" | "derivative" | "partial" | "between":
            return _operator(tree, parts, scope)
        case "interval":
            return show.Call(tree.text, parts)
        case "relation":
            return show.Infix(parts, tuple(_SIGNS.get(sign, sign) for sign in tree.text.split()))
    whole = show.joined(_SIGNS.get(tree.kind, tree.kind), *parts)
    return show.Group(whole) if tree.text == "(" else whole


def _operator(tree: Tree, parts: tuple[show.Node, ...], scope: Scope) -> show.Node:
    """A sign of calculus."""
    match tree.kind:
        case "derivative":
            return show.Derivative(parts[0], sp.Symbol(tree.text[0]), len(tree.text))
        case "at":
            variable, point = tree.children[1].children
            return show.At(parts[0], sp.Symbol(variable.text), as_written(point, scope))
        case "total":
            return show.Total(*parts)
        case "integral":
            return show.Integral(parts[0], sp.Symbol(tree.children[1].text or "x"), *parts[2:])
        case "series":
            return show.Total(parts[0], show.equal(parts[1], parts[2]), parts[3])
        case "partial":
            return show.Derivative(parts[0], sp.Symbol(tree.children[1].text or "x"))
    return show.Infix((show.Group(parts[0]), parts[1], parts[2]), ("from", "to"))


def _call(function: str, arguments: tuple[show.Node, ...], scope: Scope) -> show.Node:
    name = function.rstrip("'")
    if name == "cases":
        pairs = (getattr(argument, "inner", argument) for argument in arguments)
        parts = [part for pair in pairs for part in getattr(pair, "parts", ())]
        return show.Call("cases" if len(parts) == 2 * len(arguments) else "Piecewise", tuple(parts) or arguments)
    if name == "matrix":
        return arguments[0]
    if name in _SWITCHES or scope.defines(name):
        indexed = scope.time is not None and scope.time.discrete and name[0].islower()
        return show.Name(_SWITCHES.get(name, name), None, arguments, len(function) - len(name), indexed)
    return show.Call(_FUNCTIONS.get(name, name), arguments)


def _matrix(rows: tuple[show.Node, ...]) -> show.Node:
    lines = [row.rows[0] for row in rows if isinstance(row, show.Grid)]
    cells = [cell for line in lines for cell in line]
    inner = [cell.rows[0] for cell in cells if isinstance(cell, show.Grid) and len(cell.rows) == 1]
    lines = inner if len(inner) == len(cells) else lines
    width = max(map(len, lines))
    return show.Grid(tuple((*line, *[show.Words("")] * (width - len(line))) for line in lines))
