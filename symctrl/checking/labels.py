"""Which checkpoint the left side of a line names."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy as sp

from symctrl.checking.page.brackets import outside_brackets
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.errors import SymctrlError
from symctrl.reading.scope import spelling_key
from symctrl.reading.source import Source
from symctrl.reading.syntax.tokens import tokenize

_VARIABLES = ("s", "z", "t", "k", "n", "x", "p", "lambda")
# The key of a matrix's name, its row and column without or with a comma, and its arguments.
_ENTRY = re.compile(r"([A-Za-z]+)(?:(\d)(\d)|(\d+),(\d+))((?:[a-z](?:,[-\w/+]+)?)?)")

_STATE = re.compile(r"([xyXY])(\d)([sztk])")  # the key of x1(t)


@lru_cache(maxsize=2048)
def label_key(text: str) -> str:
    """The same for all spellings of a name: without blanks, brackets, underscores and multiplication signs."""
    try:
        tokens = tokenize(Source("", text))
    except SymctrlError:
        return text
    key = "".join(token.text for token in tokens if not token.is_sign(*"()[]{}*\n")).replace("_", "")
    return key.lower() if re.fullmatch("[A-Za-z][a-z]{4,}[A-Za-z]*", key) and key != "Lambda" else key


@dataclass(frozen=True)
class Target:
    """A checkpoint, or one `entry` of its matrix, or some `items` of its list."""

    checkpoint: Checkpoint
    entry: tuple[int, int] | None = None
    items: tuple[int, ...] = ()


class Labels:
    def __init__(self, checkpoints: Sequence[Checkpoint], used: Iterable[str], variable: str) -> None:
        """`used` are the left sides of all the work, which decide what a borrowed name means."""
        self.checkpoints, self.variable = checkpoints, variable
        self.names = {
            label_key(name): c
            for c in reversed(checkpoints)
            for name in (*([] if c.key in c.borrowed else [c.key]), *c.names)
        }
        self.spellings = {name: c for c in checkpoints for name in c.names}
        self.renamed: dict[str, str] = {}
        keys = [label_key(label) for label in used]
        for checkpoint in checkpoints:
            self._lend_xyz(checkpoint, keys)
            self._lend_borrowed(checkpoint, keys)

    def _lend_xyz(self, checkpoint: Checkpoint, used: Sequence[str]) -> None:
        """The unknowns x1, x2 and x3 may be called x, y and z."""
        letters = "xyz"[: len(checkpoint.parts)]
        if checkpoint.key == "x" and len(checkpoint.parts) in (2, 3) and set(letters) <= set(used):
            for letter, part in zip(letters, checkpoint.parts, strict=True):
                self.names[letter] = self.spellings[letter] = self.names[part]

    def _lend_borrowed(self, checkpoint: Checkpoint, used: Sequence[str]) -> None:
        if any(self.names.get(key) is checkpoint for key in used):
            return
        offered = {label_key(name): name for name in checkpoint.borrowed}
        if len(getattr(checkpoint.value, "shape", ())) == 2 and len(checkpoint.value) > 1:  # T12(s) borrows T(s)
            used = [*used, *(entry[1] + entry[6] for entry in map(_ENTRY.fullmatch, used) if entry and entry[6])]
        if chosen := next((key for key in used if key in offered and key not in self.names), None):
            self.names[chosen] = self.spellings[offered[chosen]] = checkpoint
            self.renamed[chosen] = checkpoint.key

    def key(self, text: str) -> str:
        """A label with λ as the polynomial's variable, and a borrowed letter as the usual one."""
        key = label_key(text)
        key = re.sub(r"lambda(?![0-9,]|$)|(?<=[a-zA-Z])lambda$", self.variable, key)
        for theirs, ours in self.renamed.items():
            key = re.sub(rf"(?<![A-Za-z]){theirs}(?![a-su-z])", ours, key) if len(theirs) == 1 else key
        return key.replace("invT", "T^-1")

    def target(self, text: str) -> Target | None:
        key = self.key(text)
        if of_sample := self._entry_of_sample(text):
            return of_sample
        whole = self.names.get(label_key(text)) or self.names.get(key)
        if whole is not None and _has_lost_brackets(text, whole):
            return None
        if whole is None and key.endswith("^T") and 1 in getattr(self._value(key[:-2]), "shape", ()):
            whole = self.names[key[:-2]]
        if whole is not None:
            return Target(whole)
        for checkpoint in self.checkpoints:
            for stem in checkpoint.items:
                if re.fullmatch(rf"{stem}\d+(?:,(?:{stem})?\d+)*", label_key(text)):
                    return Target(checkpoint, items=tuple(map(int, re.findall(r"\d+", label_key(text)))))
        if (state := _STATE.fullmatch(label_key(text))) and self._is_column(state[1] + state[3]):
            return self._entry(state[1] + state[3], state[2], "1")
        entry = _ENTRY.fullmatch(label_key(text))
        return self._entry(entry[1] + entry[6], *filter(None, entry.groups()[1:5])) if entry else None

    def _value(self, key: str) -> Any:
        return self.names[key].value if key in self.names else None

    def _is_column(self, key: str) -> bool:
        value = self._value(key)
        return isinstance(value, sp.MatrixBase) and value.cols == 1 < value.rows

    def _entry_of_sample(self, text: str) -> Target | None:
        """P_11[0] is an entry of P[0], though its key is that of P[110]."""
        sample = re.fullmatch(r"(.*\S)\s*(?:\\left)?[(\[]\s*(\d+)\s*(?:\\right)?[)\]]\s*", text)
        entry = _ENTRY.fullmatch(label_key(sample[1])) if sample else None
        if sample is None or entry is None or entry[6]:
            return None
        return self._entry(entry[1] + sample[2], *filter(None, entry.groups()[1:5]))

    def _entry(self, key: str, row: str, column: str) -> Target | None:
        matrix = self.names.get(key)
        if matrix is None or not isinstance(matrix.value, sp.MatrixBase):
            return None
        is_inside = 0 < int(row) <= matrix.value.rows and 0 < int(column) <= matrix.value.cols
        return Target(matrix, entry=(int(row) - 1, int(column) - 1)) if is_inside else None


