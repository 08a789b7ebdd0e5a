"""Boxes as LaTeX."""

import re
from functools import lru_cache

from symctrl.render.boxes import (
    INTEGRAL_SIGN,
    SUM_SIGN,
    Array,
    Atom,
    AtomKind,
    Box,
    Fence,
    Over,
    Place,
    Radical,
    Row,
    Script,
    is_numeric,
    is_row,
    is_tall,
    leftmost,
    on_one_line,
    slashed,
)
from symctrl.render.latex_text import SYMBOLS, escape

_COMMAND_AT_END = re.compile(r"\\[A-Za-z]+$")
_FUNCTIONS = {
    **{name: "\\" + name for name in "sin cos tan cot sec csc sinh cosh tanh arcsin arccos arctan".split()},
    **{name: "\\" + name for name in "ln exp det arg max min lim".split()},
    SUM_SIGN.text: r"\sum",
    INTEGRAL_SIGN.text: r"\int",
}
_MARKS = {", ": r",\enspace ", ": ": r"{:}\enspace ", "^": r"\uparrow"}
_FOR_MARKDOWN = {"<": r"\lt", ">": r"\gt"}
_ENVIRONMENTS = {"[": "bmatrix", "(": "pmatrix", "|": "vmatrix", "{": "cases"}
_ROW_GAPS = {"dfrac": "[2ex]", "frac": "[0.5ex]"}  # or else fractions would touch
_MOST_COLUMNS = 10  # of amsmath's matrices


def fits_environment(array: Array) -> bool:
    """Whether a matrix can be set without `array`."""
    return not array.split and len(array.rows[0]) <= _MOST_COLUMNS


def split_name(text: str) -> tuple[str, str]:
    """Kp is set as K with the index p, as its writer would by hand."""
    return (text[0], text[1]) if re.fullmatch("[A-Za-z][a-z]", text) else (text, "")


class LatexMath:
    """With `markdown`, no backslash is followed by punctuation, which Markdown would take for its own escape."""

    def __init__(self, markdown: bool = False) -> None:
        self.markdown = markdown
        self.thin = r"\thinspace " if markdown else r"\,"
        self.new_row = r"\cr" if markdown else r"\\"
        self._known: dict[tuple[int, Place], tuple[str, Box]] = {}

    def __call__(self, box: Box, place: Place = "display") -> str:
        if isinstance(box, Atom):
            return _atom(box.kind, box.text, self.markdown)
        found = self._known.get((id(box), place))  # equal formulas share one box, and hashing it would be slow
        if found is None:
            found = self._known[id(box), place] = self._written(box, place), box  # held, so that its id stays its own
        return found[0]

    def _written(self, box: Row | Over | Script | Radical | Fence | Array, place: Place) -> str:
        match box:
            case Row():
                return self._row(on_one_line(box) if place == "script" else box, place)
            case Over() if place == "script":
                return self(slashed(box), place)
            case Over():
                command = "dfrac" if place == "cell" and not is_numeric(box) else "frac"
                return f"\\{command}{{{self(box.top)}}}{{{self(box.bottom)}}}"
            case Script():
                return self._script(box, place)
            case Radical():
                return rf"\sqrt{{{self(box.body, place)}}}"
            case Fence():
                if (is_tall(box.body) and place != "script") or not box.left:
                    return rf"\left{box.left or '.'} {self(box.body, place)} \right{box.right}"
                return box.left + self(box.body, place) + box.right
            case Array():
                return self._array(box)

    def _script(self, box: Script, place: Place) -> str:
        base = self(box.base, place)
        if isinstance(box.base, Atom) and box.below and "_" in base:
            base = rf"\mathit{{{box.base.text}}}"
        if isinstance(box.below, Atom) and box.below.text.isascii() and box.below.text.isalnum():
            base += f"_{{{box.below.text}}}"
        elif box.below is not None:
            base += f"_{{{self(box.below, 'script')}}}"
        return base if box.above is None else f"{base}^{{{self(box.above, 'script')}}}"

    def _row(self, row: Row, place: Place) -> str:
        result = ""
        for index, item in enumerate(row.items):
            code = self(item, place)
            if index and row.kind == "product" and _needs_thin_space(row.items[index - 1], item):
                result += self.thin
            elif code[:1].isalnum() and result[-1:].isalpha() and _COMMAND_AT_END.search(result[-24:]):
                result += " "
            result += code
        return result

    def _array(self, array: Array) -> str:
        rows = [" & ".join(self(cell, "cell") for cell in row) for row in array.rows]
        code = "".join(rows)
        gap = next((gap for command, gap in _ROW_GAPS.items() if command in code), "")
        rows = ["{}" + row if row.startswith("[") else row for row in rows]
        row_split, column_split = array.split or (0, 0)
        if row_split:
            rows[row_split] = r"\hline " + rows[row_split]
        body, width = f" {self.new_row}{'' if self.markdown else gap} ".join(rows), len(array.rows[0])
        if fits_environment(array):
            return rf"\begin{{{_ENVIRONMENTS[array.left]}}} {body} \end{{{_ENVIRONMENTS[array.left]}}}"
        columns = "c" * column_split + "|" * bool(column_split) + "c" * (width - column_split)
        return rf"\left{array.left} \begin{{array}}{{{columns}}} {body} \end{{array}} \right{array.right}"


@lru_cache(maxsize=4096)
def _atom(kind: AtomKind, text: str, markdown: bool) -> str:
    match kind:
        case "word" if text not in SYMBOLS:
            return _words(text, markdown) if text else ""
        case "letter" if text not in SYMBOLS:
            return _letters(text, markdown)
        case "space":
            return r"\quad "
        case "function":
            return _FUNCTIONS.get(text) or rf"\operatorname{{{escape(text)}}}"
        case "bracket" | "tall bracket":
            return rf"\big{'g' * (kind != 'bracket')}{'l' if text in '([' else 'r'}{text}"
        case "mark" if text in _MARKS:
            return _MARKS[text]
    symbol = (markdown and _FOR_MARKDOWN.get(text)) or SYMBOLS.get(text, text)
    return f" {symbol} " if kind == "operator" or text == "·" else symbol


def _letters(text: str, markdown: bool) -> str:
    if not text.isascii() or not (text.isalnum() if len(text) > 1 else text.isalpha()):
        return _words(text, markdown)
    stem, index = split_name(text)
    if index:
        return f"{stem}_{{{index}}}"
    return text if len(text) == 1 else rf"\mathit{{{text}}}"


def _words(text: str, markdown: bool) -> str:
    safe = re.sub(r"[\\{}$<>`*_\[\]|%#&^~]", " ", text) if markdown else escape(text)
    return rf"\text{{{safe}}}"


def _needs_thin_space(left: Box, right: Box) -> bool:
    if _is_sign(left) or _is_sign(right):
        return False
    both_applied = is_row(right, "applied") and is_row(left, "applied")
    return isinstance(left, Radical) or both_applied or _is_long_name(leftmost(left)) or _is_long_name(leftmost(right))


def _is_sign(box: Box) -> bool:
    return isinstance(box, Atom) and box.kind not in ("letter", "number")


def _is_long_name(box: Box) -> bool:
    return isinstance(box, Atom) and box.kind == "letter" and len(box.text) > 2
