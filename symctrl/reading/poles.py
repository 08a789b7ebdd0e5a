"""Reading the poles that a design asks for: a list, a polynomial, or the word deadbeat."""

import re
from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra.symbols import s, z
from symctrl.derivation.display import Words, listed
from symctrl.errors import SymctrlError
from symctrl.reading.items import without_and
from symctrl.reading.objects import nested
from symctrl.reading.reader import Reader
from symctrl.reading.values import read_polynomial

Poles: TypeAlias = tuple[sp.Expr, ...] | sp.Expr | str

_TIMES = {"double": 2, "twice": 2, "triple": 3}
_REPEATED = re.compile(
    r"(?:^|(?<=[,;=\[)]))([^,;=\[]+?)(?<!\s)\s*"  # the pole
    r"\((?:(double|twice|triple)(?: \w+)?|(?:multiplicity |[x×] ?)(\d\d?))\)"
)
_PARTING_BLANK = re.compile(r"(?<=[\w)])\s++(?=[-+−]?[\d.]|[-+−]\S)(?![^()]{0,80}\))")  # outside brackets
_PROSE = re.compile(r"\b(?:double|twice|triple|repeated|multiplicity|times|poles? at)\b|\(\d+x\)")
_LABEL = re.compile(r"(?:^|(?<=[,;]))\s*\$?(?:[szpλμ]|\\?lambda|\\?mu)_?\{?(?:\d+(?:,\d+)*)?\}?\s*=")
# Where commas or ± mark the poles, the blank of "j sqrt(3)" or of "-1 -2j" parts nothing.
_ITEM = re.compile(r"[^,;\[\]=$\n]+")
_INNER_BLANK = re.compile(r"[\w)]\s+(?!\\pm)[^\W\d]|[\w)]\s+[(√]|\d\s+[-+−][\d.]*[ij]\s*$")
_VARIABLE = re.compile(r"(?<![A-Za-z_\\])(?:[sz]|λ|\\?lambda)(?![A-Za-z_\d])")


def read_poles(reader: Reader, label: str, given: Any) -> Poles:
    discrete = reader.scope.time is not None and reader.scope.time.discrete
    if isinstance(given, str):
        if re.fullmatch(r"\s*dead[- _]?beat\s*", given, re.I):
            return "deadbeat"
        given = _as_plain_list(given)
    if _is_polynomial(given):
        polynomial = read_polynomial(reader, label, given, discrete and not _holds(given, "s"))
        if polynomial.has(z if not discrete else s):
            time, variable = ("discrete", "z") if discrete else ("continuous", "s")
            raise SymctrlError(f"The system is in {time} time, so {label} must be a polynomial in {variable}.")
        reader.shown.pop()
        reader.show(Words(f"polynomial of the {label.replace('_', ' ')}"), listed([polynomial]))
        return polynomial
    items = nested(given)
    if isinstance(items, (list, tuple)) and items and all(isinstance(item, str) for item in items):
        given = ", ".join(f"({item})" for item in items)
    elif isinstance(given, str) and re.search(r",\s|,-|±|\\pm|\+/-", given):
        given = _ITEM.sub(lambda match: f"({match[0]})" if _INNER_BLANK.search(match[0]) else match[0], given)
    matrix = reader.matrix(label, given, reader.scope.but(imaginary=True, time=None))
    if 1 not in matrix.shape:
        raise SymctrlError(
            f"{label} must be a list or a polynomial, but it is a {matrix.rows} by {matrix.cols} matrix."
        )
    reader.show(Words(label.replace("_", " ")), listed(matrix))
    return tuple(matrix)


def _as_plain_list(text: str) -> str:
    """Without the names in "s1 = -1, s2 = -2", the word "and", and with "-2 (double)" written out."""
    text = without_and(text)
    if not _VARIABLE.search(bare := _LABEL.sub(" ", text)):
        text = bare.replace("$", "") if bare != text else text
    if _REPEATED.search(text):
        parting = "; " if ";" in text else ", "
        text = text if re.search("[,;]", text) else _PARTING_BLANK.sub(parting, text)
        text = _REPEATED.sub(lambda match: parting.join([match[1]] * (_TIMES.get(match[2]) or int(match[3]))), text)
    if _PROSE.search(text):
        raise SymctrlError("Write a repeated pole as in -1, -2 (double) or -2 (x3), and the poles without other words.")
    return text


def _holds(given: Any, variable: str) -> bool:
    if isinstance(given, str):
        return variable in _VARIABLE.findall(given)
    return any(symbol.name == variable for symbol in getattr(given, "free_symbols", ()))


def _is_polynomial(given: Any) -> bool:
    if isinstance(given, str):
        return bool(_VARIABLE.search(given))
    return isinstance(given, sp.Poly) or _holds(given, "s") or _holds(given, "z")