def _has_lost_brackets(text: str, checkpoint: Checkpoint) -> bool:
    """A + B A has the key of (A + B) A."""

    def is_sum(formula: str) -> bool:
        return bool(re.search(r"[^\s^_]\s*[-+−]", outside_brackets(formula)))

    alike = [name for name in checkpoint.names if label_key(name) == label_key(text) and "det" not in name]
    return bool(alike) and all(is_sum(name) != is_sum(text) for name in alike)


@lru_cache(maxsize=2048)
def simple_name(text: str) -> tuple[str, sp.Symbol | None] | None:
    """The name and the variable of a label such as K, alpha_0 or F(s)."""
    try:
        tokens = tokenize(Source("", text))[:-1]
    except SymctrlError:
        return None
    shape = "".join("w" if token.kind == "word" else token.text for token in tokens)
    if shape == "w":
        return spelling_key(tokens[0].text), None
    if shape not in ("w(w)", "w[w]") or tokens[2].text not in _VARIABLES:
        return None
    is_product = re.fullmatch(r"[szt]|[sz][A-Z]\w*", tokens[0].text)  # as sF(s) is
    return None if is_product else (spelling_key(tokens[0].text), sp.Symbol(tokens[2].text))


def plain_name(text: str) -> str:
    """The name of such a label; empty for any other."""
    found = simple_name(text)
    return found[0] if found else ""


def mentions(text: str, name: str) -> bool:
    """Whether the name may stand in the text, alone or in a run of letters. The n of sin does not count."""
    return name in label_key(re.sub(r"\\?(?:sinh?|cosh?|exp|sqrt)", " ", text))
