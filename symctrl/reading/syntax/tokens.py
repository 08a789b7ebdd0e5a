"""Plain text, Unicode and LaTeX, cut into one kind of token."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace

from symctrl import limits
from symctrl.derivation.letters import GREEK
from symctrl.errors import suggestion
from symctrl.reading.source import TOO_DEEP, Source
from symctrl.reading.syntax import spellings as spelled
from symctrl.reading.syntax import vocabulary as known


@dataclass(frozen=True)
class Token:
    """`kind` is number, word, sign, derivative or end. `gap` is the blank space ahead of it."""

    kind: str
    text: str
    start: int
    end: int
    gap: str = ""
    whole: bool = False  # a word that its spelling marks as one name

    def is_sign(self, *signs: str) -> bool:
        return self.kind == "sign" and self.text in signs


_HINTS = {
    ".": "a '.' has no meaning here. Write decimals as 0.5 and products with *.",
    "_": "a '_' must join a name to its index, as in x_1.",
    '"': "quotation marks have no meaning here. Write a second derivative as y''.",
    "∫": "an integral needs both limits and a differential, as in ∫_0^t f(τ) dτ.",
    "%": "'%' has no meaning here. Write a percentage as a fraction, such as 0.05.",
}


def tokenize(source: Source, decimal_comma: bool = False) -> list[Token]:
    if len(source.text) > limits.LENGTH:
        raise source.error(f"it is over the limit of {limits.LENGTH} characters.", limits.LENGTH)
    scanner = _Scanner(source, "".join(map(_plain, source.text)), decimal_comma)
    end = len(source.text.rstrip())
    return [*scanner.scan(0, len(source.text)), Token("end", "", end, end)]


def _plain(character: str) -> str:
    """Italic and full-width letters, as word processors write them, become ordinary ones."""
    if character in "ℒℎΩ" or "\uff01" <= character <= "\uff5e" or character >= "\U0001d400":
        plain = unicodedata.normalize("NFKC", character)
        return plain if len(plain) == 1 else character
    return character


class _Scanner:
    def __init__(self, source: Source, text: str, decimal_comma: bool) -> None:
        self.source, self.text, self.number = source, text, spelled.NUMBERS[decimal_comma]
        self.at = self.start = self.depth = 0
        self.stop = len(text)

    def scan(self, start: int, stop: int) -> Iterator[Token]:
        saved = self.at, self.stop, self.start
        self.at, self.stop, self.depth, gap = start, stop, self.depth + 1, ""
        if self.depth > limits.NESTING:
            raise self.source.error(TOO_DEEP, start)
        while self.at < stop:
            self.start = self.at
            if blank := self._take(spelled.BLANK):
                gap += blank[0].replace("$", "")
                continue
            found = list(self._next())
            if found:
                yield replace(found[0], gap=gap)
                yield from found[1:]
            gap = "" if found else gap or (" " if self._was_blank_command() else "")
        (self.at, self.stop, self.start), self.depth = saved, self.depth - 1

    def _was_blank_command(self) -> bool:
        return self.text[self.start + 1 : self.at] in known.LATEX_BLANKS

    def _take(self, *patterns: re.Pattern[str]) -> re.Match[str] | None:
        """Pass over the first pattern that matches here."""
        for pattern in patterns:
            if match := pattern.match(self.text, self.at, self.stop):
                self.at = match.end()
                return match
        return None

    def _token(self, kind: str, text: str, whole: bool = False) -> Token:
        return Token(kind, text, self.start, self.at, whole=whole)

    def _signs(self, *signs: str) -> Iterator[Token]:
        return (self._token("sign", sign) for sign in signs)

    def _next(self) -> Iterator[Token]:
        character = self.text[self.at]
        if character in "\\|dlsΣ∑∫∂" and (operator := list(self._operator())):
            yield from operator
        elif match := self._take(spelled.MIXED_NUMBER):
            yield from self._in_braces(f"{match[1]}+{unicodedata.normalize('NFKD', match[2])}")
        elif character == "x" and self._take(spelled.TIMES_TEN):
            yield from self._signs("*")
        elif match := self._take(self.number):
            yield self._token("number", re.sub(r"\{?,\}?", ".", match[0]).replace("−", "-"))
        elif self._take(spelled.UNIT_AHEAD):
            yield self._token("word", character)
        elif self._take(spelled.MODULE):
            return
        elif match := self._take(spelled.WORD):
            yield from self._word(match[0], whole=False)
        elif match := self._take(spelled.GREEK_WORD):
            name = spelled.LETTER_NAMES[match[1]] + match[2]
            if name == "omega" and self.text[self.at : self.at + 1] in ("n", "d"):
                name, self.at = f"omega_{self.text[self.at]}", self.at + 1
            yield from self._word(name, whole=True)
        elif self._take(spelled.DEGREES):
            yield from self._signs("°")
        elif match := self._take(spelled.SUPERSCRIPT):
            yield from self._signs("^")
            yield from self._in_braces("".join(spelled.FROM_RAISED[small] for small in match[0]))
        elif match := self._take(spelled.COMMAND):
            yield from self._command(match[1])
        else:
            yield from self._sign(character)

    def _operator(self) -> Iterator[Token]:
        """A sign of calculus, and behind it its parts, each in braces."""
        if match := self._take(*spelled.DERIVATIVES):
            order = int(match[1] or spelled.FROM_RAISED.get(match[2], "1"))
            below = next(filter(None, match.groups()[4:]), None)
            if below and int(spelled.FROM_RAISED.get(below, below)) != order:
                raise self.source.error("the orders above and below this derivative differ.", self.start, self.at)
            yield self._token("derivative", match[4] * order or match[4])
            yield from self.scan(*match.span(3))
        elif match := self._take(*spelled.PARTIALS):
            yield from (*self._signs("∂"), *self._braced(match, 2), *(self.scan(*match.span(1)) if match[1] else ()))
        elif match := self._take(spelled.INTEGRAL):
            yield from (*self._signs("∫"), *self._bounds(match), *self._braced(match, 6), *self._braced(match, 5))
        elif match := self._take(spelled.BETWEEN):
            yield from (*self._signs("between"), *self._bounds(match))
        elif match := self._take(spelled.AT, spelled.LIMIT):
            yield from self._signs("at" if match.re is spelled.AT else "lim", "{")
            yield from (*self.scan(*match.span(1)), *self._signs("="), *self.scan(*match.span(2)), *self._signs("}"))
        elif self._take(spelled.SUM):
            yield from self._signs("sum")

    def _braced(self, match: re.Match[str], group: int) -> list[Token]:
        inner = list(self.scan(*match.span(group))) or [self._token("number", "1")]
        return [*self._signs("{"), *inner, *self._signs("}")]

    def _bounds(self, match: re.Match[str]) -> Iterator[Token]:
        for group in (1, 3):
            small = match[group + 1]
            if small is None and not re.fullmatch(r"[{(]0\^?\{?-\}?[})]", match[group]):
                yield from self._braced(match, group)
                continue
            level = (small or "0").translate(spelled.FROM_LOWERED)
            yield from self._in_braces("".join(spelled.FROM_RAISED.get(letter, letter) for letter in level))

    def _in_braces(self, plain: str) -> list[Token]:
        """The tokens of a plainer spelling of what was just passed, at its place."""
        inner = tokenize(Source(self.source.label, plain))[:-1]
        return [*self._signs("{"), *(self._token(one.kind, one.text) for one in inner), *self._signs("}")]

    def _word(self, name: str, whole: bool) -> Iterator[Token]:
        if match := self._take(spelled.SHIFTED_SUBSCRIPT):
            yield self._token("word", name, whole)
            yield from self._signs("[")
            yield self._token("word", match[1])
            yield from self._signs(known.SIGNS[match[2]])
            yield self._token("number", match[3])
            yield from self._signs("]")
            return
        if cover := spelled.COVERS.get(self.text[self.at : self.at + 1]):
            name, whole, self.at = f"{name}_{cover}", True, self.at + 1
        while match := self._take(spelled.SUBSCRIPT):
            name += "_" + next(filter(None, match.groups())).translate(spelled.FROM_LOWERED)
            whole = not match[3] and (whole or name.index("_") == 1)
        yield self._token("word", name, whole)
        accent = spelled.ACCENTS.get(self.text[self.at : self.at + 1], 0)
        self.at += bool(accent)
        yield from self._signs(*"'" * accent)

    def _sign(self, character: str) -> Iterator[Token]:
        for length in (3, 2, 1):
            text = self.text[self.at : self.at + length]
            if text in known.SIGNS and not (text == "||" and self._closes_bar()):
                self.at += len(text)
                yield from self._signs(known.SIGNS[text])
                return
        self.at += 1
        parts = unicodedata.normalize("NFKD", character)
        if character in "\n″”":
            yield from self._signs(*("\n" if character == "\n" else "''"))
        elif character == "∞":
            yield self._token("word", "oo")
        elif self.text[self.start : self.at + 1] == ".T" and not self.text[self.at + 1 : self.at + 2].isalnum():
            self.at += 1
            yield from self._signs("'")
        elif re.fullmatch("[0-9]+⁄[0-9]+", parts):
            yield from self._in_braces(parts)
        elif len(parts) == 2 and parts[0] in "ABCDxyu" and parts[1] in spelled.COVERS:
            yield from self._word(f"{parts[0]}_{spelled.COVERS[parts[1]]}", whole=True)
        elif len(parts) == 2 and parts[0] in "xyuwzq" and parts[1] in spelled.ACCENTS:
            yield from self._word(parts[0], whole=True)
            yield from self._signs(*"'" * spelled.ACCENTS[parts[1]])
        else:
            shown = f"'{character}'" if character.isprintable() else f"the character U+{ord(character):04X}"
            raise self.source.error(_HINTS.get(character, f"{shown} has no meaning here."), self.start)

    def _closes_bar(self) -> bool:
        """In |a||b| the two bars are no "or"."""
        line = self.text[self.text.rfind("\n", 0, self.at) + 1 : self.at]
        return line.count("|") % 2 == 1 and not line[-1].isspace()

    def _command(self, command: str) -> Iterator[Token]:
        letter = command.removeprefix("var")
        if command in known.LATEX_SIZES:
            self.at += self.text[self.at : self.at + 1] == "."
        elif command in known.LATEX_BLANKS or command == "boxed":
            return
        elif command in known.LATEX_SIGNS:
            self._take(spelled.LATEX_SKIP)
            yield from self._signs(known.LATEX_SIGNS[command])
        elif letter in GREEK or command == "log":  # these may have an index
            yield from self._word(letter, whole=True)
        elif command in known.FUNCTIONS or command in ("infty", "Re", "Im", "arg", "max", "min", "top", "intercal"):
            yield self._token("word", {"infty": "oo", "top": "T", "intercal": "T"}.get(command, command), whole=True)
        elif command in known.LATEX_FONTS or command in spelled.DOTS or command in spelled.LATEX_COVERS:
            yield from self._wrapped(command)
        elif command in ("begin", "end") and (match := self._take(spelled.BRACED)):
            yield from self._environment(command, match[1].rstrip("*"))
        else:
            choices = [*known.LATEX_SIGNS, *GREEK, *known.FUNCTIONS, "begin", "end"]
            hint = suggestion("\\" + command, ["\\" + choice for choice in choices])
            raise self.source.error(f"the LaTeX command \\{command} is not one that I know.{hint}", self.start, self.at)

    def _wrapped(self, command: str) -> Iterator[Token]:
        """The argument of a font command or of an accent."""
        match = self._take(spelled.LATEX_ARGUMENT)
        if not match:
            raise self.source.error(f"\\{command} needs an argument in braces.", self.start, self.at)
        inner = list(self.scan(*match.span(match.lastindex or 1)))
        is_name = len(inner) == 1 and inner[0].kind == "word"
        if command in spelled.LATEX_COVERS and not is_name:
            raise self.source.error(f"\\{command} can only mark a name.", self.start, self.at)
        if is_name:
            name = inner[0].text + (f"_{spelled.LATEX_COVERS[command]}" if command in spelled.LATEX_COVERS else "")
            inner = list(self._word(name, whole=command not in ("mathbf", "bm", "boldsymbol")))
        yield from inner
        yield from self._signs(*"'" * spelled.DOTS.get(command, 0))

    def _environment(self, command: str, name: str) -> Iterator[Token]:
        if name not in known.LATEX_MATRICES:
            return
        if command == "begin" and name == "array":
            self._take(spelled.BRACED)
        if command == "begin" and name == "vmatrix":
            yield self._token("word", "det", whole=True)
        yield from self._signs(command)
