"""The ways of saying for which times a formula holds: in a heading ahead of it, or behind it."""

import re

from symctrl.checking.page.spellings import (
    ORDER,
)

OTHERWISE = "0 < 1"
PARITY = r"(?:\bk\s+(?:is\s+)?(?:even|odd)\b|\b(?:even|odd)\s+k\b)"

_BOUNDED = rf"(?:{PARITY}|[^=:;]*{ORDER}[^:;]*?)"
# Where no word announces it, a condition must be nothing but inequalities.
_SIDE = r"(?:\\(?![lg](?:eq?|t)\b|q?quad)[a-z]+\b|(?:and|or|tau|inf|pi|oo)\b|[^\W\d](?![a-z])|[-−+*/.∞\d{} ])+"
_PURE = rf"(?:{PARITY}|(?>{_SIDE})(?:{ORDER}(?>{_SIDE}))+)"
NUMBERING = r"(?:(?:Case|Region|Interval)(?:\s+(?:\d|[IVX]+|[ivx]+)\b)?\s*[:.)]?|\(?(?:\d|[ivx]+|[a-e])[.)](?=\s))"
_GAP = r"(?:\\q?quad\b|[\s&])*"
_END = r"(?:[a-z ,]*:\s*$|[:,]|=>|[⇒→]|\\q?quad\b|$|(?=we |then ))"
_CONDITIONAL = re.compile(f"{ORDER}|{PARITY}")
_HEADING = re.compile(rf"{_GAP}(?:For|If|When)\s+({_BOUNDED})\s*:{_GAP}(.*)", re.S | re.I)
_LOOSE_HEADING = re.compile(
    rf"{_GAP}(?:{NUMBERING}\s*)?(?:(?i:for|if|when)\s+)?\(?({_PURE})\)?\s*{_END}{_GAP}(.*)",
    re.S,
)
_OTHER_CASE = re.compile(r"\s*(?:(?:For|If|When)\b.*:\s*$|Case\b)")
_TRAILING = re.compile(rf"(.*?)[,\s]*(?:\\q?quad\s*)?\b(?:(?:for|if|when)\s+({_BOUNDED})|otherwise)[\s.,;]*$", re.S)
_LOOSE_TRAILING = re.compile(rf"(.*?)(?:(?:,|\\q?quad\b){_GAP}({_PURE})|\s\(({_PURE})\))[\s.,;]*$", re.S)
_TEXT_WORD = re.compile(r"\\(?:text|mbox)\{\s*(for|if|when|otherwise|even|odd)\s*\}", re.I)
_OTHERWISE_HEADING = re.compile(rf"{_GAP}(?:Otherwise|Else)\b\s*[:,]?{_GAP}(.*)", re.S | re.I)
_MEMBERSHIP = re.compile(r"\b([tk])\s*(?:\bin\b|∈|\\in\b)\s*([(\[])([^(),]{1,40}),([^()\[\],]{1,40})([)\]])")
_LONG_GAP = re.compile(r"(?:\\q?quad\b|[^\S\n]){12,}")  # the patterns above would take long over one
_OPEN_ENDED = re.compile(r"\s*[tk]\s*(?:>=?|≥|\\g(?:eq?|t)\b)([^<>≤≥\\]*)")


def in_plain_words(line: str) -> str:
    plain = _MEMBERSHIP.sub(_as_inequality, _TEXT_WORD.sub(r" \1 ", line).replace("$", " "))
    return _LONG_GAP.sub("   ", plain)


def _as_inequality(membership: re.Match[str]) -> str:
    letter, opening, low, high, closing = membership.groups()
    if re.search("∞|inf|oo", high):
        return f"{letter} >{'=' * (opening == '[')} {low}"
    upper = f"{letter} <{'=' * (closing == ']')} {high}"
    return upper if re.search("∞|inf|oo", low) else f"{low} <{'=' * (opening == '[')} {upper}"


def heading_of(text: str) -> tuple[str, str] | None:
    """The condition on time with which a line opens, and the rest of the line."""
    if found := _OTHERWISE_HEADING.fullmatch(text):
        return OTHERWISE, found[1]
    found = (_LOOSE_HEADING.fullmatch(text) or _HEADING.fullmatch(text)) if _CONDITIONAL.search(text) else None
    return (found[1].strip(), found[2]) if found and mentions(found[1], "[tk]") else None


def opens_a_case(text: str) -> bool:
    return bool(_HEADING.fullmatch(text) or _OTHER_CASE.match(text))


def without_condition(text: str) -> tuple[str, str]:
    """A line, and the condition behind it, which may be empty."""
    if found := _TRAILING.fullmatch(text):
        return found[1], found[2] or OTHERWISE
    if _CONDITIONAL.search(text) and (found := _LOOSE_TRAILING.fullmatch(text)):
        return found[1], (found[2] or found[3]).strip()
    return text, ""


def mentions(condition: str, letter: str) -> bool:
    return bool(re.search(rf"(?<![A-Za-z\\]){letter}(?![\w₀-₉])", condition))


def open_from(condition: str) -> str | None:
    """The a of t ≥ a, where nothing ends the interval."""
    found = _OPEN_ENDED.fullmatch(condition)
    return found[1].strip(" .") if found and "and" not in found[1] else None
