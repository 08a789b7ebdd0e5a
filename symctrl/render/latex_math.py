"""Boxes as LaTeX, and an estimate of how wide TeX will set them."""

import re
import unicodedata
from functools import lru_cache

from symctrl.derivation.letters import GREEK, LOWERED, RAISED
from symctrl.render.boxes import (
    BIG_SIGNS,
    SUM_SIGN,
    Array,
    Atom,
    Box,
    Fence,
    Over,
    Radical,
    Row,
    Script,
    by_identity,
    holds,
    is_number,
    is_row,
    leftmost,
    on_one_line,
    slashed,
)

_SYMBOLS = {
    **{letter: "\\" + name for name, letter in GREEK.items()},
    **{"ο": "o", "ε": r"\varepsilon", "φ": r"\varphi", "∞": r"\infty", "ℒ": r"\mathcal{L}", "𝒵": r"\mathcal{Z}"},
    **{"·": r"\cdot", "×": r"\times", "≈": r"\approx", "≠": r"\neq", "≤": r"\le", "≥": r"\ge", "±": r"\pm"},
    **{"∓": r"\mp", "↔": r"\longleftrightarrow", "→": r"\to", "←": r"\leftarrow", "⇒": r"\Rightarrow", "∈": r"\in"},
    **{
        "…": r"\dots",
        "⋯": r"\cdots",
        "✓": r"\checkmark",
        "✗": r"\times",
        "°": r"^\circ",
        "↳": r"\hookrightarrow",
        "−": "-",
        "√": r"\surd",
    },
    **{"∫": r"\int", "∂": r"\partial", "∠": r"\angle", "∑": r"\sum", "‖": r"\|", "∼": r"\sim"},
    **{small: f"{{}}^{{{plain}}}" for plain, small in RAISED.items()},
    **{small: f"{{}}_{{{plain}}}" for plain, small in LOWERED.items()},
}
_TEXT = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "<": r"\textless{}"},
    **{
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\textquotedbl{}",
        "`": r"\textasciigrave{}",
        "[": "{[}",
        "]": "{]}",
    },
    **{"–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "„": r"\quotedblbase{}", "€": r"\texteuro{}"},
    **{"\u00a0": "~", "…": r"\dots{}", "°": r"\textdegree{}", "•": r"\textbullet{}"},
}
_LONGEST_WORD = 24
_HARMLESS = re.compile(rf"(?:[A-Za-z0-9.:;()']{{0,{_LONGEST_WORD - 1}}},? )*[A-Za-z0-9.:;()']{{0,{_LONGEST_WORD}}}")
_COMMAND_AT_END = re.compile(r"\\[A-Za-z]+$")
_MISSING_IN_T1 = "ĦħĸĿŀŉŦŧſ"
_FUNCTIONS = set(("sin cos tan cot sec csc sinh cosh tanh arcsin arccos arctan ln exp det arg max min lim").split())
_ENVIRONMENTS = {"[": "bmatrix", "(": "pmatrix", "|": "vmatrix", "{": "cases"}
_WIDE_LETTERS = {
    **dict.fromkeys("MW", 1.1),
    **dict.fromkeys("mw", 0.9),
    **dict.fromkeys("tijl", 0.45),
    "s": 0.48,
    "e": 0.48,
}


def escape(text: str) -> str:
    """Text that TeX will print as it stands, whatever it holds."""
    if _HARMLESS.fullmatch(text):
        return text
    parts = []
    run = 0
    for character in unicodedata.normalize("NFC", text):
        run = 0 if character.isspace() else run + 1
        if run > _LONGEST_WORD and run % 4 == 0:
            parts.append(r"\allowbreak{}")
        if character in _TEXT:
            parts.append(_TEXT[character])
        elif character in _SYMBOLS:
            parts.append(f"${_SYMBOLS[character]}$")
        elif character.isspace():
            parts.append(" ")
        elif character.isprintable() and ord(character) < 0x17F and character not in _MISSING_IN_T1:
            parts.append(character)
        else:
            parts.append(f"{{[}}U+{ord(character):04X}{{]}}")
    escaped = "".join(parts).replace(r" $\checkmark$", r"~$\checkmark$")
    return re.sub(r"(?<=[-,])(?=[-,])", "{}", escaped)


