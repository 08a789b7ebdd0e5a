"""Typed text, cut into tokens, and the ways to parse it."""

import re
from dataclasses import dataclass, replace
from itertools import dropwhile, pairwise

from symctrl.reading.scope import Scope
from symctrl.reading.source import Source
from symctrl.reading.syntax.brackets import Parser
from symctrl.reading.syntax.grammar import ROW_ENDS
from symctrl.reading.syntax.pasted import from_console, unstack
from symctrl.reading.syntax.tokens import Token, tokenize
from symctrl.reading.syntax.tree import CLOSERS, Cursor, Tree

_QUOTED = re.compile(r"\s*[\"“‘'](.*)[\"”’']\s*", re.DOTALL)
_FULL_STOP = re.compile(r"(?<![\d.])(?<!\\right)\.(?=[\s$]*\Z)")
# Labels, as patterns of `_shape`.
_NAME = re.compile(r"[wWx](?:[(\[][wWx][)\]])?&?=")
_TRANSFORM = r"W\(x(?:\^(?:-\?|\{-\?\}))?\)"
_SIGNAL = rf"(?:{_TRANSFORM}|W)"
_OF_TRANSFORMS = re.compile(rf"(?:{_SIGNAL}/{_SIGNAL}|f\{{{_SIGNAL}\}}\{{{_SIGNAL}\}}|(?:{_TRANSFORM}\*?)+)&?=")
_LONGEST_LABEL = 24  # tokens


@dataclass(frozen=True)
class Text:
    source: Source
    tokens: list[Token]

    @classmethod
    def of(cls, label: str, typed: str) -> "Text":
        """Quotation marks around the whole, and a closing full stop, are left out."""
        typed = typed.replace("\r\n", "\n").replace("\r", "\n").strip("\n")
        quoted = _QUOTED.fullmatch(typed)
        source = Source(label, _FULL_STOP.sub("", from_console(unstack(quoted[1] if quoted else typed))))
        return cls(source, _balanced(source, tokenize(source)))

    def without_label(self) -> "Text":
        """Without a leading `A =`, `G(s) =` or `Y(s)/U(s) =`, and a closing semicolon."""
        tokens = list(dropwhile(lambda token: token.is_sign("\n"), self.tokens))
        label = _NAME.match(_shape(tokens))
        if label and [token.text for token in tokens] not in (["s", "=", "0", ""], ["z", "=", "0", ""]):
            tokens = tokens[label.end() :]
        label = _OF_TRANSFORMS.match(_shape(tokens))
        if label and any(token.kind == "word" for token in tokens[label.end() :]):  # G(s)H(s) = -1 is an equation
            tokens = tokens[label.end() :]
        body = tokens[:-1]
        while body and body[-1].is_sign(";", "\n"):
            body.pop()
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
        return any(
            a.kind == "number" and b.gap and (b.kind == "number" or "\t" in b.gap or (b.is_sign("-") and not c.gap))
            for (a, b), (_, c) in pairwise(pairs)
        )


def _shape(tokens: list[Token]) -> str:
    """One character a token: x for s and z, W for a capitalized word, w for another, ? for a number."""

    def letter(token: Token) -> str:
        if token.kind != "word":
            return token.text[:1] if token.kind == "sign" else "?"
        if token.text in ("s", "z"):
            return "x"
        return "W" if token.text[0].isupper() else "w"

    return "".join(map(letter, tokens[:_LONGEST_LABEL]))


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
