"""Which numbers in a formula may have been rounded, and by how much."""

import re
from collections.abc import Iterator
from decimal import Decimal

import sympy as sp

from symctrl.reading.syntax.tree import Tree


def half_digit(numeral: str) -> sp.Rational:
    return sp.Integer(10) ** int(Decimal(numeral).as_tuple().exponent) / 2


def rounded_numbers(tree: Tree) -> list[Tree]:
    """The decimals, but not the half in s^1.5, which is a root; and beside them, the 168 of 168/(s + 1.82)."""
    raised = [part.children[1].bare for part in tree.walk() if part.kind == "power"]
    raised = [part.children[0].bare if part.kind == "neg" else part for part in raised]
    roots = {id(part) for part in raised if part.text.endswith(".5")}
    numbers = (part for part in tree.walk() if part.kind == "number" and id(part) not in roots)
    decimals = [part for part in numbers if re.search(r"\.\d", part.text)]
    lead = tree
    while lead.kind in ("product", "divide", "neg", "group"):
        lead = lead.children[0]
    is_gain = lead.kind == "number" and lead.text.isdigit() and len(lead.text.rstrip("0")) > 2
    return decimals + [lead] * bool(decimals and is_gain)


def whole_measures(tree: Tree, degrees: bool, alone: bool = True) -> Iterator[Tree]:
    """Whole numbers that stand alone, and angles other than right ones."""
    if tree.kind == "number" and alone and tree.text.isdigit() and int(tree.text) > 0:
        yield tree
    holds_angles = tree.kind == "degrees" or (degrees and (tree.kind == "sum" or tree.text in ("sin", "cos", "tan")))
    for child in tree.children:
        is_right = tree.kind in ("sum", "call") and any(x.text in ("90", "180", "270", "360") for x in child.walk())
        passes_on = holds_angles or (alone and tree.kind in ("neg", "±", "list", "group"))
        yield from () if is_right and len(list(child.walk())) < 4 else whole_measures(child, degrees, passes_on)
