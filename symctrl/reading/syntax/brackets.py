"""The part of the grammar for what stands in brackets: groups, lists and matrices."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from symctrl.reading.source import ReadError
from symctrl.reading.syntax.grammar import ROW_ENDS
from symctrl.reading.syntax.operands import OperandParser
from symctrl.reading.syntax.tokens import Token
from symctrl.reading.syntax.tree import CLOSERS, Tree, branch


class Parser(OperandParser):
    def bare_rows(self) -> Tree:
        """All of the text as the rows of a matrix that has no brackets."""
        first = self.token
        matrix = self._rows(first)
        if self.token.kind != "end":
            raise self.unexpected()
        return matrix

    def _bracket(self) -> Tree:
        opener = self.advance()
        inner = self.top_level()
        separated = any(token.is_sign(",", ";", "&", "\\\\") for token in inner)
        if opener.text == "(":
            is_matrix = any(token.is_sign(";") for token in inner)
        else:
            is_matrix = opener.text == "begin" or separated or (opener.text == "[" and self.scope.matrices)
        if is_matrix:
            matrix = self._rows(opener)
            end = self.close(opener).end
            if opener.text != "[" or len(matrix.children) > 1 or len(matrix.children[0].children) > 1:
                return replace(matrix, start=opener.start, end=end)
            return Tree("group", matrix.children[0].children, "[", opener.start, end)
        self._drop_line_breaks()
        with self._inside():
            items = [self.condition()]
            while self.accept(",") and not self.token.is_sign(")"):
                items.append(self.condition())
        kind = "group" if len(items) == 1 else "list"
        return Tree(kind, tuple(items), opener.text, opener.start, self.close(opener).end)

    def _rows(self, opener: Token) -> Tree:
        """Blanks part the entries, as in MATLAB, unless commas or & alone give a matrix."""
        inner = self.top_level()
        if not inner:
            raise self.fail("this matrix is empty.", opener)
        if opener.text == "begin" or any(token.is_sign("&") for token in inner):
            return self._cells(blanks_separate=False, breaks_end_rows=False)
        commas = any(token.is_sign(",") for token in inner)
        numbers_apart = any(a.kind == "number" and b.kind == "number" for a, b in pairwise(inner))
        signed_apart = any(
            b.is_sign("-") and b.gap and not c.gap and a.kind == c.kind == "number" for a, b, c in _triples(inner)
        )
        by_commas = commas and not numbers_apart and not signed_apart
        start, notes = self.at, len(self.scope.names.notes)
        try:
            return self._cells(blanks_separate=not by_commas)
        except ReadError as error:
            if numbers_apart or signed_apart or self.depth > 2:
                raise
            self.at = start
            del self.scope.names.notes[notes:]
            try:
                matrix = self._cells(blanks_separate=by_commas)
            except ReadError:
                raise error from None
        if not commas and len(matrix.children) > 1:
            self.scope.names.note(
                "Parting the entries at blanks gives no matrix, so each row was read as one entry. "
                "For several, put commas between them."
            )
        return matrix

    def _cells(self, blanks_separate: bool, breaks_end_rows: bool = True) -> Tree:
        if not breaks_end_rows:
            self._drop_line_breaks()
        rows: list[list[Tree]] = [[]]
        with self._inside(blanks_separate, in_row=True):
            while self.token.kind != "end" and not self.token.is_sign(*CLOSERS.values()):
                if self.accept(*ROW_ENDS):
                    rows.append([])
                    continue
                rows[-1].append(self.sum())
                if self.accept(",", "&") and rows[-1][-1].kind in ("matrix", "group"):
                    self.accept("\n")
        trees = [branch("row", *row) for row in rows if row]
        if not trees:
            raise self.fail("this matrix is empty.")
        for index, row in enumerate(trees):
            if len(row.children) != len(trees[0].children) and not any(t.kind == "matrix" for t in row.walk()):
                sizes = f"row {index + 1} has {len(row.children)} entries, but row 1 has {len(trees[0].children)}."
                raise self.source.error(
                    f"{sizes} Mind the blanks: '1 -2' is two entries, '1 - 2' is one.", row.start, row.end
                )
        return branch("matrix", *trees)


def _triples(tokens: list[Token]) -> Iterator[tuple[Token, Token, Token]]:
    return zip(tokens, tokens[1:], tokens[2:], strict=False)
