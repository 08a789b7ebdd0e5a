"""Notation that only worked lines have, rewritten in what the grammar reads."""

import re
from collections.abc import Collection
from itertools import accumulate

from symctrl.checking.page.brackets import split_outside
from symctrl.checking.page.spellings import (
    ELLIPSIS,
    without_text_commands,
)

_CASES = re.compile(r"\\begin\{cases\}(.*?)\\end\{cases\}|\{([^{}]*\b(?:if|for)\b[^{}]*)\}", re.S)
_TRANSFORMS = {
    r"(?:\\math(?:cal|scr)\s*\{?L\}?|ℒ|\bL)\s*(?:\^\s*[{(]?\s*[-−]1\s*[})]?|⁻¹)": "ilaplace",
    r"(?:\\math(?:cal|scr)\s*\{?Z\}?|𝒵|\bZ)\s*(?:\^\s*[{(]?\s*[-−]1\s*[})]?|⁻¹)": "iztrans",
    r"(?:\\math(?:cal|scr)\s*\{?L\}?|ℒ|\bL(?=\s*\\?\{))": "laplace",
    r"(?:\\math(?:cal|scr)\s*\{?Z\}?|𝒵|\bZ(?=\s*\\?\{))": "ztrans",
}
TRANSFORM_NAMES = frozenset(_TRANSFORMS.values())
_FROM_TIME_ZERO = re.compile(
    r"[,;]?\s*(?:for\s+(?:all\s+)?|\\q?quad\s*)?\$?\(?\b([tkn])\s*"
    r"(?:>=|≥|\\geq?|(?<![kn]\s)(?<![kn])(?:>|\\gt))\s*0\)?\$?\s*\.?\s*$"  # k > 0 leaves a sample out
)
_ALL_SAMPLES = re.compile(rf"(?<=\S)[,;\s]+(?:for\s+|\\q?quad\s*)?[kn]\s*=\s*0,\s*1,(?:\s*\d,)*\s*{ELLIPSIS}")
_LATER_SAMPLES = re.compile(rf"\b([kn])\s*=\s*([1-9]),(?:\s*\d,)+\s*{ELLIPSIS}")
_LIMIT = re.compile(r"\blim\s+(?:as\s+)?\(?([sztk])\s*(?:->|→|\\to)\s*(0\+?|1|∞|oo|inf|\\infty|-?\d+)\)?\s+(?:of\s+)?")
_AT_IN_WORDS = re.compile(
    r"(?<==)((?:(?!\b(?:and|is|are)\b)[^=])+?)"
    r"\s+(?:evaluated\s+)?at\s+([sz])\s*=\s*([^=,;]+?)\s*(?==)"
)
_AT_BEHIND_BRACKETS = re.compile(
    r"(?:\\left)?\[([^\[\];]*?)(?:\\right)?\](_(?:\{[^{}]*\}|[^\s^]+)(?:\^(?:\{[^{}]*\}|\\[a-z]+|\S))?)"
)
_BARRED_MATRIX = re.compile(r"\|([^|\[\]=;]+[ ,][^|\[\]=;]+(?:;[^|\[\]=;]+)+)\|(?![^\[]*\])")
_CONJUGATE = re.compile(r"(?<==)\s*([A-Za-z]_?\{?\d?\}?)\^?\{?\*\}?(?=\s*(?:[=,;]|$))")


def unboxed(text: str) -> str:
    text = re.sub(r"\\boldsymbol|\\mathbf(?=\{[^A-Za-z])", "", text)
    while box := re.search(r"\\(?:boxed|fbox|underline)\s*(?=\{)", text):
        rest = text[box.end() :]
        depths = accumulate((character == "{") - (character == "}") for character in rest)
        end = next((index for index, depth in enumerate(depths) if not depth), len(rest))
        text = f"{text[: box.start()]} {rest[1:end]} {rest[end + 1 :]}"
    return text


def in_plain_notation(text: str, parameters: Collection[str]) -> str:
    for pattern, function in _TRANSFORMS.items():
        text = re.sub(pattern + r"(?=\s*(?:\\left)?\\?[{\[(])", f" {function}", text)
    text = "".join(split_outside(without_text_commands(text), r"(?<!\))&(?!\s*\0)|&(?=\s*=)")[::2]).replace("\\_", "_")
    text = re.sub(r"\\sim\b|∼", "~", _CASES.sub(_as_piecewise, text))
    text = re.sub(r"(?<=[\d)}])\s*rad/s(?:ec)?\b", "", text)  # in a problem without units
    text = _LIMIT.sub(r"lim_{\1->\2} ", _AT_IN_WORDS.sub(r" (\1)|_{\2=\3} ", text))
    text = _CONJUGATE.sub(r"conj(\1)", _BARRED_MATRIX.sub(r" det([\1])", text))
    text = re.sub(r"\[[^\[\]]*\]", _without_dividing_bar, _AT_BEHIND_BRACKETS.sub(r"((\1)|\2)", text))
    if "d" not in parameters:
        text = re.sub(
            r"\bd([A-Z]\w*)/d([A-Za-z]\w*)", lambda m: f"∂{m[1]}/∂{m[2]}" if m[2] in parameters else m[0], text
        )
    text = re.sub(r"(?<=[,;])\s*rank\s+(\d+)\s*(?=[,;.]|$)", r" rank = \1", text)
    text = re.sub(r"\b(tr|Re|Im)\s+([A-Zλ]\w?)\b(?!\s*[({])", r"\1(\2)", text)
    text = re.sub(r"∠\s*([A-Za-z]\w?)\b(?!\s*\()", r"arg(\1)", text)
    text = re.sub(r"(?<=[,;]) ([^\W\d_])_?(\d,\d)(?=\s*=)", r" \1_{\2}", text)  # the comma of p1,2 parts no list
    text = re.sub(r"\b(?:i\.e|e\.g)\.,?", " so ", text)
    text = _LATER_SAMPLES.sub(r"\1 ≥ \2", _ALL_SAMPLES.sub("", text))
    # A closing "for t >= 0" says nothing new, but "k > 0" may, where k is a parameter.
    return _FROM_TIME_ZERO.sub(lambda match: match[0] if not match.start() or match[1] in parameters else "", text)


def _as_piecewise(match: re.Match[str]) -> str:
    pairs = []
    for row in filter(str.strip, re.split(r"\\\\(?:\[[^\]]*\])?" if match[1] else ";", match[1] or match[2])):
        value, *rest = re.split(r"&|\b(?:if|for|when)\b|(?=\b(?:otherwise|else)\b)", row)
        condition = re.sub("otherwise|else", "0 < 1", " ".join(rest))
        pairs.append(f"({value.strip(', ')}, {condition.strip(',. ')})")
    return f"Piecewise({', '.join(pairs)})"


def _without_dividing_bar(matrix: re.Match[str]) -> str:
    """The bar of [A | b] stands once in each row."""
    text = matrix[0].replace(r"\mid", "|")
    if any(row.count("|") != 1 for row in re.split(r"[;\n]", text[1:-1].strip())):
        return matrix[0]
    return re.sub(r"\s*\|\s*", ", " if "," in text else " ", text)
