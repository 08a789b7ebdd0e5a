"""The syntax tree of typed text, and the cursor that the grammar moves over its tokens."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from symctrl.reading.source import ReadError, Source
from symctrl.reading.syntax.tokens import Token

CLOSERS = {"(": ")", "[": "]", "{": "}", "begin": "end"}


@dataclass(frozen=True)
class Tree:
    """A formula as it was typed.

    `kind` is number, name, call, sum, neg, ±, product, divide, power, group, prime, degrees,
    derivative, matrix, row, empty, list, relation, and, or. `text` is the number, the name, the function,
    the relation signs, or for a derivative its variable once for each order.
    These have their operand first: at and total (then an equation), partial (then the variable),
    between (then the limits), integral and series (then the variable and the limits).
    """

    kind: str
    children: tuple["Tree", ...] = ()
    text: str = ""
    start: int = 0
    end: int = 0

    def walk(self) -> Iterator["Tree"]:
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def bare(self) -> "Tree":
        """Without enclosing brackets."""
        return self.children[0].bare if self.kind == "group" else self

    @cached_property
    def has_two_signs(self) -> bool:
        return self.kind in ("±", "∓") or any(child.has_two_signs for child in self.children)

    def mentions(self, *names: str) -> bool:
        return any(tree.kind == "name" and tree.text in names for tree in self.walk())


def branch(kind: str, *children: Tree, text: str = "") -> Tree:
    return Tree(kind, children, text, min(c.start for c in children), max(c.end for c in children))


def product(factors: Sequence[Tree]) -> Tree:
    return factors[0] if len(factors) == 1 else branch("product", *factors)


class Cursor:
    def __init__(self, source: Source, tokens: Sequence[Token]) -> None:
        self.source, self.tokens, self.at = source, list(tokens), 0

    @property
    def token(self) -> Token:
        return self.tokens[self.at]

    def ahead(self, distance: int = 1) -> Token:
        return self.tokens[min(self.at + distance, len(self.tokens) - 1)]

    def advance(self) -> Token:
        self.at += 1
        return self.tokens[self.at - 1]

    def accept(self, *signs: str) -> Token | None:
        return self.advance() if self.token.is_sign(*signs) else None

    def fail(self, reason: str, token: Token | None = None) -> ReadError:
        token = token or self.token
        return self.source.error(reason, token.start, token.end)

    def unexpected(self) -> ReadError:
        token = self.token
        if token.kind == "end":
            return self.fail("it ends where a number or a name should follow.")
        if token.is_sign(*CLOSERS.values()):
            depth = sum(t.is_sign(*CLOSERS) - t.is_sign(*CLOSERS.values()) for t in self.tokens)
            return self.fail(
                "this bracket closes nothing." if depth < 0 else "something is missing before this bracket."
            )
        shown = self.source.text[token.start : token.end].strip() or "a line break"
        return self.fail(f"'{shown}' is not expected here.")

    def close(self, opener: Token) -> Token:
        closer = self.accept(CLOSERS[opener.text])
        if closer:
            return closer
        if self.token.kind == "end":
            raise self.fail("this bracket is never closed.", opener)
        if self.token.is_sign(*CLOSERS.values()):
            raise self.fail(f"this bracket does not match the '{opener.text}' that it closes.")
        raise self.unexpected()

    def top_level(self) -> list[Token]:
        """The tokens from here to the end of the enclosing bracket; of inner brackets, only the two ends."""
        found, depth = [], 0
        for index in range(self.at, len(self.tokens) - 1):
            token = self.tokens[index]
            depth -= token.is_sign(*CLOSERS.values())
            if depth < 0:
                break
            if depth == 0:
                found.append(token)
            depth += token.is_sign(*CLOSERS)
        return found
