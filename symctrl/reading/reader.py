"""Reads the givens of one problem, which share their names."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, TypeVar

import sympy as sp

from symctrl import limits
from symctrl.derivation.blocks import Block, chain
from symctrl.derivation.display import Alias, Node, node
from symctrl.errors import SymctrlError
from symctrl.reading.brackets import Parser
from symctrl.reading.build import Builder, is_matrix
from symctrl.reading.functions import as_matrix
from symctrl.reading.grammar import ROW_ENDS
from symctrl.reading.objects import Objects, nested
from symctrl.reading.pasted import unstack
from symctrl.reading.scope import Names, Scope
from symctrl.reading.source import ReadError, Source
from symctrl.reading.tokens import Token, tokenize
from symctrl.reading.tree import CLOSERS, Cursor, Tree
from symctrl.reading.written import as_written

Value = TypeVar("Value")
_DECIMAL_COMMA = re.compile(r"\d,\d")


@dataclass(frozen=True)
class Text:
    """Typed text, cut into tokens."""

    source: Source
    tokens: list[Token]

    def without_label(self) -> "Text":
        """Without a leading `A =` or `G(s) =` and a closing semicolon or full stop."""
        tokens = self.tokens
        while tokens[0].is_sign("\n"):
            tokens = tokens[1:]
        shape = "".join("w" if t.kind == "word" else t.text[:1] if t.kind == "sign" else "?" for t in tokens[:7])
        label = re.match(r"w(?:[(\[]w[)\]])?&?=", shape)
        if label and not (
            tokens[label.end()].text == "0" and len(tokens) == label.end() + 2 and tokens[0].text in "sz"
        ):
            tokens = tokens[label.end() :]
        body = tokens[:-1]
        while body and body[-1].is_sign(";", "\n"):
            body = body[:-1]
        return Text(self.source, [*body, tokens[-1]])

    def words(self) -> list[str]:
        return [token.text for token in self.tokens if token.kind == "word"]

    def formula(self, scope: Scope) -> Tree:
        return Parser(self.source, self.tokens, scope).whole()

    def table(self, scope: Scope, blanks: bool = True) -> Tree:
        """A matrix whose brackets may be missing; `blanks` lets blanks alone part the entries of one row."""
        outer = Cursor(self.source, self.tokens).top_level()
        separated = any(token.is_sign(",", "&", *ROW_ENDS) or "\t" in token.gap for token in outer[1:])
        brackets = any(token.is_sign("[", "begin") for token in self.tokens)
        if not separated and (brackets or not blanks or len(outer) < 2):
            return self.formula(scope)
        return Parser(self.source, self._spreadsheet() if not brackets else self.tokens, scope).bare_rows()

    def _spreadsheet(self) -> list[Token]:
        """Tabs part cells, and so do semicolons where line breaks part the rows."""
        pairs = list(pairwise(self.tokens))
        lines = any(a.is_sign("\n") and b.kind != "end" for a, b in pairs)
        inner = any(a.is_sign(";") and not b.is_sign("\n") and b.kind != "end" for a, b in pairs)
        tabs = any("\t" in b.gap and not a.is_sign("\n", ",", ";") for a, b in pairs)
        if not (lines and inner) and not tabs:
            return self.tokens
        result = self.tokens[:1]
        for before, token in pairs:
            if token.is_sign("\n") or (token.is_sign(";") and lines):
                result.append(replace(token, text="\\\\" if token.text == "\n" else "&"))
                continue
            if "\t" in token.gap and not before.is_sign("\n", ",", ";") and token.kind != "end":
                result.append(replace(token, kind="sign", text="&"))
            result.append(token)
        return result

    def mixes_blanks_and_commas(self) -> bool:
        """`0,5 1` has decimal commas: nobody parts one row in both ways."""
        pairs = list(pairwise(self.tokens))
        if any(a.is_sign(",") and (b.gap or b.kind != "number") for a, b in pairs):
            return False
        return any(a.kind == "number" and b.gap and (b.kind == "number" or "\t" in b.gap) for a, b in pairs)


class Reader:
    def __init__(self, givens: Mapping[str, Any]) -> None:
        self.names = Names()
        self.objects = Objects(self.names)
        self.scope = Scope(self.names)
        self.shown: list[Block] = []
        self.texts = [text for given in givens.values() for text in _texts(given)]
        self.survey(self.texts)

    def survey(self, texts: Iterable[str]) -> None:
        for text in texts:
            with suppress(ReadError):  # reported when the text itself is read
                self.names.survey(Text(*_cut("", text)).without_label().tokens)

    def show(self, label: Node, value: Node) -> None:
        """Add a line to the problem as it was read."""
        self.shown.append(chain(label, value))

    def text(self, label: str, text: str, read: Callable[[Text], Value], commas_first: bool = False) -> Value:
        """Read text as it stands or, where no list is possible, with decimal commas."""
        if not text.strip():
            raise SymctrlError(f"{label} is empty.")
        plain = Text(*_cut(label, text))
        if not _DECIMAL_COMMA.search(text):
            return read(plain)
        readings = [plain, Text(plain.source, tokenize(plain.source, decimal_comma=True))]
        if (
            commas_first
            or plain.mixes_blanks_and_commas()
            or (";" in text and "\n" in text.strip() and "[" not in text)
        ):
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
            scalar = scope.but(matrices=any(word.lower() == "tf" for word in text.words()))
            tree = text.without_label().formula(scalar)
            value = finite(label, Builder(text.source, scalar, as_given).scalar(tree))
            return value, node(value) if scalar.matrices else Alias(as_written(tree, scalar), value)

        return self.text(label, given, read)

    def matrix(
        self, label: str, given: Any, scope: Scope, fit: Callable[[sp.ImmutableMatrix], Any] = lambda matrix: matrix
    ) -> Any:
        """A matrix. `fit` tests its shape, and so helps to choose between two readings."""
        if isinstance(given, (list, tuple)) and given and all(isinstance(r, str) and r.startswith("[") for r in given):
            given = f"[{', '.join(given)}]"
        if isinstance(given, str):

            def read(text: Text) -> Any:
                tree = text.without_label().table(scope, blanks=not scope.variables)
                builder = Builder(text.source, scope, as_written=bool(scope.variables))
                return fit(finite(label, as_matrix(builder.value(tree))))

            return self.text(label, given, read)
        rows = nested(given)
        rows = [nested(row) for row in rows] if isinstance(rows, (list, tuple)) else [rows]
        if not any(isinstance(row, (list, tuple)) for row in rows):
            rows = [rows]
        if not rows[0]:
            raise SymctrlError(f"{label} is empty.")
        for index, row in enumerate(rows):
            if not isinstance(row, (list, tuple)) or len(row) != len(
                rows[0] if isinstance(rows[0], (list, tuple)) else ()
            ):
                raise SymctrlError(f"The rows of {label} differ in length: see row {index + 1}.")
        if max(len(rows), len(rows[0])) > (limits.DEGREE + 1 if 1 in (len(rows), len(rows[0])) else limits.ORDER):
            raise SymctrlError(f"{label} is over the limit of order {limits.ORDER}.")
        entries = [self._entry(label, entry, scope) for row in rows for entry in row]
        return fit(finite(label, sp.ImmutableMatrix(len(rows), len(rows[0]), entries)))

    def _entry(self, label: str, entry: Any, scope: Scope) -> sp.Expr:
        if isinstance(entry, str):
            return self.expression(label, entry, scope, as_given=bool(scope.variables))[0]
        return self.objects.scalar(nested(entry), label)


def finite(label: str, value: Any) -> Any:
    if any(entry.has(sp.oo, -sp.oo, sp.zoo, sp.nan) for entry in (value.values() if is_matrix(value) else [value])):
        raise SymctrlError(f"{label} must be finite, but it divides by zero or holds an infinity.")
    return value


def _cut(label: str, text: str) -> tuple[Source, list[Token]]:
    text = text.replace("\r\n", "\n").replace("\r", "\n").strip("\n")
    quoted = re.fullmatch(r"\s*[\"“‘'](.*)[\"”’']\s*", text, re.DOTALL)
    source = Source(label, unstack(quoted[1] if quoted else text))
    return source, _balanced(source, tokenize(source))


def _balanced(source: Source, tokens: list[Token]) -> list[Token]:
    """An open bracket is the likeliest slip, so it is reported ahead of what follows from it."""
    opened: list[Token] = []
    for token in tokens:
        if token.is_sign(*CLOSERS):
            opened.append(token)
        elif token.is_sign(*CLOSERS.values()) and opened:
            opened.pop()
    if opened and not any(token.text == "in" for token in tokens):
        raise source.error("this bracket is never closed.", opened[-1].start, opened[-1].end)
    return tokens


def _texts(given: Any, depth: int = 0) -> Iterator[str]:
    if isinstance(given, str):
        yield given
    elif isinstance(given, (list, tuple)) and depth < 3:
        for item in given:
            yield from _texts(item, depth + 1)
