"""Boxes as MathML Core, which every current browser typesets."""

from html import escape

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
    is_tall,
    on_one_line,
    slashed,
)
from symctrl.render.latex_math import split_name

_THIN = '<mspace width="0.17em"/>'
# By whether there is something below, and something above.
_SCRIPT_TAGS = {(True, False): "msub", (False, True): "msup", (True, True): "msubsup"}
_LIMIT_TAGS = {(True, False): "munder", (False, True): "mover", (True, True): "munderover"}


def mathml(box: Box, script: bool = False) -> str:
    match box:
        case Atom():
            return _atom(box, script)
        case Row():
            items = (on_one_line(box) if script else box).items
            return f"<mrow>{''.join(mathml(item, script) for item in items)}</mrow>"
        case Over():
            return mathml(slashed(box), script) if script else f"<mfrac>{mathml(box.top)}{mathml(box.bottom)}</mfrac>"
        case Script():
            tags = _LIMIT_TAGS if box.base in (SUM_SIGN, LIMIT_SIGN) else _SCRIPT_TAGS
            tag = tags[bool(box.below), bool(box.above)]
            marks = "".join(mathml(part, True) for part in (_index(box.below), box.above) if part is not None)
            return f"<{tag}>{mathml(box.base, script)}{marks}</{tag}>"
        case Radical():
            return f"<msqrt>{mathml(box.body, script)}</msqrt>"
        case Fence():
            return _fenced(box.left, mathml(box.body, script), box.right, is_tall(box.body) and not script)
        case Array():
            return _fenced(box.left, _table(box), box.right, True)


def _index(box: Box | None) -> Box | None:
    """The letters of an index such as ij stand side by side."""
    if isinstance(box, Atom) and box.kind == "letter":
        return Row("product", tuple(Atom("letter", letter) for letter in box.text))
    return box


def _fenced(left: str, body: str, right: str, tall: bool) -> str:
    ends = [
        f'<mo stretchy="{str(tall).lower()}" lspace="0" rspace="0">{end}</mo>' if end else "" for end in (left, right)
    ]
    return f"<mrow>{ends[0]}{body}{ends[1]}</mrow>"


def _table(array: Array) -> str:
    row_split, column_split = array.split or (None, None)
    rows = []
    for i, row in enumerate(array.rows):
        rules = [" ".join(["over"] * (i == row_split) + ["left"] * (j == column_split)) for j in range(len(row))]
        opening = [f'<mtd class="{rule}">' if rule else "<mtd>" for rule in rules]
        rows.append("".join(f"{tag}{mathml(cell)}</mtd>" for tag, cell in zip(opening, row, strict=True)))
    return f'<mtable displaystyle="true">{"".join(f"<mtr>{row}</mtr>" for row in rows)}</mtable>'


def _atom(atom: Atom, script: bool) -> str:
    text = escape(atom.text.replace("-", "−").replace("'", "′") if atom.kind != "word" else atom.text)
    match atom.kind:
        case "function":
            return f"<mo>{text.replace('Σ', '∑')}</mo>" if atom in BIG_SIGNS else f"<mrow>{_THIN}<mi>{text}</mi></mrow>"
        case "number":
            return f"<mn>{text}</mn>"
        case "letter":
            stem, index = split_name(atom.text)
            if index:
                return f"<msub><mi>{stem}</mi><mi>{index}</mi></msub>"
            upright = len(text) == 1 and "Α" <= text <= "Ω"
            return f'<mi mathvariant="normal">{text}</mi>' if upright else f"<mi>{text}</mi>"
        case "word":  # by itself it would count as space, and take that of a sign beside it
            return f"<mrow><mtext>{text.replace(' ', '&#160;')}</mtext><mi></mi></mrow>"
        case "space":
            return '<mspace width="1em"/>'
        case "operator":
            return f'<mo lspace="0" rspace="0">{text}</mo>' if script else f'<mo form="infix">{text}</mo>'
    before, after = ("0.17em", "0.17em") if text == "·" else ("0", "0.4em" if text.endswith(" ") else "0")
    return f'<mo stretchy="false" lspace="{before}" rspace="{after}">{text.strip()}</mo>'
