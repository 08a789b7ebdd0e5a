"""The many ways to head or close a case of the parameters, in the one spelling that is read: "For a = 1:"."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from symctrl.checking.labels import label_key
from symctrl.checking.page.lines import RawLine
from symctrl.checking.page.spellings import (
    CONDITION_WORDS,
    ELLIPSIS,
    INEQUALITY,
)
from symctrl.checking.page.time_conditions import NUMBERING, PARITY, in_plain_words

_SIGN = rf"(?:{INEQUALITY}|=(?!>))"
_BACKSLASH = r"\\(?!(?:[lg](?:eq?|t)|neq?|q?quad|Rightarrow|implies)\b)"
_SIDE = rf"(?>(?:{_BACKSLASH}|[-−+*/^.\w{{}} ]|\([-−+*/^.\w ]*\)(?=\S| *[-+*/<>=]))+)"
_CONDITION = rf"{_SIDE}(?:{_SIGN}{_SIDE})+"
_REGIME = (
    r"(?i:(?:(?:under|over|un|critically)[- ]?damped|(?:non-?)?resonan(?:t|ce)"
    r"|(?:(?:repeated|distinct|real|complex|double|equal) )+(?:pole|root|eigenvalue)s?)(?: case)?)"
)
_OPENING = re.compile(
    rf"[\s&]*(?P<title>(?:(?:Special case|{NUMBERING})\s*)?(?:{_REGIME}[\s,:]*)?)\(?(?P<condition>{_CONDITION})\)?"
    rf"(?:[\s,]*\(?{_REGIME}\)?)?\s*(?P<end>[:,]|=>|[⇒⟹]|\\(?:Rightarrow|implies)\b|$)(?P<rest>.*)",
    re.S,
)
_LIMIT = re.compile(r"^\s*(?:As|In the limit(?: as)?)\s+(\S+?)\s*(?:->|→|\\to\b)\s*([-−]?[\d./]+)\s*[,:]")
_CLOSING = re.compile(
    rf"(.*?)(?:(?:,|\\q?quad\b)[\s&]*({_CONDITION}(?:(?:,\s*\d+)*,\s*{ELLIPSIS})?)|\s\(({_CONDITION})\))[\s.]*$"
)
_SIGNAL = re.compile(r"[\s&]*(?:\S{1,12}?\s*[(\[]\s*[tk]\s*[,)\]]|e\^[({]A\s*t[)}]|A\^\{?k\b)[^=≈]{0,12}[=≈]")
_VAGUE_HEADING = re.compile(rf"[\s&]*(?:{NUMBERING}\s*)?(?:For the\s+)?(?:{_REGIME}\s*(?::|$)|(?:Otherwise|Else)\b)")
_PLAIN_HEADING = re.compile(r"\s*(?:For|If|When)\b")
_PARITY_HEADING = re.compile(rf"\s*(?:(?:For|If|When)\s+)?{PARITY}\s*:?\s*$")
_LONGEST = 2000  # characters of a line in which a closing condition is looked for


def with_plain_cases(lines: Sequence[RawLine], parameters: Collection[str]) -> list[RawLine]:
    keys = set(map(label_key, parameters))
    texts = [in_plain_words(line.text) for line in lines]
    openings = [_opening(text, keys) for text in texts]
    # A condition alone on its line is a heading only where several of them each stand above a signal.
    above_signal = [bool(one and _SIGNAL.match(below)) for one, below in zip(openings, [*texts[1:], ""], strict=False)]
    closings = [_closed_with_for(text, keys) for text in texts]
    left_sides = Counter(_left_side(text) for text in closings if text)
    result = []
    for line, text, opening, closing, is_above in zip(lines, texts, openings, closings, above_signal, strict=True):
        if opening and _is_heading(opening, is_above and sum(above_signal) > 1):
            line = replace(line, text=f"For {opening['condition'].strip()}: {opening['rest']}")
        elif (limit := _LIMIT.match(text)) and _is_about(limit[1], keys):
            line = replace(line, text=f"For {limit[1]} = {limit[2]}:{text[limit.end() :]}")
        elif closing and (_SIGNAL.match(text) or left_sides[_left_side(text)] > 1):
            line = replace(line, text=closing)
        result.append(line)
    return result


def in_vague_cases(lines: Sequence[RawLine], has_parameters: bool) -> list[bool]:
    """For each line, whether it is about a case that only words describe, such as "Overdamped:" or "for odd k"."""
    texts = [in_plain_words(line.text) for line in lines]
    has_cases = (
        has_parameters and sum(bool(_VAGUE_HEADING.match(text) or _PLAIN_HEADING.match(text)) for text in texts) > 1
    )
    found, is_under = [], False
    for text in texts:
        if (has_cases and _VAGUE_HEADING.match(text)) or _PARITY_HEADING.match(text):
            is_under = True
        elif _PLAIN_HEADING.match(text):
            is_under = False
        found.append(is_under or bool(re.search(PARITY, text)))
    return found


def _closed_with_for(text: str, keys: set[str]) -> str | None:
    closing = _CLOSING.fullmatch(text) if len(text) < _LONGEST else None
    if closing is None or "=" not in closing[1] or _is_about(_left_side(text), keys):
        return None
    condition, variables = closing[2] or closing[3], {"t", "k"} if _SIGNAL.match(text) else set()
    return f"{closing[1]} for {condition}" if _is_about(re.sub(ELLIPSIS, "", condition), keys | variables) else None


def _left_side(text: str) -> str:
    return text.partition("=")[0].strip()


def _opening(text: str, keys: Collection[str]) -> re.Match[str] | None:
    found = _OPENING.fullmatch(text) if keys else None
    return found if found and _is_about(found["condition"], keys) else None


def _is_heading(opening: re.Match[str], is_among_signals: bool) -> bool:
    rest = opening["rest"].strip()
    is_conclusion = opening["end"] == ":" and re.match(r"[A-Za-z]{2,}\b(?!\s*[(=])", rest)
    if re.search("[A-Za-z]{4}", opening["title"]) or _SIGNAL.match(rest) or is_conclusion:
        return True
    return not rest and (opening["end"] == ":" or is_among_signals)


def _is_about(condition: str, keys: Collection[str]) -> bool:
    """Whether all its names are among the keys; those of one letter may stand side by side."""
    words = [word for word in re.findall(r"[^\W\d][\w{}]*", condition) if word not in CONDITION_WORDS]
    return bool(words) and all(label_key(word) in keys or set(word) <= set(keys) for word in words)
