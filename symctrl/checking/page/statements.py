"""From a line to the statements that it makes, with its prose set aside."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from symctrl.checking.page.brackets import split_outside
from symctrl.checking.page.clauses import clauses, states_a_condition
from symctrl.checking.page.denials import DENIED
from symctrl.checking.page.notation import in_plain_notation, unboxed
from symctrl.checking.page.operations import around_operations
from symctrl.checking.page.phrases import in_symbols
from symctrl.checking.page.prose import fragments
from symctrl.checking.page.spellings import (
    APPROXIMATELY,
    EQUALS,
    THEREFORE,
)
from symctrl.checking.page.units import MARK

_SUPPOSING = re.compile(
    r"\b(?:for|if|when|case|suppose|assum\w*|put\w*|set\w*|at|substitut\w*|try|let|say|choos\w*|take|taking)\s*$", re.I
)
_ROOTS_AT = re.compile(r"\b(?:poles?|zeros?|roots?|eigenvalues?)\b[a-z ]*\bat\s*$", re.I)
_ARITHMETIC = "times|plus|minus|over|divided|multiplied|squared|cubed|transposed|degrees?|percent"
_GOVERNS = re.compile(
    rf"\b(?:of|by|than|not|never|twice|half|inverse|transpose|determinant|derivative|integral|{_ARITHMETIC})\s*$", re.I
)
_AHEAD_OF_AN_OBJECT = re.compile(r"\b(?:by|of|with|to|from|on|for|in)$")
_OBJECT = re.compile(r"[^=<>≤≥,;:(\[{]{1,12}(?:\([^()=]*\))?\s*(?=,\s[^,=]+=[^,]*$)")
_CONTINUES = re.compile(rf"\s*(?:{_ARITHMETIC}|is (?:wrong|false|not)|would)\b", re.I)
_CLOSING_REMARK = re.compile(r"(?<=able) \(([^()]*=[^()]*)\)\s*\.?$")  # not controllable (rank = 1)
_ROW = re.compile(r"[\s|$]*(s\s*(?:\^\s*[{(]?\s*\d+\s*[})]?|[⁰¹²³⁴⁵⁶⁷⁸⁹]+)?)\s*\$?\s*(?:row)?\s*[:|│&]([^=<>]*)$")


@dataclass(frozen=True, eq=False)
class Statement:
    """`members` are the sides of a chain of equalities; the first is empty where it continues the line above.

    A `condition` has a label, perhaps empty, and inequalities; a `denial` says where its label does not hold.
    An `operation` has a row, = or ↔, and what takes the row's place.
    `lead` holds the words or the arrow ahead of it, and `signs` its equals signs.
    A `supposed` statement sets a scene, as in "for s = 0".
    A `qualified` one has words beside it that may change its meaning, as in "the inverse of A = ...".
    `part` is that of a function which the words around it name, such as "homogeneous".
    `unfamiliar` are those of the words of which it is not known whether they change its meaning.
    """

    kind: Literal["chain", "condition", "denial", "row", "bare", "operation"]
    members: tuple[str, ...]
    supposed: bool = False
    qualified: bool = False
    lead: str = ""
    signs: tuple[str, ...] = ()
    part: str = ""
    unfamiliar: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        """The left side of a chain of equalities; empty for any other statement."""
        return self.members[0] if self.kind == "chain" else ""

    @property
    def condition(self) -> str:
        """As one piece of text, such as K > 6 or K = 6."""
        return self.members[1] if self.kind == "condition" else " = ".join(self.members)

    @property
    def is_hypothesis(self) -> bool:
        """As in "for e = 0.1 we need K = 50"."""
        return self.supposed and bool(re.search(r"\b(?:for|if|when|suppose)$", self.lead, re.I))


def statements(text: str, labels: Collection[str], names: Collection[str]) -> list[Statement]:
    """`labels` are the checkpoints' names that are words, and `names` the problem's parameters."""
    if text.strip(" .").lower() in ("yes", "no", "true", "false", "none"):
        return [Statement("bare", (text.strip(" ."),))]
    if text.strip(" .").lower() in ("infinite", "unbounded"):
        return [Statement("bare", ("∞",))]
    text = unboxed(text)
    if row := _ROW.match(re.sub(r"\\text\{[^}]*\}|←.*|\s[+−]\s*$", "", text)):
        cells = re.sub(r"(?:\s+[+−]|&\s*\\text.*)?[\s|&$]*$", "", row[2]).replace("$", "")
        return [Statement("row", (row[1] + ":", re.sub(r"(?:\s*[|&│]\s*)+|(?<=\S)\s{3,}(?=\S)", ", ", cells.strip())))]
    found: list[Statement] = []
    for part in around_operations(text, names):
        if isinstance(part, str):
            found += _among_prose(in_plain_notation(part, names), labels, names)
        else:
            found.append(Statement("operation", part))
    return found


def _among_prose(text: str, labels: Collection[str], names: Collection[str]) -> list[Statement]:
    text = _CLOSING_REMARK.sub(r"; \1", text)
    stretches = list(fragments(in_symbols(text, labels), labels, names))
    found: list[Statement] = []
    for (ahead, fragment), (behind, _) in pairwise([*stretches, ("", "")]):
        if _AHEAD_OF_AN_OBJECT.search(ahead) and (named := _OBJECT.match(fragment)):  # multiplying by z, F(z) = ...
            fragment = fragment[named.end() :]
        is_predicate = ahead and re.match(r"\s*[<>≤≥]", fragment) and not found  # all coefficients are > 0
        own = [] if is_predicate else list(_of_fragment(fragment))
        if own and not fragment.lstrip().startswith((",", ";", ":")):
            own[0] = replace(
                own[0],
                supposed=_sets_a_scene(own[0], ahead, fragment, found[-1] if found else None),
                qualified=bool(_GOVERNS.search(ahead)),
                lead=ahead.strip() or own[0].lead,
            )
        if own and _CONTINUES.match(behind):
            own[-1] = replace(own[-1], qualified=True)
        found += [one for one in own if not (one.kind == "bare" and one.supposed and len(own) > 1)]
    has_prose = any(ahead for ahead, _ in stretches)
    is_for_a_range = not stretches[0][0] and [(one.kind, one.supposed) for one in found[1:]] == [("condition", True)]
    if not has_prose or is_for_a_range or (len(found) == 1 and _is_answer(text)):
        return found
    return [one for one in found if one.kind != "bare"]


def _sets_a_scene(statement: Statement, ahead: str, fragment: str, before: Statement | None) -> bool:
    if statement.supposed or (_SUPPOSING.search(ahead) and not _ROOTS_AT.search(ahead)):
        return True
    if ahead.strip() in ("and", "or"):
        return before is not None and before.supposed
    is_heading = ahead.endswith("with") and fragment.rstrip(" $").endswith(":")
    return statement.kind == "chain" and (is_heading or ahead.strip() == "With")


def _is_answer(text: str) -> bool:
    return bool(re.match(r"\s*(?:the\s+)?(?:final\s+)?(?:answer|result)\b", text, re.I))


def _of_fragment(fragment: str) -> Iterator[Statement]:
    for clause in clauses(fragment):
        is_put_in = re.fullmatch(r"\s*[sz]\s*=[^=]*", clause.text) and re.match(THEREFORE, clause.closer)
        is_supposed = clause.closer == ":" or bool(is_put_in)
        yield replace(single_statement(clause.text.strip()), supposed=is_supposed, lead=clause.opener)


def _member(sign: str, text: str) -> str:
    """After ≈, a whole number that is long or stands alone may be rounded too, so it is written as a decimal."""
    if sign not in APPROXIMATELY:
        return text.strip()
    whole = (
        r"\d+"
        if re.fullmatch(rf"\s*[-−]?\d+(?:{MARK}|°| s)?\s*", text)
        else r"(?<![\w.,^])(?<![\^_]\{)[1-9]\d{2,}(?![\d.]|,\d|[eE][-+]?\d)"
    )
    return re.sub(whole, lambda match: _as_decimal(match[0]), text).strip()


def _as_decimal(digits: str) -> str:
    return f"{digits[0]}.{digits[1:]}e{len(digits) - 1}" if len(digits) > 1 else f"0.{digits}e1"


def single_statement(text: str) -> Statement:
    label, denied, condition = text.partition(DENIED)
    if denied:
        return Statement("denial", (label.strip(" ="), condition))
    sides = split_outside(text, r"↔|\\(?:long)?leftrightarrow\b")[::2]
    if len(sides) == 2 and "=" not in sides[0]:  # a transform beside its signal
        text = f"{'iztrans' if re.search(r'(?<![a-y])z', sides[0]) else 'ilaplace'}({sides[0]}) = {sides[1]}"
    parts = ["", *split_outside(text, EQUALS)]
    members = tuple(map(_member, parts[::2], parts[1::2]))
    if states_a_condition(members[-1]) or states_a_condition(text):
        labelled = len(members) == 2 and members[0].isalpha() and len(members[0]) > 3
        return Statement("condition", members if labelled else ("", text))
    return Statement("chain" if len(members) > 1 else "bare", members, signs=tuple(parts[2::2]))
