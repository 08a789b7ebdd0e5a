"""Boxes as Unicode text. Only matrices take more than one line."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from symctrl.derivation.letters import GREEK, LOWERED, RAISED
from symctrl.render.boxes import (
    BIG_SIGNS,
    LIMIT_SIGN,
    SUM_SIGN,
    Array,
    Atom,
    Box,
    Fence,
    Over,
    Radical,
    Row,
    Script,
    holds,
    is_row,
    leftmost,
    slashed,
)

_TALL = {"[": "⎡⎢⎣", "]": "⎤⎥⎦", "(": "⎛⎜⎝", ")": "⎞⎟⎠", "|": "│││", "{": "⎧⎨⎩", "": "   "}
_ASCII = {
    **{letter: name for name, letter in GREEK.items()},
    **dict.fromkeys("⎡⎢⎣⎛⎜⎝", "["),
    **dict.fromkeys("⎤⎥⎦⎞⎟⎠", "]"),
    **dict.fromkeys("⎧⎨⎩", "{"),
    **{"│": "|", "─": "-", "┼": "+", "·": "*", "×": "*", "≈": "~", "≠": "!=", "≤": "<=", "≥": ">=", "±": "+/-"},
    **{"∓": "-/+", "↔": "<->", "→": "->", "←": "<-", "⇒": "=>", "∞": "oo", "…": "...", "⋯": "..."},
    **{"∂": "d", "∠": " angle ", "✓": "ok", "✗": "X", "°": " deg"},
    **{"ℒ": "L", "𝒵": "Z", "∈": "in", "–": "-", "−": "-", "↳": "~", "√": "sqrt", "∫": "integral"},
}
_BETWEEN_FACTORS = re.compile(r"(?<=[\w)|\]]) (?=[\w(|√])")
_SHORT_CELL = 6  # characters; such cells are set flush right, and longer ones centred


def to_ascii(text: str) -> str:
    """For consoles that cannot show Unicode."""
    spelled = "".join(_ASCII.get(character, character) for character in text)
    plain = "".join(c for c in unicodedata.normalize("NFKD", spelled) if not unicodedata.combining(c))
    return plain.encode("ascii", "backslashreplace").decode()


@dataclass(frozen=True)
class Picture:
    lines: tuple[str, ...]
    baseline: int = 0

    @property
    def width(self) -> int:
        return max(map(len, self.lines))


def beside(pictures: Sequence[Picture]) -> Picture:
    above = max(picture.baseline for picture in pictures)
    below = max(len(picture.lines) - picture.baseline for picture in pictures)
    rows = [""] * (above + below)
    for picture in pictures:
        width, top = picture.width, above - picture.baseline
        for index in range(len(rows)):
            inside = 0 <= index - top < len(picture.lines)
            rows[index] += (picture.lines[index - top] if inside else "").ljust(width)
    return Picture(tuple(rows), above)


def _separates(box: Box) -> bool:
    """Whether a box keeps its neighbours from being factors of one product."""
    if isinstance(box, Row) and box.kind == "infix":
        return _separates(box.items[0])
    return isinstance(box, Atom) and box.kind not in ("number", "letter", "function") and box.text not in "·×"


class TextMath:
    def __init__(self, ascii_only: bool = False) -> None:
        self.ascii = ascii_only
        # A long formula is measured again at each depth of its line breaks. Keeping the box keeps its id valid.
        self._lines: dict[int, tuple[str, Box]] = {}

    def words(self, text: str) -> str:
        return to_ascii(text) if self.ascii else text

    def width(self, box: Box) -> float:
        return self.picture(box).width

    def picture(self, box: Box) -> Picture:
        if not holds(box, Array):
            return Picture((self.line(box),))
        match box:
            case Array():
                return self._array(box)
            case Row():
                return beside([self._part(part) for part in self._spaced(box)])
            case Fence():
                return beside([Picture((box.left,)), self.picture(box.body), Picture((box.right,))])
            case Script() if holds(box.base, Array):
                base, marks = self.picture(box.base), self._scripts(box)
                return Picture((base.lines[0] + marks, *base.lines[1:]), base.baseline)
            case Over():
                return self.picture(slashed(box))
        return Picture((self.line(box),))

    def _part(self, part: Box | str) -> Picture:
        return Picture((part,)) if isinstance(part, str) else self.picture(part)

    def _cells(self, array: Array) -> list[list[str]]:
        cells = [[self.line(cell) for cell in row] for row in array.rows]
        if len(cells) == 1 and array.left != "{":  # in a single row, a blank between factors would look like a gap
            dotted = partial(_BETWEEN_FACTORS.sub, self.words("·"))
            entries = zip(array.rows[0], cells[0], strict=True)
            return [[cell if holds(box, Array) else dotted(cell) for box, cell in entries]]  # cases have braces
        return cells

    def _array(self, array: Array) -> Picture:
        cells = self._cells(array)
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        pad: Callable[[str, int], str] = str.ljust
        gap = "   "
        if array.left != "{":
            pad, gap = (str.rjust, "  ") if max(widths) <= _SHORT_CELL else (str.center, gap)
        row_split, column_split = array.split or (0, 0)
        lines = []
        for row in cells:
            padded = [pad(cell, width) for cell, width in zip(row, widths, strict=True)]
            sides = [padded[:column_split], padded[column_split:]] if column_split else [padded]
            lines.append(" │ ".join(gap.join(side) for side in sides))
        if row_split:
            lines.insert(row_split, "".join("┼" if c == "│" else "─" for c in lines[0]))
        if len(lines) == 1:
            return Picture((self.words(array.left + lines[0] + array.right),))
        places = [0, *[1] * (len(lines) - 2), 2]
        framed = (_TALL[array.left][i] + line + _TALL[array.right][i] for i, line in zip(places, lines, strict=True))
        return Picture(tuple(map(self.words, framed)), (len(lines) - 1) // 2)

    def line(self, box: Box) -> str:
        """A formula on one line."""
        if isinstance(box, Atom):
            text = "sum" if self.ascii and box == SUM_SIGN else self.words(box.text)
            return {"operator": f" {text} ", "space": "  "}.get(box.kind, text)
        if id(box) not in self._lines:
            self._lines[id(box)] = self._line(box), box
        return self._lines[id(box)][0]

    def _line(self, box: Row | Over | Script | Radical | Fence | Array) -> str:
        match box:
            case Row():
                return "".join(part if isinstance(part, str) else self.line(part) for part in self._spaced(box))
            case Over():
                return self.line(slashed(box))
            case Script():
                return self.line(box.base) + self._scripts(box)
            case Radical():
                body = self.line(box.body)
                return self.words("√") + (body if isinstance(box.body, Atom) and not self.ascii else f"({body})")
            case Fence():
                return box.left + self.line(box.body) + (" |" if not box.left else box.right)
            case Array():
                return box.left + "; ".join(map(", ".join, self._cells(box))) + (box.right or "}")

    def _scripts(self, box: Script) -> str:
        below, above = (None if part is None else self.line(part) for part in (box.below, box.above))
        if box.base in BIG_SIGNS:
            return f"[{below}]" if above is None else f"[{below} to {above}]"
        text = ""
        if below is not None and not isinstance(box.below, Atom):
            text = f"_{{{below.replace(' = ', '=')}}}"
        elif below is not None and below.isdigit() and not self.ascii:
            text = "".join(map(LOWERED.__getitem__, below))
        elif below is not None:
            text = f"_{{{below}}}" if "," in below else f"_{below}"
        if above is None:
            return text
        if re.fullmatch(r"-?[0-9]+|T", above) and not self.ascii and box.base != Atom("letter", "e"):
            return text + "".join(map(RAISED.__getitem__, above))
        return text + (f"^{above}" if isinstance(box.above, Atom) and "/" not in above else f"^({above})")

    def _spaced(self, row: Row) -> list[Box | str]:
        """The items of a row, with the blanks, dots and brackets that one line needs to stay unambiguous."""
        parts: list[Box | str] = []
        for index, item in enumerate(row.items):
            if index and row.kind == "product":
                parts.append(self._between(row.items[index - 1], item))
            neighbours = (*row.items[max(index - 1, 0) : index], *row.items[index + 1 : index + 2])
            fraction = isinstance(item, Over) and row.kind == "product" and not all(map(_separates, neighbours))
            parts.append(Fence("(", item, ")") if fraction else item)
        return parts

    def _between(self, left: Box, right: Box) -> str:
        if (
            _separates(left)
            or _separates(right.base if isinstance(right, Script) else right)
            or any(isinstance(box, Atom) and box.text in "·×" for box in (left, right))
        ):
            return ""
        start = leftmost(right)
        if isinstance(left, Array) or isinstance(right, Array) or leftmost(left) in (*BIG_SIGNS, LIMIT_SIGN):
            return " "
        if isinstance(left, Atom) and left.kind == "number":
            return " " if isinstance(start, Atom) and start.kind == "function" else ""
        exponential = isinstance(right, Script) and right.base == Atom("letter", "e")
        if exponential or is_row(right, "applied") or is_row(left, "applied") or isinstance(left, Radical):
            return " "
        before, after = self.line(left), self.line(start)
        if isinstance(left, Script) and "^" in before:
            return " " if not self.ascii else "*"
        closed = left.base if isinstance(left, Script) and left.below is None else left
        if isinstance(closed, (Fence, Over)) or isinstance(start, (Fence, Over, Radical)):
            return " " if self.ascii and isinstance(start, Radical) else ""
        if (isinstance(left, Script) and "_" in before) or len(self.line(leftmost(left))) > 1 or len(after) > 1:
            return self.words("·")
        return ""
