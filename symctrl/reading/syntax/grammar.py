"""One grammar for plain text, MATLAB, Python, Mathematica lists, LaTeX and Unicode: its sums, products and powers.

`relations`, `operands` and `brackets` each add one part to it.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise

from symctrl import limits
from symctrl.reading.scope import Scope, spelling_key
from symctrl.reading.source import TOO_DEEP, Source
from symctrl.reading.syntax import vocabulary as known
from symctrl.reading.syntax.tokens import Token
from symctrl.reading.syntax.tree import CLOSERS, Cursor, Tree, branch, product
from symctrl.reading.syntax.vocabulary import builtin
from symctrl.reading.syntax.words import separate_words

RELATIONS = ("=", "~", "<", ">", "<=", ">=", "!=", "in")
ROW_ENDS = (";", "\n", "\\\\")
_KEYWORDS = ("and", "or", "in")
_TIMES = ("t", "k", "n")
_OPENERS = (*CLOSERS, "frac", "√", "binom", "lim", "sum", "∫", "∂")


class ArithmeticParser(Cursor, ABC):
    def __init__(self, source: Source, tokens: Sequence[Token], scope: Scope) -> None:
        words = [replace(t, kind="sign") if t.kind == "word" and t.text in _KEYWORDS else t for t in tokens]
        super().__init__(source, separate_words(words, scope))
        self.scope = scope
        self.blanks_separate = False
        self.in_row = False
        self.in_bars = False
        self.depth = 0

    @contextmanager
    def _inside(self, blanks_separate: bool = False, in_row: bool = False, in_bars: bool = False) -> Iterator[None]:
        saved = self.blanks_separate, self.in_row, self.in_bars
        self.blanks_separate, self.in_row, self.in_bars = blanks_separate, in_row, in_bars
        try:
            with self._deeper():
                yield
        finally:
            self.blanks_separate, self.in_row, self.in_bars = saved

    @contextmanager
    def _deeper(self) -> Iterator[None]:
        if self.depth >= limits.NESTING:
            raise self.fail(TOO_DEEP)
        self.depth += 1
        try:
            yield
        finally:
            self.depth -= 1

    def sum(self) -> Tree:
        terms = [self._signed()]
        while self.token.is_sign("+", "-", "±", "∓") and not self._starts_cell():
            terms.append(self._signed())
        return terms[0] if len(terms) == 1 else branch("sum", *terms)

    def _starts_cell(self) -> bool:
        """MATLAB's rule: `1 -2` is two entries, `1 - 2` is one."""
        return self.blanks_separate and bool(self.token.gap) and not self.ahead().gap

    def _signed(self) -> Tree:
        sign = self.accept("+", "-", "±", "∓")
        if not sign:
            return self._term()
        if not self.in_row:
            self.accept("\n")
        with self._deeper():
            operand = self._signed()
        kind = "neg" if sign.text == "-" else sign.text
        return operand if kind == "+" else Tree(kind, (operand,), "", sign.start, operand.end)

    def _term(self) -> Tree:
        factors = [self._power()]
        while True:
            if self.accept("*"):
                factors.append(self._operand())
            elif self.accept("/"):
                top = product(factors)
                factors = [branch("divide", top, self._denominator(top))]
                if sum(1 for _ in _left_spine(factors[0])) > limits.NESTING:
                    raise self.fail(TOO_DEEP)
            elif self.accept("at"):
                factors = [branch("at", product(factors), self._place())]
            elif self.accept("between"):
                factors = [branch("between", product(factors), self._part(), self._part())]
            elif self._juxtaposed():
                numbers = self.token.kind == self.tokens[self.at - 1].kind == _last(factors[-1]).kind == "number"
                if numbers and not self._is_step():
                    raise self.fail("two numbers stand side by side. Put an operator or a comma between them.")
                factors.append(self._power())
            else:
                return product(factors)

    def _operand(self) -> Tree:
        sign = self.accept("-", "+")
        if not sign:
            return self._power()
        with self._deeper():
            operand = self._operand()
        return Tree("neg", (operand,), "", sign.start, operand.end) if sign.text == "-" else operand

    def _juxtaposed(self) -> bool:
        token = self.token
        starts = token.kind in ("number", "word", "derivative") or token.is_sign(*_OPENERS)
        return (starts or self._opens_bars()) and not (self.blanks_separate and token.gap)

    def _opens_bars(self) -> bool:
        """The first bar of 2|a|, but not the one of K < 0 | K > 1."""
        if self.in_bars or not self.token.is_sign("|"):
            return False
        later = (self.tokens[index] for index in range(self.at + 1, len(self.tokens)))
        stop = next((token for token in later if token.is_sign("|", ",", "&", *RELATIONS, *ROW_ENDS)), None)
        return stop is not None and stop.is_sign("|")

    def _denominator(self, top: Tree) -> Tree:
        """What follows a slash: 1/s(s+1) has both factors below, 1/2 e^-t and 1/2e^-t only the 2."""
        matrices, self.scope = self.scope.matrices, self.scope.but(matrices=False)
        factors = [self._operand()]
        self.scope = self.scope.but(matrices=matrices)
        while self._juxtaposed() and self._is_plain_factor() and not self._holds_matrix():
            before = self.at
            factor = self._power()
            in_transform = factor.mentions("s", "z") and not any(t.kind == "call" for t in factor.walk())
            in_transform = in_transform and not _is_reciprocal(factor)
            if self.tokens[before].gap:
                below = in_transform and factor.kind != "name" and factors[-1].mentions("s", "z")
            else:
                below = in_transform or not (_last(top).kind == factors[0].kind == "number" and len(factors) == 1)
            is_scaled_signal = self._has_modes(factor) and not product(factors).mentions(*self.scope.variables)
            if not below or is_scaled_signal:
                if not self.tokens[before].gap:
                    ahead = "what is ahead of the bracket" if below else "the number"
                    self._note_reading(top, factor, f"has only {ahead} in its denominator")
                self.at = before
                break
            factors.append(factor)
        if len(factors) > 1 or (_last(factors[0]).kind == "imaginary" and top.kind != "group"):
            self._note_reading(top, factors[-1], "has all that follows the slash in its denominator")
        return product(factors)

    def _has_modes(self, factor: Tree) -> bool:
        """As the bracket of 1/a(1 - e^-at) has: time stands in a function or in an exponent."""
        times = [name for name in _TIMES if name in self.scope.variables]
        inner = (part.children[-1] for part in factor.walk() if part.kind in ("call", "power"))
        return factor.kind == "group" and any(part.mentions(*times) for part in inner)

    def _note_reading(self, first: Tree, last: Tree, reading: str) -> None:
        self.scope.names.note(f"As read, {' '.join(self.source.text[first.start : last.end].split())} {reading}.")

    def _is_plain_factor(self) -> bool:
        """Not the start of an exponential, a function or a signal."""
        token = self.token
        if token.kind == "word":
            return not (token.text == "e" and self.ahead().is_sign("^")) and self._function() is None
        return token.kind != "derivative" and not token.is_sign("|") and not self._is_step()

    def _holds_matrix(self) -> bool:
        if not self.token.is_sign(*CLOSERS):
            return self.token.kind == "word" and hasattr(self.scope.values.get(spelling_key(self.token.text)), "rows")
        self.at += 1
        inner = self.top_level()
        self.at -= 1
        spaced = self.token.is_sign("[") and self.scope.matrices and any(map(_blank_between_operands, pairwise(inner)))
        return spaced or self.token.is_sign("begin") or any(token.is_sign(",", *ROW_ENDS, "begin") for token in inner)

    def _is_step(self) -> bool:
        """1(t) is the unit step."""
        time, inner = self.scope.time, self.ahead(2).text
        return (
            self.token.text == "1" and self.ahead().is_sign("(") and time is not None and inner in self.scope.variables
        )

    def _power(self) -> Tree:
        base = self._primary()
        for _ in range(limits.NESTING):
            if self.token.is_sign("'") and not (self.blanks_separate and self.token.gap):
                base = Tree("prime", (base,), "", base.start, self.advance().end)
            elif sign := self.accept("°"):
                base = Tree("degrees", (base,), "", base.start, sign.end)
            elif sign := self.accept("!"):
                base = Tree("call", (base,), "factorial", base.start, sign.end)
            elif self.accept("^"):
                base = self._raised(base)
            else:
                return base
        raise self.fail(TOO_DEEP)

    def _raised(self, base: Tree) -> Tree:
        natural = base.kind == "name" and base.text == "e" and not self._is_power_of_state()
        exponent = self._exponent(run=natural)
        return (
            Tree("call", (exponent,), "exp", base.start, exponent.end) if natural else branch("power", base, exponent)
        )

    def _is_power_of_state(self) -> bool:
        """Where e is a state, such as a tracking error, e^2 is its square. e^2t is still the exponential."""
        if "e" not in self.scope.variables:
            return False
        if self.token.is_sign("{", "("):
            return self.ahead().kind == "number" and self.ahead(2).is_sign("}", ")")
        return self.token.kind == "number" and (self.ahead().text != "t" or bool(self.ahead().gap))

    def _exponent(self, run: bool = False) -> Tree:
        """For e, the exponent runs on over what is written without a blank: e^-2t."""
        with self._deeper():
            sign = self.accept("-", "+")
            bracketed = self.token.is_sign(*CLOSERS)
            factors = [self._primary(calls=False)]
            if not self.tokens[self.at - 1].is_sign("}") and self.accept("^"):
                factors = [self._raised(factors[0])]
            while run and not bracketed and self.token.kind in ("word", "number") and not self.token.gap:
                if not self._is_plain_factor():
                    break
                if any(factor.mentions(*self.scope.variables) for factor in factors) and not self._is_span(factors):
                    break
                factors.append(self._power())
        exponent = product(factors)
        if run and not bracketed and not self.token.gap:
            self._doubt_the_end_of(exponent)
        elif exponent.kind == "number" and not self.token.gap and self._names_one_of("k", "n"):
            self.scope.names.note(f"As read, the exponent {exponent.text} ends ahead of {self.token.text}.")
        return Tree("neg", (exponent,), "", sign.start, exponent.end) if sign and sign.text == "-" else exponent

    def _is_span(self, exponent: Sequence[Tree]) -> bool:
        """Whether the cursor is at the delay of e^-sT, or at the sampling period of e^-kT."""
        word = self.token.text
        is_parameter = (
            self.token.kind == "word" and word not in self.scope.variables and word not in self.scope.functions
        )
        is_matrix = hasattr(self.scope.values.get(spelling_key(word)), "rows")
        is_called = self.ahead().is_sign("(", "[") and self.ahead(3).is_sign(")", "]")
        return is_parameter and not is_matrix and not is_called and exponent[-1].mentions("s", "k", "n")

    def _names_one_of(self, *variables: str) -> bool:
        return self.token.text in variables and self.token.text in self.scope.variables

    def _opens_shifted_time(self) -> bool:
        """Whether a bracket such as (t - 1) follows without a blank."""
        if not self.token.is_sign("(") or self.token.gap:
            return False
        self.at += 1
        inner = [token.text for token in self.top_level()]
        self.at -= 1
        return "^" not in inner and any(word in _TIMES and word in self.scope.variables for word in inner)

    def _doubt_the_end_of(self, exponent: Tree) -> None:
        """In e^-2*t, e^-2(t-1) and e^-t/2, the writer may have meant the exponent to go on."""
        after = self.ahead()
        if self._opens_shifted_time() and not exponent.mentions(*self.scope.variables):
            raise self.fail("it is unclear whether this bracket is in the exponent. Write e^(-2(t-1)) or (t-1)e^-2.")
        if self.token.is_sign("*") and after.text in self.scope.variables and not exponent.mentions(after.text):
            raise self.fail(
                f"it is unclear whether {after.text} is in the exponent. Use brackets: e^(-2*{after.text})."
            )
        if self.token.is_sign("/") and self.scope.time and not after.is_sign("("):
            self.scope.names.note("An exponent without brackets ends at a slash; write e^(-t/2) to include it.")

    def _part(self) -> Tree:
        """A limit, the variable or the body of an operator."""
        return self._bracket().bare

    def _place(self) -> Tree:
        """The s = 1 of an evaluation or a limit, or the q(p) = 0 of a sum over roots."""
        opener = self.accept("{", "[")
        with self._inside():
            place = self.relation() if opener else None
        if not opener or not place or place.text != "=":
            raise self.fail("an equation in braces should follow, such as {s = 1}.")
        self.close(opener)
        return place

    def _function(self) -> str | None:
        """The function that the word at the cursor names, as it is used here."""
        word, distance = self.token.text, 1
        if spelling_key(word) in self.scope.functions:
            while self.ahead(distance).is_sign("'"):
                distance += 1
            opener = self.ahead(distance)
            if opener.is_sign("(", "[", "{") and not (self.blanks_separate and opener.gap):
                return word + "'" * (distance - 1)
        if self.scope.defines(word):
            return None
        if self.scope.time and (word in known.STEPS or word in known.IMPULSES):
            while self.ahead(distance).is_sign("'"):
                distance += 1
            if self.ahead(distance).is_sign("(", "[") and word not in self.scope.names.symbols:
                self.at += distance + 1
                timed = any(token.text in self.scope.variables for token in self.top_level())
                self.at -= distance + 1
                if not timed and not self.scope.time.discrete and self.ahead(distance + 1).text in ("k", "n"):
                    raise self.fail(
                        "this is a sequence, but time is continuous. Write it in t, or give a problem in discrete "
                        f"time (for matrices, set discrete to true); for a product, write {word}*(...)."
                    )
                return ("step" if word in known.STEPS else "impulse") + "'" * (distance - 1) if timed else None
        return builtin(word, self.ahead().is_sign("(", "["))

    @abstractmethod
    def relation(self) -> Tree:
        """A sum, or several with relation signs between them."""

    @abstractmethod
    def _primary(self, calls: bool = True) -> Tree:
        """What a power is taken of."""

    @abstractmethod
    def _bracket(self) -> Tree:
        """A group, a list or a matrix."""


def _last(tree: Tree) -> Tree:
    return _last(tree.children[-1]) if tree.kind in ("product", "neg", "divide") else tree


def _is_reciprocal(tree: Tree) -> bool:
    """As z^-1 is, which nobody writes below a line."""
    return tree.kind == "power" and tree.children[0].kind == "name" and tree.children[1].bare.kind == "neg"


def _left_spine(tree: Tree) -> Iterator[Tree]:
    while tree.kind in ("divide", "product"):
        yield tree
        tree = tree.children[0]


def _blank_between_operands(pair: tuple[Token, Token]) -> bool:
    return bool(pair[1].gap) and all(token.kind in ("number", "word") for token in pair)