def split_name(text: str) -> tuple[str, str]:
    """Kp is set as K with the index p, as its writer would by hand."""
    return (text[0], text[1]) if re.fullmatch("[A-Za-z][a-z]", text) else (text, "")


def is_tall(box: Box) -> bool:
    if isinstance(box, Script):
        return box.base in BIG_SIGNS or is_tall(box.base)
    if isinstance(box, Row):
        return any(map(is_tall, box.items))
    return is_tall(box.body) if isinstance(box, (Fence, Radical)) else not isinstance(box, Atom)


def _is_numeric(fraction: Over) -> bool:
    return is_number(fraction.top) and is_number(fraction.bottom)


class LatexMath:
    """With `markdown`, no backslash is followed by punctuation, which Markdown would take for its own escape."""

    def __init__(self, markdown: bool = False) -> None:
        self.markdown = markdown
        self.thin = r"\thinspace " if markdown else r"\,"
        self.new_row = r"\cr" if markdown else r"\\"
        self._code = by_identity(self._written)

    def __call__(self, box: Box, place: str = "display") -> str:
        """`place` is display, cell or script."""
        return self._code(box, place)

    def _written(self, box: Box, place: str) -> str:
        match box:
            case Atom():
                return self._atom(box, place)
            case Row():
                return self._row(on_one_line(box) if place == "script" else box, place)
            case Over() if place == "script":
                return self(slashed(box), place)
            case Over():
                command = "dfrac" if place == "cell" and not _is_numeric(box) else "frac"
                return f"\\{command}{{{self(box.top)}}}{{{self(box.bottom)}}}"
            case Script():
                base = self(box.base, place)
                if isinstance(box.base, Atom) and box.below and "_" in base:
                    base = rf"\mathit{{{box.base.text}}}"
                if isinstance(box.below, Atom) and box.below.text.isascii() and box.below.text.isalnum():
                    base += f"_{{{box.below.text}}}"
                elif box.below is not None:
                    base += f"_{{{self(box.below, 'script')}}}"
                return base if box.above is None else f"{base}^{{{self(box.above, 'script')}}}"
            case Radical():
                return rf"\sqrt{{{self(box.body, place)}}}"
            case Fence():
                if (is_tall(box.body) and place != "script") or not box.left:
                    return rf"\left{box.left or '.'} {self(box.body, place)} \right{box.right}"
                return box.left + self(box.body, place) + box.right
            case Array():
                return self._array(box)

    def _atom(self, atom: Atom, place: str) -> str:
        text = atom.text
        if atom in BIG_SIGNS:
            return r"\sum" if atom == SUM_SIGN else r"\int"
        match atom.kind:
            case "word" if text not in _SYMBOLS:
                return rf"\text{{{self._words(text)}}}" if text else ""
            case "space":
                return r"\quad "
            case "function":
                return f"\\{text}" if text in _FUNCTIONS else rf"\operatorname{{{escape(text)}}}"
            case "bracket" | "tall bracket":
                return rf"\big{'g' * (atom.kind != 'bracket')}{'l' if text in '([' else 'r'}{text}"
            case "letter" if text not in _SYMBOLS and len(text) > 1:
                stem, index = split_name(text)
                if not text.isascii() or not text.isalnum():
                    return rf"\text{{{self._words(text)}}}"
                return f"{stem}_{{{index}}}" if index else rf"\mathit{{{text}}}"
            case "letter" if (text not in _SYMBOLS and not text.isalpha()) or (
                not text.isascii() and text not in _SYMBOLS
            ):
                return rf"\text{{{self._words(text)}}}"
            case "mark" if text in (", ", ": "):
                return (text[0] if text[0] == "," else "{:}") + r"\enspace "
            case "mark" if text == "^":
                return r"\uparrow"
        symbol = {"<": r"\lt", ">": r"\gt"}.get(text) if self.markdown else None
        symbol = symbol or _SYMBOLS.get(text, text)
        return f" {symbol} " if atom.kind == "operator" or text == "·" else symbol

    def _words(self, text: str) -> str:
        return re.sub(r"[\\{}$<>`*_\[\]|%#&^~]", " ", text) if self.markdown else escape(text)

    def _row(self, row: Row, place: str) -> str:
        result = ""
        for index, item in enumerate(row.items):
            code = self._code(item, place)
            if index and row.kind == "product" and _needs_thin_space(row.items[index - 1], item):
                result += self.thin
            elif code[:1].isalnum() and _COMMAND_AT_END.search(result[-24:]):
                result += " "
            result += code
        return result

    def _array(self, array: Array) -> str:
        rows = [" & ".join(self(cell, "cell") for cell in row) for row in array.rows]
        gap = (
            "[2ex]" if any("dfrac" in row for row in rows) else "[0.5ex]" if any("frac" in row for row in rows) else ""
        )
        rows = ["{}" + row if row.startswith("[") else row for row in rows]
        row_split, column_split = array.split or (0, 0)
        if row_split:
            rows[row_split] = r"\hline " + rows[row_split]
        body, width = f" {self.new_row}{'' if self.markdown else gap} ".join(rows), len(array.rows[0])
        if not array.split and width <= 10:
            return rf"\begin{{{_ENVIRONMENTS[array.left]}}} {body} \end{{{_ENVIRONMENTS[array.left]}}}"
        columns = "c" * column_split + "|" * bool(column_split) + "c" * (width - column_split)
        return rf"\left{array.left} \begin{{array}}{{{columns}}} {body} \end{{array}} \right{array.right}"


