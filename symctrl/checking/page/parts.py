"""Words that narrow a function to a part of it, as in "Zero-input response: y(t) = ..." and "for large t"."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from symctrl.checking.page.headings import Said
from symctrl.checking.page.statements import Statement

_ARROW = r"\s*(?:=(?=\s*(?:∞|oo|\\?inf))|->|→|\\to\b|\\rightarrow\b|>>|<<|≫|≪)\s*[-−+\\\w∞.]+"
_VARIABLE = r"(?:[tkszωw]|\\?omega)"
_LIMIT = re.compile(
    rf"\b(?i:for|at)\s+(?:very\s+)?(?:large|small)\s+\$?{_VARIABLE}\b\$?[,:]?"
    rf"|(?:\b(?i:as|for|when)\s+|^\s*)\$?{_VARIABLE}{_ARROW}\$?\s*(?:[,:]|\.?\s*$)"
)
_SUPPOSED_ZERO = re.compile(
    r"\b(?i:with|for|set|setting)\s+(?:(u)(?:\(t\)|\[k\])?|x_?[0₀]|x[(\[]0[)\]])\s*=\s*0\s*[,:]"
)
# The part that each phrase names. Books differ on "natural" and "forced", and "changed" is said of a given matrix.
_PARTS = {
    "free": r"zero[- ]input|(?:free|unforced) (?:response|motion)",
    "forced": r"zero[- ]state",
    "natural": r"natural response",
    "driven": r"forced response",
    "homogeneous": r"(?<!non-)\bhomogeneous|complementary|null ?space\s*:(?=\s*x\s*=)",
    "particular": r"(?<!in )particular",
    "steady": r"steady[- ]state",
    "changed": r"closed[- ]loop|\bdual|error dynamics|\bswap|\btranspos|(?:new|modal|diagonal) (?:basis|coordinates)",
    "other": (
        r"transient|\binitially (?=\w\s*[(\[])|(?:first|second|third|last) (?:term|column)\s*:|(?:term|column) \d\s*:"
        r"|(?:low|high)[- ]frequenc"
    ),
}
SUBSCRIPTED = re.compile(r"[\s&]*\w(?:_\{?[a-z\\]|(?:[hpcnf]|z[is]|ss)\b)")
_WHOLE = re.compile(r"\b(?:total|complete|general|full|overall|sum|adding|add|answer)\b", re.I)


def without_limits(text: str) -> str:
    """Without the phrases that hold symbols, which would be read as formulas."""
    return _SUPPOSED_ZERO.sub(" ", _LIMIT.sub(" ", text)) if "=" in text or "≈" in text else text


def with_parts(lines: Sequence[Said]) -> Iterator[list[Statement]]:
    """Words hold for the lines below too, until the part has a name of its own, or the last line on it comes."""
    last_use = {letter_of(one): one for _, found in lines for one in found}
    part, used, named = "", set[str](), set[str]()
    for text, found in lines:
        own = _part_in(text)
        if own or _WHOLE.search(text):
            part, used, named = own, set(), set()
        whole = named | {letter for letter in used if last_use[letter] in found}
        yield [replace(one, part=part) if one.kind == "chain" and letter_of(one) not in whole else one for one in found]
        used.update(map(letter_of, found))
        named.update(letter_of(one) for one in found if SUBSCRIPTED.match(one.members[0]))
        part = "" if own in ("steady", "changed", "other") and found else part  # a remark in passing heads nothing


def letter_of(statement: Statement) -> str:
    """The y of y(t), y_p and y''."""
    return statement.members[0].strip("& ")[:1]


def _part_in(text: str) -> str:
    if zero := _SUPPOSED_ZERO.search(text):
        return "free" if zero[1] else "forced"
    named = [part for part, pattern in _PARTS.items() if re.search(pattern, text, re.I)]
    named = [part for part in named if part != "changed"] or named
    if len(named) > 1 and _WHOLE.search(text):
        return ""
    return "other" if _LIMIT.search(text) or len(named) > 1 else "".join(named)
