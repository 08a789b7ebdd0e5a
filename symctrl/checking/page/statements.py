"""From a line to the statements that it makes, with its prose set aside."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from symctrl.checking.page.denials import DENIED
from symctrl.checking.page.lines import outside_brackets, split_outside
from symctrl.checking.page.notation import in_plain_notation, unboxed
from symctrl.checking.page.operations import around_operations
from symctrl.checking.page.phrases import in_symbols
from symctrl.checking.page.prose import fragments
from symctrl.checking.page.units import MARK

APPROXIMATELY = ("≈", "≃", "~", r"\approx")

_SUPPOSING = re.compile(
    r"\b(?:for|if|when|case|suppose|assum\w*|put\w*|set\w*|at|substitut\w*|try|let|say|choos\w*|take|taking)\s*$", re.I
)
_ROOTS_AT = re.compile(r"\b(?:poles?|roots?|eigenvalues?)\b[a-z ]*\bat\s*$", re.I)
_ARITHMETIC = "times|plus|minus|over|divided|multiplied|squared|cubed|transposed|degrees?|percent"
_GOVERNS = re.compile(
    rf"\b(?:of|by|than|not|never|twice|half|inverse|transpose|determinant|derivative|integral|{_ARITHMETIC})\s*$", re.I
)
_CONTINUES = re.compile(rf"\s*(?:{_ARITHMETIC}|is (?:wrong|false|not)|would)\b", re.I)
_RELATION = (
    r"<=|>=|!=|~=|=>|->|:?==?|≈|≃|\\approx\b|\\equiv\b|[<>≤≥≠∈]|\\(?:[lg]eq?|[lg]t|neq?|in)\b|(?<=\s)in(?=\s*[\0])"
)
_EQUALS = r"(?<![<>!~=:])(?::?==?(?!>)|≈|≃|~(?!=)|\\approx\b|\\equiv\b)"
_THEREFORE = r"=>|->|[⇒⟹→⇔⟺∴]|\\(?:Rightarrow|implies|Longrightarrow|iff|Leftrightarrow|therefore|to)\b"
_ROW = re.compile(r"[\s|$]*(s\s*(?:\^\s*[{(]?\s*\d+\s*[})]?|[⁰¹²³⁴⁵⁶⁷⁸⁹]+)?)\s*\$?\s*(?:row)?\s*[:|│&]([^=<>]*)$")
_NUMBER_AHEAD = re.compile(
    r"(?:[-−+±*·/^(){}√.\d\s]|sqrt|[ij]|\\(?:[dt]?frac|left|right|[mp]{2}|sqrt))+(?:[=≈]|\\approx)"
)


@dataclass(frozen=True, eq=False)
class Statement:
    """`members` are the sides of a chain of equalities; the first is empty where it continues the line above.

    A `condition` has a label, perhaps empty, and inequalities; a `denial` says where its label does not hold.
    An `operation` has a row, = or ↔, and what takes the row's place.
    `lead` holds the words or the arrow ahead of it, and `signs` its equals signs.
    A `supposed` statement sets a scene, as in "for s = 0".
    A `qualified` one has words beside it that may change its meaning, as in "the inverse of A = ...".
    """

    kind: Literal["chain", "condition", "denial", "row", "bare", "operation"]
    members: tuple[str, ...]
    supposed: bool = False
    qualified: bool = False
    lead: str = ""
    signs: tuple[str, ...] = ()


def statements(text: str, labels: Collection[str], names: Collection[str]) -> list[Statement]:
    """`labels` are the checkpoints' names that are words, and `names` the problem's parameters."""
    if text.strip(" .").lower() in ("yes", "no", "true", "false", "none"):
        return [Statement("bare", (text.strip(" ."),))]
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
    stretches = list(fragments(in_symbols(text, labels), labels, names))
    found: list[Statement] = []
    for (ahead, fragment), (behind, _) in pairwise([*stretches, ("", "")]):
        is_predicate = ahead and re.match(r"\s*[<>≤≥]", fragment) and not found  # all coefficients are > 0
        own = [] if is_predicate else list(_of_fragment(fragment))
        if own and not fragment.lstrip().startswith((",", ";", ":")):
            goes_on = ahead.strip() in ("and", "or") and bool(found) and found[-1].supposed
            is_supposed = bool(_SUPPOSING.search(ahead)) and not _ROOTS_AT.search(ahead)
            is_heading = ahead.endswith("with") and fragment.rstrip(" $").endswith(":")
            is_supposed |= own[0].kind == "chain" and (is_heading or ahead.strip() == "With")
            own[0] = replace(
                own[0],
                supposed=own[0].supposed or is_supposed or goes_on,
                qualified=bool(_GOVERNS.search(ahead)),
                lead=ahead.strip() or own[0].lead,
            )
        if own and _CONTINUES.match(behind):
            own[-1] = replace(own[-1], qualified=True)
        found += [one for one in own if not (one.kind == "bare" and one.supposed and len(own) > 1)]
    has_prose = any(ahead for ahead, _ in stretches)
    return [one for one in found if one.kind != "bare" or not has_prose or (len(found) == 1 and _is_answer(text))]


def _is_answer(text: str) -> bool:
    return bool(re.match(r"\s*(?:the\s+)?(?:final\s+)?(?:answer|result)\b", text, re.I))


def _of_fragment(fragment: str) -> Iterator[Statement]:
    fragment = re.sub(r"(?<![\d.])\.\s*$|(?<=\d)\.\s*$", "", fragment.replace("$", " ").strip(" \t,;:")).strip(" \t,;:")
    parts = split_outside(
        fragment, rf"{_THEREFORE}|:(?!=)|(?<!\\)[,;]|\\q?quad\b|(?<=[^\d.])\.\s|(?<=\S)\s{{3,}}(?=[A-Za-zα-ω]\w*\s*=)"
    )
    pieces: list[list[str]] = []
    for separator, part in zip(["", *parts[1::2]], parts[::2], strict=True):
        if not part.strip():
            continue
        related = bool(re.search(_RELATION, outside_brackets(part)))
        fresh = related and bool(
            re.search(
                r"[^\W\d]",
                re.sub(r"\\(?:[dt]?frac|sqrt|left|right)", "", re.split(_RELATION, part)[0])
                + part * bool(re.search("[<>≤≥]", part)),
            )
        )
        if pieces and len(split_outside(pieces[-1][0], ",")) > 1 and re.match(r"\s*[-−\d]", part):
            fresh = False  # the last member of a list, in a chain of lists
        if pieces and separator.strip() == "," and _NUMBER_AHEAD.match(part):
            fresh = False  # the last root of a list, ahead of their decimals
        waiting = bool(pieces) and not re.search(_RELATION, outside_brackets(pieces[-1][0]))
        inequalities = bool(pieces) and all(_is_condition(one) for one in (pieces[-1][0], part))
        if (
            pieces
            and separator.strip() in (",", ";")
            and (not fresh or (waiting and separator == ",") or (inequalities and separator == ","))
        ):
            pieces[-1][0] += separator + part
        else:
            if pieces:
                pieces[-1][1] = separator
            pieces.append([part, "", separator.strip(" ,;:.")])
    for text, closer, opener in pieces:
        is_put_in = re.fullmatch(r"\s*[sz]\s*=[^=]*", text) and re.match(_THEREFORE, closer)
        yield replace(single_statement(text.strip()), supposed=closer == ":" or bool(is_put_in), lead=opener)


def _is_condition(text: str) -> bool:
    return any(not re.fullmatch(_EQUALS, sign) for sign in re.findall(_RELATION, outside_brackets(text))) or bool(
        re.match(r"\s*\(.*[<>].*\)\s*$|\s*\(\(.*(?:[=≤≥≠≈∈]|\\(?:[lg][et]|ne|approx)).*\)\)\s*$", text)
    )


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
    parts = ["", *split_outside(text, _EQUALS)]
    members = tuple(map(_member, parts[::2], parts[1::2]))
    if _is_condition(members[-1]) or _is_condition(text):
        labelled = len(members) == 2 and members[0].isalpha() and len(members[0]) > 3
        return Statement("condition", members if labelled else ("", text))
    return Statement("chain" if len(members) > 1 else "bare", members, signs=tuple(parts[2::2]))
