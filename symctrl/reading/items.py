"""Givens that list several things."""

from typing import Any

import sympy as sp


def items_of(given: Any) -> list[Any]:
    """The members of a list, of a sympy matrix, or of text that commas, semicolons or line breaks part."""
    if not isinstance(given, str):
        many = isinstance(given, (list, tuple, sp.MatrixBase)) or getattr(given, "ndim", 0) > 0
        return [item for part in given for item in items_of(part)] if many else [given]
    parts, depth, text = [""], 0, given.strip()
    closed_early = False
    for index, letter in enumerate(text):
        depth += (letter in "([{") - (letter in ")]}")
        closed_early |= depth == 0 and index < len(text) - 1
        if depth == 0 and letter in ",;\n" and text[index - 1 : index] != "\\":
            parts.append("")
        else:
            parts[-1] += letter
    if text[:1] + text[-1:] in ("[]", "()", "{}") and not closed_early:
        return items_of(text[1:-1])
    parts = [part.strip() for part in parts if part.strip()]
    return parts if parts == [text] else [item for part in parts for item in items_of(part)]
