"""Cutting a stretch of formula into clauses. A comma may end one, or only part the members of a list."""

import re
from dataclasses import dataclass

from symctrl.checking.page.brackets import outside_brackets, split_outside
from symctrl.checking.page.spellings import (
    EQUALS,
    INEQUALITY,
    THEREFORE,
)

_RELATION = rf"{INEQUALITY}|~=|=>|->|:?==?|≈|≃|\\approx\b|\\equiv\b|∈|\\in\b|(?<=\s)in(?=\s*[\0])"
# An arrow, a colon, a comma, a wide space, a full stop, or a gap ahead of a new label.
_SEPARATOR = rf"{THEREFORE}|:(?!=)|(?<!\\)[,;]|\\q?quad\b|(?<![\d.])\.\s|(?<=\S)\s{{3,}}(?=[A-Za-zα-ω]\w*\s*=)"
_NUMBER_AHEAD = re.compile(
    r"(?:[-−+±*·/^(){}√.\d\s]|sqrt|[ij]|\\(?:[dt]?frac|left|right|[mp]{2}|sqrt))+(?:[=≈]|\\approx)"
)
_BRACKETED_CONDITION = re.compile(
    r"\s*(?:\\(?:enspace|left|[bB]igg?l?)\s*)*\((?:.*[<>].*|\(.*(?:[=≤≥≠≈∈]|\\(?:[lg][et]|ne|approx)).*\))\)\s*$"
)


@dataclass
class Clause:
    """With the separators ahead of it and behind it."""

    text: str
    opener: str
    closer: str = ""


def clauses(fragment: str) -> list[Clause]:
    fragment = fragment.replace("$", " ").strip(" \t,;:")
    fragment = re.sub(r"(?<![\d.])\.\s*$|(?<=\d)\.\s*$", "", fragment).strip(" \t,;:")
    parts = split_outside(fragment, _SEPARATOR)
    found: list[Clause] = []
    for separator, part in zip(["", *parts[1::2]], parts[::2], strict=True):
        if not part.strip():
            continue
        if found and _belongs_to(found[-1].text, separator, part):
            found[-1].text += separator + part
            continue
        if found:
            found[-1].closer = separator
        found.append(Clause(part, separator.strip(" ,;:.")))
    return found


def states_a_condition(text: str) -> bool:
    signs = re.findall(_RELATION, outside_brackets(text))
    return any(not re.fullmatch(EQUALS, sign) for sign in signs) or bool(_BRACKETED_CONDITION.match(text))


def _belongs_to(before: str, separator: str, part: str) -> bool:
    if separator not in (",", ";"):
        return False
    if not _has_a_label(part):  # it goes on with a list, unless both are mere arithmetic
        return not (_is_related(part) and _is_related(before) and not _has_a_label(before) and before.strip()[0] != "=")
    if len(split_outside(before, ",")) > 1 and re.match(r"\s*[-−\d]", part):
        return True  # the last member of a list, in a chain of lists
    if separator == ";":
        return False
    if _NUMBER_AHEAD.match(part):
        return True  # the last root of a list, ahead of their decimals
    return not _is_related(before) or (states_a_condition(before) and states_a_condition(part))


def _is_related(text: str) -> bool:
    return bool(re.search(_RELATION, outside_brackets(text)))


def _has_a_label(part: str) -> bool:
    """Whether it is a relation with a letter on its left or, for an inequality, anywhere."""
    left = re.sub(r"\\(?:[dt]?frac|sqrt|left|right)", "", re.split(_RELATION, part)[0])
    return _is_related(part) and bool(re.search(r"[^\W\d]", part if re.search("[<>≤≥]", part) else left))
