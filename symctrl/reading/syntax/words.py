"""How a run of letters falls into names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from symctrl.derivation.letters import GREEK
from symctrl.reading.scope import Scope, spelling_key
from symctrl.reading.syntax import vocabulary as known
from symctrl.reading.syntax.tokens import Token
from symctrl.reading.syntax.vocabulary import builtin

_SPLIT_FUNCTIONS = sorted(["sinh", "cosh", "sin", "cos", "tan", "exp", "sqrt"], key=len, reverse=True)
_LONGEST_RUN = 24


def separate_words(tokens: Sequence[Token], scope: Scope) -> list[Token]:
    """Cut each run of letters into the names that it is made of."""
    explicit = any(a.is_sign("*") and b.text in scope.variables for a, b in pairwise(tokens))
    result = []
    for index, token in enumerate(tokens):
        if token.kind != "word" or token.whole or len(token.text) > _LONGEST_RUN:
            result.append(token)
            continue
        parts = _Run(scope, tokens[index + 1 : index + 4], explicit).split(token.text)
        for position, part in enumerate(parts):
            kind = "number" if part.isdigit() else "word"
            result.append(replace(token, kind=kind, text=part, gap="" if position else token.gap))
    return result


@dataclass(frozen=True)
class _Run:
    scope: Scope
    following: Sequence[Token]
    explicit: bool

    @property
    def bracket(self) -> bool:
        return self.following[0].is_sign("(", "[")

    def split(self, word: str) -> list[str]:
        if word == "nu" and self.bracket and "n" in self.scope.variables and not self.scope.defines(word):
            return ["n", "u"]
        if self._is_one_name(word) or builtin(word, self.bracket) or word.isdigit():
            return [word]
        parts = self._at_function(word)
        if parts:
            return parts
        parts = self._into_known_names(word) or self._at_variable(word)
        if parts and not all(map(self._is_fixed, parts)):
            self.scope.names.note(f"{word} was read as {'·'.join(parts)}. For one name, write {self._joined(parts)}.")
        return parts or [word]

    def _joined(self, parts: list[str]) -> str:
        return f"{parts[0]}_{{{''.join(parts[1:])}}}" if len(parts) > 2 else "_".join(parts)

    def _is_fixed(self, part: str) -> bool:
        return part in self.scope.variables or self.scope.defines(part) or part in GREEK

    def _is_one_name(self, word: str) -> bool:
        return (
            len(word) == 1
            or word in known.WHOLE_WORDS
            or word == "True"
            or word in self.scope.variables
            or self.scope.defines(word)
            or (self.scope.imaginary and spelling_key(word) in self.scope.names.symbols)
            or (self.bracket and word in known.STEPS and self.scope.time is not None)
        )

    def _plain(self, word: str) -> list[str]:
        """Split a part of a word, which has nothing special behind it."""
        rest = word.lstrip("0123456789")
        digits = word.removesuffix(rest)
        inner = replace(self, following=[Token("end", "", 0, 0)])
        return [*filter(None, [digits]), *(inner.split(rest) if rest else [])]

    def _at_function(self, word: str) -> list[str]:
        """te^-t, tsin(t), sin2t, tu(t) and j2."""
        after = self.following
        if word.endswith("e") and after[0].is_sign("^") and self.scope.variables and not _is_plain_number(after[1:]):
            return [*self._plain(word[:-1]), "e"]
        for function in _SPLIT_FUNCTIONS:
            before, found, behind = word.partition(function)
            if behind:
                has_argument = behind[0].isdigit() or behind.endswith(self.scope.variables)
            else:
                has_argument = after[0].kind != "end" and (len(before) < 3 or self.bracket)
            if found and has_argument and "_" not in word:
                return [*self._plain(before), function, *self._plain(behind)]
        for switch in ("delta", "u") if self.bracket and self.scope.time else ():
            if word.endswith(switch) and not word.endswith(("tau", "mu", "nu")):
                return [*self._plain(word.removesuffix(switch)), switch]
        if self.scope.is_imaginary(word[0]) and word[0] != "I" and "_" not in word[:2]:
            return [word[0], *self._plain(word[1:])]
        return []

    def _into_known_names(self, word: str) -> list[str]:
        names = {*self.scope.names.alone, *self.scope.variables, *self.scope.values, *self.scope.functions} - {word}
        if self.scope.imaginary:
            names |= {"i", "j", *self.scope.names.symbols}
        parts = next(_partitions(word, sorted(names, key=lambda name: (-len(name), name))), [])
        # A run that stands alone elsewhere is a product there too: beside gm, g and m, bgm is b·g·m.
        return [own for part in parts for own in self._without_variable(part)]

    def _at_variable(self, word: str) -> list[str]:
        for variable in self.scope.variables:
            stem = word.removesuffix(variable)
            if stem != word and not stem.endswith("_"):
                if not (self.explicit or word in self.scope.names.declared or self.following[0].text == variable):
                    return [*self._without_variable(stem), variable]
                self.scope.names.note(f"{word} was read as one name. For a product, write {stem}*{variable}.")
            rest = word.removeprefix(variable)
            if rest == word or rest[0] == "_" or word in self.scope.names.declared:
                continue
            if rest[0].isupper() or rest in GREEK or self._is_raised_to(variable):
                return [variable, *self._plain(rest)]
            if variable in ("s", "z", "t", "k", "n") and rest[0].isalpha() and "_" not in rest:
                self.scope.names.note(f"{word} was read as one name. For a product, write {variable}*{rest}.")
        return []

    def _is_raised_to(self, index: str) -> bool:
        """As ka^k and n2^-n are."""
        exponent = [token.text for token in self.following[1:] if not token.is_sign("(", "{", "-")]
        is_raised = self.following[0].is_sign("^") and exponent[:1] in ([index], [index + "u"])
        return is_raised and index in ("k", "n")

    def _without_variable(self, stem: str) -> list[str]:
        return [stem] if self._is_one_name(stem) else self._into_known_names(stem) or [stem]


def _is_plain_number(tokens: Sequence[Token]) -> bool:
    """Whether an exponent is a bare number, as in Te^2 or Te²."""
    if tokens[0].is_sign("{", "("):
        return len(tokens) > 1 and tokens[1].kind == "number" and tokens[1].start == tokens[0].start
    return tokens[0].kind == "number" and (len(tokens) < 2 or tokens[1].kind != "word" or bool(tokens[1].gap))


def _partitions(word: str, names: list[str], dead: set[str] | None = None) -> Iterator[list[str]]:
    dead = set() if dead is None else dead
    if not word:
        yield []
    for name in names if word not in dead else ():
        if word.startswith(name):
            yield from ([name, *rest] for rest in _partitions(word[len(name) :], names, dead))
    dead.add(word)
