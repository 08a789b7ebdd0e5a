"""A model that is written as x' = [...] x + [...] u and y = [...] x."""

import re
from collections.abc import Sequence

_MATRIX = r"(\[[^\[\]xu]*\]|\\begin\{[bp]matrix\}(?:(?!\\end).)*\\end\{[bp]matrix\})"
_NOW = r"(?:[(\[][tk][)\]])?"
_STATE = rf"\s*\*?\s*(?:[xz]{_NOW}(?!\w)|\[(?:[xz]_?\d[;\s]*)+\])"
_RATE = re.compile(
    rf"(?:(?:\b[xz]'|ẋ|ż|\\dot\s*\{{?[xz]\}}?|\bd[xz]/dt|\b[xz]_?dot){_NOW}|\b[xz][(\[]k\s*\+\s*1[)\]])\s*&?=\s*"
    rf"{_MATRIX}{_STATE}\s*\+\s*{_MATRIX}\s*\*?\s*u{_NOW}",
    re.S,
)
_OUTPUT = re.compile(
    rf"\by{_NOW}\s*&?=\s*{_MATRIX}{_STATE}(?:\s*\+?\s*(-?\s*[\d./]+|\[[^\]]*\]|)\s*\*?\s*u{_NOW})?(?!\s*[-+])", re.S
)
_SCALAR_TERM = re.compile(r"(?:(?<==)|(?<=x)|(?<=[tk][)\]]))\s*\+?\s*(-?)\s*([\d./]*)\s*\*?\s*([xu])")
_FIRST_ORDER = re.compile(rf"(?:[\s,;]*(?:x'|ẋ|y|x\[k\+1\]){_NOW}\s*=(?:[-+\s\d./*]*[xu]{_NOW})+)+\s*")


def as_matrices(text: str, names: Sequence[str]) -> str:
    """The state equations with their matrices written out, as one equation for each of the `names` of A, B, C and D."""
    text = _SCALAR_TERM.sub(_as_block, text) if _FIRST_ORDER.fullmatch(text) else text
    A, B, C, D = names
    text = _RATE.sub(lambda m: f"{A} = {m[1]}; {B} = {m[2]}", text)
    return _OUTPUT.sub(lambda m: f"{C} = {m[1]}" + ("" if m[2] is None else f"; {D} = {m[2] or 1}"), text)


def _as_block(term: re.Match[str]) -> str:
    return f" {'+' * (term[3] == 'u')} [{term[1]}{term[2] or 1}] {term[3]}"
