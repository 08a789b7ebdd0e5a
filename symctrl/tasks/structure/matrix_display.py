"""How the tasks of structure and design print matrices, minors and changes of state."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.field import factored
from symctrl.algebra.symbols import t
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import Chain, chain
from symctrl.derivation.display import Grid, Node, Rounded, call, equal, grid, name, node
from symctrl.tasks.showing import MEDIUM, stated

_WIDEST = 12  # columns of a matrix that is printed
_LONGEST_EXACT = 40  # operations in an entry, above which only its digits are shown

CHANGE_OF_STATE = equal(name("x"), name("T") * name("z"))


def fits(shape: tuple[int, int]) -> bool:
    """Whether a matrix is small enough to print."""
    return min(shape) <= MEDIUM and max(shape) <= _WIDEST


def transpose(matrix: Node) -> Node:
    return call("transpose", matrix)


def in_its_factors(value: sp.Expr) -> Node:
    if not value.free_symbols:
        return node(value)
    number, factors = factored(value)
    return node(sp.Mul(number, *(factor**power for factor, power in factors.items())))


def numbered(line: str, indices: Sequence[int]) -> str:
    """Such as "columns 1, 2 and 4"."""
    *others, last = (str(index + 1) for index in indices)
    return f"{line}s {', '.join(others)} and {last}" if others else f"{line} {last}"


def ruled(matrix: sp.MatrixBase, rows: int, columns: int) -> Node:
    """A matrix with rules behind some rows and columns."""
    rows, columns = rows * (rows < matrix.rows), columns * (columns < matrix.cols)
    return Grid(grid(matrix, matrix.cols).rows, split=(rows, columns)) if rows or columns else node(matrix)


def if_small(matrix: sp.MatrixBase) -> Node | None:
    return node(matrix) if min(matrix.shape) <= MEDIUM else None


def exact_and_digits(value: sp.Basic) -> list[Any]:
    """A value in a chain: exact where that is short, and in decimals where its numbers have functions in them."""
    entries = list(value) if isinstance(value, sp.MatrixBase) else [value]
    has_functions = value.has(sp.pi, sp.E) or any(function.is_number for function in value.atoms(sp.Function))
    if value.free_symbols - {t} or not has_functions or value.has(sp.CRootOf):
        return [value]
    return [value if max(map(sp.count_ops, entries)) < _LONGEST_EXACT else None, Rounded(node(value))]


def answer_line(label: Node, value: sp.Basic) -> Chain:
    shown = exact_and_digits(value)
    return stated(label, value) if len(shown) == 1 else chain(label, *shown)


def all_stated(values: Mapping[str, Any]) -> list[Chain]:
    """Each value that is not None, under its name."""
    return [stated(name(key), value) for key, value in values.items() if value is not None]


def change_formulas(old: StateSpace, T: sp.MatrixBase | None) -> dict[str, Node]:
    """T^-1 A T and so on. Without T, the names have no meanings."""
    A, B, C = (name(letter, old.matrices.get(letter) if T is not None else None) for letter in "ABC")
    change = name("T", T)
    found = {"A": change**-1 * A * change, "B": change**-1 * B, "C": C * change}
    return {letter: formula for letter, formula in found.items() if letter in old.matrices}


def block_letters(letter: str) -> Grid:
    """A matrix as its four blocks, by name."""
    return Grid(grid((name(f"{letter}_{place}") for place in (11, 12, 21, 22)), 2).rows, split=(1, 1))
