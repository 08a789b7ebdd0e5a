"""A function that is written interval by interval, on several lines, as one formula with cases."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import takewhile

from symctrl.checking.page.brackets import split_outside
from symctrl.checking.page.spellings import (
    EQUALS,
    PLAIN_DIGITS,
)
from symctrl.checking.page.time_conditions import (
    OTHERWISE,
    PARITY,
    heading_of,
    in_plain_words,
    mentions,
    open_from,
    opens_a_case,
    without_condition,
)
from symctrl.checking.page.wrapping import without_indent

_FILLER = r"(?i:(?:so|then|thus|hence|therefore|we (?:get|have|find|obtain))[\s,]+){0,3}"
_SWITCHED = re.compile(r"(?<![a-z])(?:u|H|Heaviside|Piecewise)\s*(?:\\left)?[(\[]|\{cases\}")
_FUNCTION = r"[^=≈]{0,80}?[(\[]\s*([tk])\b[^=≈]{0,80}?"
_LABEL = re.compile(rf"[\s&]*{_FILLER}({_FUNCTION}|[xyfgh]_?\d?)[\s&]*(?:=|≈|\\approx\b)")
_CONTINUED = re.compile(r"[\s&]*(?:=(?!>)|≈|\\approx\b)")
# Within an interval, a name such as A may stand for its value there, so a step that holds one cannot be tested.
_NAMED = re.compile(r"[A-ZΦΨφ∫Σ∑]|(?<![a-z])(?:int|sum|phi|[a-df-su-z][_\d]*\s*(?:\\left)?[(\[])")
_ENTRY = re.compile(r"(\\?[^\W\d_]+)_?\{?(\d),?(\d)\}?(\D.*)")
_START = re.compile(r",(.*?)(?:\\right)?[)\]]$")
_LOWER_BOUND = re.compile(r"(.*?)(?:<=?|≤|\\leq?\b)(?=\s*[tk]\s*(?:[<≤]|\\l))")


@dataclass
class _Case:
    """`lines` hold it, the first being its own. `values` are the members of its chain of equalities."""

    lines: list[int]
    values: list[str]
    condition: str
    heading: int | None = None

    def value(self, stage: int) -> str:
        return self.values[min(stage, len(self.values) - 1)]


def joined_intervals(lines: Sequence[str]) -> list[str]:
    """The formula stands in the first of its lines; its other lines, and the headings, are emptied."""
    result, heading = list(lines), None
    groups: dict[str, list[_Case]] = {}
    plain = [in_plain_words(without_indent(line)) for line in lines]
    for index, text in enumerate(plain):
        if opening := heading_of(text):
            heading, text = (index, opening[0]), opening[1]
        elif opens_a_case(text):
            _join(groups, result)
            heading, groups = None, {}
        if label := _LABEL.match(text):
            case = _case(index, [text, *takewhile(_CONTINUED.match, plain[index + 1 :])], heading)
            if case.values and (mentions(case.condition, label[2] or "[tk]") or case.condition == OTHERWISE):
                _add(case, groups.setdefault(label[1].translate(PLAIN_DIGITS), []))
    _join(groups, result)
    return result


def _case(start: int, chain: list[str], heading: tuple[int, str] | None) -> _Case:
    """A condition behind any line of the chain goes before that of the heading."""
    texts, conditions = zip(*map(without_condition, chain), strict=True)
    members = [member for text in texts for member in split_outside(text, EQUALS)[2::2]]
    values = [member for member in members[:-1] if not _NAMED.search(member)] + members[-1:]
    case = _Case(list(range(start, start + len(chain))), values, next(filter(None, conditions), ""))
    if heading and not case.condition:
        case.heading, case.condition = heading
    return case


def _add(case: _Case, earlier: list[_Case]) -> None:
    """A second formula under one heading goes on from the first, unless it sums up all the intervals."""
    if not earlier or case.heading is None or case.heading != earlier[-1].heading:
        earlier.append(case)
    elif not _SWITCHED.search(case.values[-1]):
        earlier[-1].lines += case.lines
        if _NAMED.search(earlier[-1].values[-1]):
            earlier[-1].values.pop()
        earlier[-1].values += case.values


def _stages(cases: Iterable[_Case]) -> range:
    return range(max(len(case.values) for case in cases))


def _letters(text: str) -> str:
    """The same for t0, t₀ and t_{0}, however they are spaced."""
    return re.sub(r"\\(?:enspace|thinspace|[,;! ])|[\s_{}]", "", text.translate(PLAIN_DIGITS))


def _join(groups: dict[str, list[_Case]], lines: list[str]) -> None:
    for label, cases in _with_whole_matrices(groups).items():
        if any(re.search(PARITY, case.condition) for case in cases):
            _join_even_and_odd(label, cases, lines)
            continue
        is_restated = len({case.condition for case in cases}) != len(cases)
        if len(cases) < 2 or is_restated or sum(open_from(case.condition) is not None for case in cases) > 1:
            for case in filter(_is_under_a_narrow_heading, cases):
                _replace(lines, [case], f"{label} = {' = '.join(case.values)} for {case.condition}")
            continue
        cases.sort(key=lambda case: case.lines[0])
        start, bound = _START.search(label), _LOWER_BOUND.match(cases[0].condition)
        if start and bound and _letters(start[1]) == _letters(bound[1]):  # nothing is said of the time before t0
            cases[0].condition = cases[0].condition[bound.end() :]
        members = (", ".join(f"({case.value(n)}, {case.condition})" for case in cases) for n in _stages(cases))
        _replace(lines, cases, label + "".join(f" = Piecewise({member})" for member in members))


def _join_even_and_odd(label: str, cases: list[_Case], lines: list[str]) -> None:
    even, odd = ([case for case in cases if word in case.condition] for word in ("even", "odd"))
    rest = [case for case in cases if case.condition == OTHERWISE]
    even, odd = even or rest, odd or rest
    if len(cases) == 2 and len(even) == len(odd) == 1:
        members = (f"(1 + (-1)^k)/2*({even[0].value(n)}) + (1 - (-1)^k)/2*({odd[0].value(n)})" for n in _stages(cases))
        _replace(lines, cases, " = ".join([label, *members]))


def _is_under_a_narrow_heading(case: _Case) -> bool:
    return case.heading is not None and case.condition != OTHERWISE and open_from(case.condition) != "0"


def _replace(lines: list[str], cases: list[_Case], formula: str) -> None:
    for case in cases:
        is_alone = case.heading is not None and heading_of(in_plain_words(lines[case.heading])) == (case.condition, "")
        for index in (*case.lines, *[case.heading or 0] * is_alone):
            lines[index] = ""
    lines[cases[0].lines[0]] = formula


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
        result[label].append(
            _Case([index for case in entries for index in case.lines], matrices, condition, entries[0].heading)
        )
    return result
