"""A function that is written interval by interval, on several lines, as one formula with cases."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import takewhile

from symctrl.checking.page.brackets import split_outside
from symctrl.checking.page.clauses import EQUALS
from symctrl.checking.page.wrapping import without_indent

_BOUNDED = r"[^=:;]*(?:[<>≤≥]=?|\\[lg]eq?\b|\\[lg]t\b)[^:;]*?"
_HEADING = re.compile(rf"\s*(?:For|If|When)\s+({_BOUNDED})\s*:\s*(.*)", re.S | re.I)
_TRAILING = re.compile(rf"(.*?)[,\s]*(?:\\q?quad\s*)?\b(?:(?:for|if|when)\s+({_BOUNDED})|otherwise)[\s.,;]*$", re.S)
_LABEL = re.compile(r"[\s&]*([^=≈]*?[(\[]\s*([tk])\b[^=≈]*?)[\s&]*(?:=|≈|\\approx\b)")
_CONTINUED = re.compile(r"[\s&]*(?:=(?!>)|≈|\\approx\b)")
_TEXT_WORD = re.compile(r"\\(?:text|mbox)\{\s*(for|if|when|otherwise)\s*\}")
# Within an interval, a name such as A may stand for its value there, so a step that holds one cannot be tested.
_NAMED = re.compile(r"[A-ZΦΨφ∫Σ∑]|(?<![a-z])(?:int|sum|phi|[a-df-su-z][_\d]*\s*(?:\\left)?[(\[])")
_ENTRY = re.compile(r"(\\?[^\W\d_]+)_?\{?(\d),?(\d)\}?(\D.*)")
_START = re.compile(r",(.*?)(?:\\right)?[)\]]$")
_LOWER_BOUND = re.compile(r"(.*?)(?:<=?|≤|\\leq?\b)(?=\s*[tk]\s*(?:[<≤]|\\l))")
PLAIN_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_OTHERWISE = "0 < 1"


@dataclass
class _Case:
    """`lines` hold it, the first being its own. `values` are the members of its chain of equalities."""

    lines: list[int]
    values: list[str]
    condition: str

    def value(self, stage: int) -> str:
        return self.values[min(stage, len(self.values) - 1)]


def joined_intervals(lines: Sequence[str]) -> list[str]:
    """The formula stands in the first of its lines; its other lines, and the headings, are emptied."""
    result, heading = list(lines), None
    groups: dict[str, list[_Case]] = {}
    plain = [_TEXT_WORD.sub(r" \1 ", line).replace("$", " ") for line in lines]
    for index, text in enumerate(plain):
        opening = _HEADING.fullmatch(text)
        if opening and _mentions(opening[1], "[tk]"):
            heading, text = ([index], opening[1]), opening[2]
        elif opening or re.match(r"\s*(?:For|If|When)\b.*:\s*$", text):
            _join(groups, result)
            heading, groups = None, {}
        if label := _LABEL.match(text):
            case = _case(index, [text, *takewhile(_CONTINUED.match, map(without_indent, plain[index + 1 :]))], heading)
            if case.values and (_mentions(case.condition, label[2]) or case.condition == _OTHERWISE):
                groups.setdefault(label[1].translate(PLAIN_DIGITS), []).append(case)
    _join(groups, result)
    return result


def _case(start: int, chain: list[str], heading: tuple[list[int], str] | None) -> _Case:
    """A condition behind any line of the chain goes before that of the heading."""
    ends = [_TRAILING.fullmatch(text) for text in chain]
    trailing = next(filter(None, ends), None)
    above, condition = ([], trailing[2] or _OTHERWISE) if trailing else heading or ([], "")
    texts = (end[1] if end else text for end, text in zip(ends, chain, strict=True))
    members = [member for text in texts for member in split_outside(text, EQUALS)[2::2]]
    values = [member for member in members[:-1] if not _NAMED.search(member)] + members[-1:]
    return _Case([*range(start, start + len(chain)), *above], values, condition)


def _stages(cases: Iterable[_Case]) -> range:
    return range(max(len(case.values) for case in cases))


def _mentions(condition: str, letter: str) -> bool:
    return bool(re.search(rf"(?<![A-Za-z\\]){letter}(?![\w₀-₉])", condition))


def _letters(text: str) -> str:
    """The same for t0, t₀ and t_{0}, however they are spaced."""
    return re.sub(r"\\(?:enspace|thinspace|[,;! ])|[\s_{}]", "", text.translate(PLAIN_DIGITS))


def _join(groups: dict[str, list[_Case]], lines: list[str]) -> None:
    for label, cases in _with_whole_matrices(groups).items():
        if len({case.condition for case in cases}) != len(cases) or len(cases) < 2:
            continue
        cases.sort(key=lambda case: case.lines[0])
        for index in (index for case in cases for index in case.lines):
            lines[index] = ""
        start, bound = _START.search(label), _LOWER_BOUND.match(cases[0].condition)
        if start and bound and _letters(start[1]) == _letters(bound[1]):  # nothing is said of the time before t0
            cases[0].condition = cases[0].condition[bound.end() :]
        members = (", ".join(f"({case.value(n)}, {case.condition})" for case in cases) for n in _stages(cases))
        lines[cases[0].lines[0]] = label + "".join(f" = Piecewise({member})" for member in members)


def _with_whole_matrices(groups: dict[str, list[_Case]]) -> dict[str, list[_Case]]:
    """A matrix may be written whole in one interval, and entry by entry in another."""
    result: dict[str, list[_Case]] = {}
    listed: dict[tuple[str, str], dict[str, list[_Case]]] = {}
    for label, cases in groups.items():
        entry = _ENTRY.fullmatch(label)
        if not entry or entry[1] + entry[4] not in groups:
            result[label] = list(cases)
            continue
        for case in cases:
            listed.setdefault((entry[1] + entry[4], case.condition), {}).setdefault(entry[2], []).append(case)
    for (label, condition), rows in listed.items():
        entries = [case for row in rows.values() for case in row]
        matrices = [
            "[" + "; ".join(", ".join(f"({case.value(n)})" for case in row) for row in rows.values()) + "]"
            for n in _stages(entries)
        ]
        result[label].append(_Case([index for case in entries for index in case.lines], matrices, condition))
    return result
