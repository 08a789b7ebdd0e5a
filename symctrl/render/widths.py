"""How wide TeX will set a box: in em of Computer Modern, a little too large rather than too small."""

from functools import lru_cache

from symctrl.render.boxes import (
    SUM_SIGN,
    Array,
    Atom,
    Box,
    Fence,
    Over,
    Place,
    Radical,
    Row,
    Script,
    holds,
    is_numeric,
    is_tall,
    slashed,
)
from symctrl.render.latex_math import fits_environment

_LETTERS = {"M": 1.1, "W": 1.1, "m": 0.9, "w": 0.9, "s": 0.48, "e": 0.48, **dict.fromkeys("tijl", 0.45)}
_OPERATORS = {"↔": 2.5, **dict.fromkeys("+-±×", 1.25)}
_MARKS = {**dict.fromkeys("…⋯", 1.25), **dict.fromkeys("-·±", 0.8)}


def width(box: Box, place: Place = "display") -> float:
    if isinstance(box, Atom):
        return _atom_width(box.kind, box.text, place)
    found: float | None = getattr(box, place, None)
    if found is None:
        found = _width(box, place)
        setattr(box, place, found)
    return found


def _width(box: Row | Over | Script | Radical | Fence | Array, place: Place) -> float:
    match box:
        case Row():
            return sum([width(item, place) for item in box.items]) + 0.06 * len(box.items) * (box.kind == "product")
        case Over() if place == "script":
            return width(slashed(box), place)
        case Over():
            small = 0.85 if place == "cell" and is_numeric(box) else 1
            return small * max(width(box.top), width(box.bottom)) + 0.3
        case Script():
            marks = 0.82 * max(width(part, "script") for part in (box.below, box.above) if part is not None) + 0.06
            return max(marks, 1.5) + 0.2 if box.base == SUM_SIGN else width(box.base, place) + marks
        case Radical():
            return width(box.body, place) + 1.0
        case Fence():
            return width(box.body, place) + _brackets_width(box.body)
        case Array():
            cells = sum(max([width(cell, "cell") for cell in column]) + 1.0 for column in zip(*box.rows, strict=True))
            return cells + 0.8 + 1.2 * (not fits_environment(box))


def _brackets_width(body: Box) -> float:
    if not is_tall(body):
        return 0.8
    return 2.0 if holds(body, Array) else 1.8


@lru_cache(maxsize=4096)
def _atom_width(kind: str, text: str, place: Place) -> float:
    match kind:
        case "operator":
            return 0.8 if place == "script" else _OPERATORS.get(text, 1.36)
        case "number":
            return 0.5 * len(text)
        case "letter":
            return sum(_LETTERS.get(c, 0.87 if c.isupper() else 0.62) for c in text)
        case "function":
            return 0.46 * len(text) + 0.35
        case "word":
            return sum(0.8 if c.isupper() or c in "mw" or not c.isascii() else 0.5 for c in text)
        case "space":
            return 1.0
        case "tall bracket":
            return 0.75
    return _MARKS.get(text, 0.52 * len(text))