def _needs_thin_space(left: Box, right: Box) -> bool:
    if _is_sign(left) or _is_sign(right):
        return False
    both_applied = is_row(right, "applied") and is_row(left, "applied")
    return isinstance(left, Radical) or both_applied or _is_long_name(leftmost(left)) or _is_long_name(leftmost(right))


def _is_sign(box: Box) -> bool:
    return isinstance(box, Atom) and box.kind not in ("letter", "number")


def _is_long_name(box: Box) -> bool:
    return isinstance(box, Atom) and box.kind == "letter" and len(box.text) > 2


@by_identity
def width(box: Box, place: str) -> float:
    """In em of Computer Modern, a little too large rather than too small."""
    match box:
        case Atom():
            return _atom_width(box.kind, box.text, place)
        case Row():
            return sum([width(item, place) for item in box.items]) + 0.06 * len(box.items) * (box.kind == "product")
        case Over() if place == "script":
            return width(slashed(box), place)
        case Over():
            small = 0.85 if place == "cell" and _is_numeric(box) else 1
            return small * max(width(box.top), width(box.bottom)) + 0.3
        case Script():
            marks = 0.82 * max(width(part, "script") for part in (box.below, box.above) if part is not None) + 0.06
            return max(marks, 1.5) + 0.2 if box.base == SUM_SIGN else width(box.base, place) + marks
        case Radical():
            return width(box.body, place) + 1.0
        case Fence():
            return width(box.body, place) + (2.0 if holds(box.body, Array) else 1.8 if is_tall(box.body) else 0.8)
        case Array():
            columns = zip(*box.rows, strict=True)
            return (
                sum(max(width(cell, "cell") for cell in column) + 1.0 for column in columns)
                + 0.8
                + 1.2 * bool(box.split or len(box.rows[0]) > 10)
            )


@lru_cache(maxsize=4096)
def _atom_width(kind: str, text: str, place: str) -> float:
    match kind:
        case "operator":
            return 0.8 if place == "script" else 2.5 if text == "↔" else 1.25 if text in "+-±×" else 1.36
        case "number":
            return 0.5 * len(text)
        case "letter":
            return sum(_WIDE_LETTERS.get(c, 0.87 if c.isupper() else 0.62) for c in text)
        case "function":
            return 0.46 * len(text) + 0.35
        case "word":
            return sum(0.8 if c.isupper() or c in "mw" or not c.isascii() else 0.5 for c in text)
        case "space":
            return 1.0
        case "tall bracket":
            return 0.75
    return 1.25 if text in ("…", "⋯") else 0.8 if text in ("-", "·", "±") else 0.52 * len(text)
