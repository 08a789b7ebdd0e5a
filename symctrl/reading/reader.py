"""Reads the givens of one problem, which share their names."""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any, TypeVar

import sympy as sp

from symctrl import limits
from symctrl.algebra.shapes import as_matrix, is_matrix
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import Block, chain
from symctrl.derivation.display import Alias, Node, node
from symctrl.derivation.style import Style
from symctrl.errors import SymctrlError
from symctrl.reading.build import Builder
from symctrl.reading.doubts import doubts_about
from symctrl.reading.items import leaves_of, with_rows_joined
from symctrl.reading.objects import Objects, nested
from symctrl.reading.scope import Names, Scope
from symctrl.reading.size import is_too_large
from symctrl.reading.source import ReadError
from symctrl.reading.syntax.tokens import tokenize
from symctrl.reading.text import Text
from symctrl.reading.written import as_written

_Value = TypeVar("_Value")
# Refuses a matrix of the wrong shape, or turns it. That also helps to choose between two readings.
Fit = Callable[[sp.ImmutableMatrix], sp.ImmutableMatrix]
_DECIMAL_COMMA = re.compile(r"\d,\d")


def as_it_is(matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    return matrix


class Reader:
    def __init__(self, givens: Mapping[str, Any]) -> None:
        self.names = Names()
        self.objects = Objects(self.names)
        self.scope = Scope(self.names)
        self.shown: list[Block] = []
        self.texts = [leaf for given in givens.values() for leaf in leaves_of(given) if isinstance(leaf, str)]
        self.survey(self.texts)
        for doubt in doubts_about(self.texts):
            self.names.note(doubt)

    def survey(self, texts: Iterable[str]) -> None:
        for text in texts:
            with suppress(ReadError):  # reported when the text itself is read
                self.names.survey(Text.of("", text).without_label().tokens)

    def show(self, label: Node, value: Node) -> None:
        """Add a line to the problem as it was read."""
        self.shown.append(chain(label, value))

    def style(self, givens: Iterable[Any]) -> Style:
        """That in which to show a problem as it was read. Solving it may yet find that time is discrete."""
        values = list(givens)
        discrete = any(getattr(given, "discrete", False) is True for given in values)
        return Style(discrete, self.names.decimals, frozenset(symbol.name for symbol in symbols_in(values)))

    def text(self, label: str, text: str, read: Callable[[Text], _Value], commas_first: bool = False) -> _Value:
        """Read text as it stands or, where no list is possible, with decimal commas."""
        if not text.strip():
            raise SymctrlError(f"{label} is empty.")
        plain = Text.of(label, text)
        if not _DECIMAL_COMMA.search(text):
            return read(plain)
        readings = [plain, Text(plain.source, tokenize(plain.source, decimal_comma=True))]
        is_spreadsheet = ";" in text and "\n" in text.strip() and "[" not in text
        if commas_first or is_spreadsheet or plain.mixes_blanks_and_commas():
            readings.reverse()
        errors, notes = [], len(self.names.notes)
        for reading in readings:
            try:
                value = read(reading)
            except SymctrlError as error:
                errors.append(error)
                del self.names.notes[notes:]
                continue
            if reading is not plain:
                self.names.note(f"In {label}, a comma between digits was read as a decimal point.")
            return value
        raise errors[0]

    def expression(self, label: str, given: Any, scope: Scope, as_given: bool = False) -> tuple[sp.Expr, Node]:
        """A scalar, and how it was read."""
        if not isinstance(given, str):
            matrix = self.matrix(label, given, scope)
            if matrix.shape != (1, 1):
                raise SymctrlError(
                    f"{label} must be a single expression, but it is a {matrix.rows} by {matrix.cols} matrix."
                )
            return matrix[0, 0], node(matrix[0, 0])

        def read(text: Text) -> tuple[sp.Expr, Node]:
            scalar = scope.but(matrices=any(word.lower() in ("tf", "zpk") for word in text.words()))
            tree = text.without_label().formula(scalar)
            value = finite(label, Builder(text.source, scalar, as_given).scalar(tree))
            return value, node(value) if scalar.matrices else Alias(as_written(tree, scalar), value)

        return self.text(label, given, read)

    def matrix(self, label: str, given: Any, scope: Scope, fit: Fit = as_it_is) -> sp.ImmutableMatrix:
        """With variables in the scope, its entries are functions of them, in which nothing is cancelled."""
        given = with_rows_joined(given)
        if isinstance(given, str):
            of_functions = bool(scope.variables)
            return self.typed_matrix(label, given, scope, fit, blanks=not of_functions, as_given=of_functions)
        rows = _rows(label, given)
        entries = [self._entry(label, entry, scope) for row in rows for entry in row]
        return fit(finite(label, sp.ImmutableMatrix(len(rows), len(rows[0]), entries)))

    def typed_matrix(
        self, label: str, typed: str, scope: Scope, fit: Fit = as_it_is, *, blanks: bool, as_given: bool = False
    ) -> sp.ImmutableMatrix:
        """`blanks` lets blanks alone part the entries of a row without brackets."""

        def read(text: Text) -> sp.ImmutableMatrix:
            tree = text.without_label().table(scope, blanks)
            return fit(finite(label, as_matrix(Builder(text.source, scope, as_given).value(tree))))

        return self.text(label, typed, read)

    def _entry(self, label: str, entry: Any, scope: Scope) -> sp.Expr:
        if isinstance(entry, str):
            return self.expression(label, entry, scope, as_given=bool(scope.variables))[0]
        return self.objects.scalar(nested(entry), label)


def _rows(label: str, given: Any) -> list[Any]:
    """Those of an array or of nested lists. A flat list is one row."""
    rows = nested(given)
    rows = [nested(row) for row in rows] if isinstance(rows, (list, tuple)) else [rows]
    if not any(isinstance(row, (list, tuple)) for row in rows):
        rows = [rows]
    if isinstance(rows[0], (list, tuple)) and not rows[0]:
        raise SymctrlError(f"{label} is empty.")
    for number, row in enumerate(rows, 1):
        if not isinstance(row, (list, tuple)) or len(row) != len(rows[0]):
            raise SymctrlError(f"The rows of {label} differ in length: see row {number}.")
    if is_too_large(len(rows), len(rows[0])):
        raise SymctrlError(f"{label} is over the limit of order {limits.ORDER}.")
    return rows


def finite(label: str, value: Any) -> Any:
    if any(entry.has(sp.oo, -sp.oo, sp.zoo, sp.nan) for entry in (value.values() if is_matrix(value) else [value])):
        raise SymctrlError(f"{label} must be finite, but it divides by zero or holds an infinity.")
    return value
