"""The parts of a given that lists several things."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import sympy as sp

TIMED_LABEL = re.compile(r"^\s*\w+\s*+(?:[(\[]\s*([tkn])\s*[)\]])?\s*=")  # as in A(t) = or u[k] =
_AND = re.compile(r"(?:,|(?<!\s))\s+and\s+")
_DEEPEST_LIST = 3


def leaves_of(given: Any, depth: int = 0) -> Iterator[Any]:
    """What nested lists hold."""
    if not isinstance(given, (list, tuple)):
        yield given
    elif depth < _DEEPEST_LIST:
        for item in given:
            yield from leaves_of(item, depth + 1)


def texts_of(given: Any) -> Iterator[str]:
    """The texts in a given, and the names of its symbols."""
    for leaf in leaves_of(given):
        yield from [leaf] if isinstance(leaf, str) else map(str, getattr(leaf, "free_symbols", ()))


def with_rows_joined(given: Any) -> Any:
    """A list of typed rows, such as ["[0 1]", "[2 3]"], as one text; anything else as it is."""
    rows = given if isinstance(given, (list, tuple)) else ()
    is_typed = rows and all(isinstance(row, str) and row.startswith("[") for row in rows)
    return f"[{', '.join(rows)}]" if is_typed else given


def without_and(text: str) -> str:
    """`a, b and c` as `a, b, c`."""
    return _AND.sub(", ", text)


def items_of(given: Any) -> list[Any]:
    """The members of a list, of a sympy matrix, or of text that commas, semicolons or line breaks part."""
    if not isinstance(given, str):
        many = isinstance(given, (list, tuple, sp.MatrixBase)) or getattr(given, "ndim", 0) > 0
        return [item for part in given for item in items_of(part)] if many else [given]
    text, depth, closed_early = given.strip(), 0, False
    cuts = [-1]
    for index, letter in enumerate(text):
        depth += (letter in "([{") - (letter in ")]}")
        closed_early |= depth == 0 and index < len(text) - 1
        if depth == 0 and letter in ",;\n" and text[index - 1 : index] != "\\":
            cuts.append(index)
    if text[:1] + text[-1:] in ("[]", "()", "{}") and not closed_early:
        return items_of(text[1:-1])
    parts = [part for cut, end in pairwise([*cuts, len(text)]) if (part := text[cut + 1 : end].strip())]
    return parts if parts == [text] else [item for part in parts for item in items_of(part)]
